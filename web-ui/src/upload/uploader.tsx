// Takes a file that is dropped anywhere, or chosen in the dialog.
import { useLayoutEffect, useState } from 'preact/hooks';
import { Icon } from '../controls/icon';
import { Shared } from '../shell/shared';
import { UploadDialog } from './upload-dialog';

const isOpen = new Shared(false);

export function UploadButton() {
  return (
    <button type="button" class="button primary" onClick={() => isOpen.set(true)}>
      <Icon name="upload" />
      Upload a trace
    </button>
  );
}

export function Uploader() {
  const [dropped, setDropped] = useState<File[]>();
  const isOver = useFileDrop(setDropped);
  const wasOpened = isOpen.use();
  function close() {
    setDropped(undefined);
    isOpen.set(false);
  }
  return (
    <>
      {isOver && (
        <div class="drop-veil">
          <Icon name="upload" />
          Drop the trace to reduce it
        </div>
      )}
      {(wasOpened || dropped) && <UploadDialog dropped={dropped} sendsAtOnce={!wasOpened} onClose={close} />}
    </>
  );
}

/** Returns whether files are held over the window. */
function useFileDrop(onDrop: (files: File[]) => void): boolean {
  // Each element that the pointer crosses has its own enter and leave.
  const [depth, setDepth] = useState(0);
  useLayoutEffect(() => {
    const leaving = new AbortController();
    function on(type: 'dragenter' | 'dragover' | 'dragleave' | 'drop', handle: (files: FileList) => void) {
      const listener = (event: DragEvent) => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle(event.dataTransfer.files);
      };
      addEventListener(type, listener, { signal: leaving.signal });
    }
    on('dragenter', () => setDepth((last) => last + 1));
    on('dragleave', () => setDepth((last) => Math.max(0, last - 1)));
    on('dragover', () => {});
    on('drop', (files) => {
      setDepth(0);
      if (files.length > 0) onDrop([...files]);
    });
    return () => leaving.abort();
  }, []);
  return depth > 0;
}
