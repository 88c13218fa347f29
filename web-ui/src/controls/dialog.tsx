import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { Form, Submit } from './form';
import { Icon } from './icon';

interface DialogProps {
  title: string;
  size?: 'wide' | 'full';
  onClose(): void;
  onKeyDown?(event: KeyboardEvent): void;
  children: ComponentChildren;
}

/** Open for as long as it is drawn. The browser keeps the focus inside, and gives it back. */
export function Dialog({ title, size, onClose, onKeyDown, children }: DialogProps) {
  const ref = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const dialog = ref.current!;
    dialog.showModal();
    dialog.querySelector<HTMLElement>('input, select')?.focus();
    return () => {
      dialog.close();
      // What opened it may go with what it did, as a deleted row does.
      queueMicrotask(() => {
        if (document.activeElement === document.body) document.querySelector('h1')?.focus({ preventScroll: true });
      });
    };
  }, []);
  return (
    <dialog
      ref={ref}
      class={size}
      aria-labelledby={id}
      onClose={(event) => event.currentTarget.isConnected && onClose()}
      onKeyDown={onKeyDown}
    >
      <div class="dialog-head">
        <h2 id={id}>{title}</h2>
        <button type="button" class="button plain" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </div>
      {children}
    </dialog>
  );
}

export const Cancel = ({ onClick }: { onClick(): void }) => (
  <button type="button" class="button" onClick={onClick}>
    Cancel
  </button>
);

interface ConfirmProps {
  title: string;
  verb: string;
  onConfirm(): Promise<unknown>;
  onClose(): void;
  children: ComponentChildren;
}

/** Asks before something that cannot be undone. */
export function Confirm({ title, verb, onConfirm, onClose, children }: ConfirmProps) {
  const buttons = (
    <>
      <Cancel onClick={onClose} />
      <Submit tone="danger">{verb}</Submit>
    </>
  );
  return (
    <Dialog title={title} onClose={onClose}>
      <Form onSubmit={() => onConfirm().then(onClose)} buttons={buttons}>
        <p>{children}</p>
      </Form>
    </Dialog>
  );
}
