import { useRef, useState } from 'preact/hooks';
import type { NewShare, Share, Shares, Trace } from '../api/types';
import { useAction } from '../api/use-action';
import { useLoad } from '../api/use-load';
import { Snippet } from '../controls/copy';
import { Dialog } from '../controls/dialog';
import { Icon } from '../controls/icon';
import { counted, moment } from '../controls/quantities';
import { Failure, Pending } from '../controls/states';
import { useSession } from '../shell/session';

export function ShareDialog({ trace, onClose }: { trace: Trace; onClose(): void }) {
  const { api } = useSession();
  const path = `traces/${trace.id}/shares`;
  const list = useLoad(path, (signal) => api.json<Shares>(path, { signal }));
  const [made, setMade] = useState<NewShare>();
  const action = useAction();
  const makeButton = useRef<HTMLButtonElement>(null);
  const shares = list.value?.shares;

  async function make() {
    const share = await api.json<NewShare>(path, { method: 'POST' });
    // The server's link opens the latest reduction, which may not be the one on the screen.
    const url = new URL(share.url);
    if (trace.reduction < trace.reductions) url.searchParams.set('reduction', String(trace.reduction));
    setMade({ ...share, url: url.href });
    list.reload();
  }
  async function revoke({ id }: Share) {
    await api.send(`${path}/${id}`, { method: 'DELETE' });
    if (made?.id === id) setMade(undefined);
    makeButton.current?.focus();
    list.reload();
  }

  return (
    <Dialog title="Share links" onClose={onClose}>
      <div class="stack">
        <p class="quiet">
          A share link opens this trace with no token, read-only. Whoever has it can download the whole recording.
        </p>
        <div>
          <button
            type="button"
            class="button primary"
            ref={makeButton}
            aria-disabled={action.isBusy}
            onClick={() => action.run(make)}
          >
            <Icon name="link" />
            Make a link
          </button>
        </div>
        {made && (
          <div class="field">
            <Snippet text={made.url} what="the link" />
            <p class="hint">Copy it now. It is not shown again.</p>
          </div>
        )}
        <Failure problem={action.problem} />
        <p role="status" class="quiet">
          {shares &&
            (shares.length > 0 ? `This trace has ${counted(shares.length, 'link')}.` : 'This trace has no links.')}
        </p>
        {!shares && <Pending of={list} />}
        {shares && shares.length > 0 && (
          <ul class="card rows">
            {shares.map((share) => (
              <li key={share.id} class="row">
                <span class="row-main" id={`share-${share.id}`}>
                  Made {moment(share.created)} {share.id === made?.id && <span class="badge">New</span>}
                </span>
                <button
                  type="button"
                  class="button small"
                  aria-describedby={`share-${share.id}`}
                  onClick={() => action.run(() => revoke(share))}
                >
                  Revoke
                </button>
              </li>
            ))}
          </ul>
        )}
      </div>
    </Dialog>
  );
}
