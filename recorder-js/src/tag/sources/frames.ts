// Brings the recorder into same-origin frames that have no tag of their own, such as those of editors.
import { isRecording } from '../../index.ts';
import { guarded, type Teardown } from '../../patching.ts';
import { copyOfTag } from '../reloading.ts';
import type { Collection } from '../reports.ts';
import { isReadable } from '../secrets/marked.ts';
import type { Settings } from '../settings.ts';

export function enterFrames({ report }: Collection, { script }: Settings): Teardown {
  const onLoad = guarded(({ target }: Event): void => {
    const view = (target as Partial<HTMLIFrameElement>).contentWindow;
    if (!view || !isReadable(view) || isRecording(view)) return;
    view.document.documentElement.appendChild(copyOfTag(script, view.document)).remove();
  });
  // The page hears no more of a frame of another origin than that it took the focus.
  const onBlur = guarded((): void => {
    const view = (document.activeElement as Partial<HTMLIFrameElement> | null)?.contentWindow;
    if (view && !isReadable(view)) report({ warning: 'Input in a frame of another origin is not recorded.' });
  });
  const stopped = new AbortController();
  // An element's `load` does not reach the window.
  document.addEventListener('load', onLoad, { capture: true, signal: stopped.signal });
  addEventListener('blur', onBlur, { signal: stopped.signal });
  return () => stopped.abort();
}
