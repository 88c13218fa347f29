// The requests with which a page leads to the next. The next page knows only where they ended.
import { now } from '../../clock.ts';
import { guarded, listen, together } from '../../patching.ts';
import { pathOf } from '../../targets/describe.ts';
import { formPayload } from '../bytes.ts';
import type { TagSource } from '../reports.ts';
import { absolute, isOnNetwork } from './exchanges.ts';

/** Tells the frames of a page apart; empty for the top page. */
export const frameName = (): string => (frameElement ? pathOf(frameElement) : '');

export const recordDepartures: TagSource = ({ report }) => {
  const frame = frameName();
  const depart = (address: string, form?: FormData | null, source?: Element | null): void => {
    const { formEnctype, form: owner = source } = (source ?? {}) as Partial<HTMLButtonElement>;
    const enctype =
      formEnctype || (owner as HTMLFormElement | undefined)?.enctype || 'application/x-www-form-urlencoded';
    const url = absolute(address);
    if (isOnNetwork(url)) report({ departure: { frame, at: now(), url, ...(form && formPayload(form, enctype)) } });
  };

  const onNavigate = ({
    destination,
    navigationType,
    downloadRequest,
    formData,
    sourceElement,
  }: NavigateEvent): void => {
    if (!destination.sameDocument && navigationType !== 'traverse' && downloadRequest === null)
      depart(destination.url, formData, sourceElement);
  };
  /** Without the Navigation API, at least forms that post are seen. */
  const onSubmit = ({ target, submitter, defaultPrevented }: SubmitEvent): void => {
    const form = target as HTMLFormElement;
    if (!defaultPrevented && form.getAttribute('method')?.toLowerCase() === 'post')
      depart(form.getAttribute('action') ?? '', new FormData(form, submitter), submitter ?? form);
  };

  const stopped = new AbortController();
  navigation?.addEventListener('navigate', guarded(onNavigate), { signal: stopped.signal });
  return together(
    () => stopped.abort(),
    navigation ? () => {} : listen('submit', onSubmit, { passive: true }),
    listen('pagehide', (event) => event.isTrusted && report({ left: { frame, at: now() } })),
  );
};
