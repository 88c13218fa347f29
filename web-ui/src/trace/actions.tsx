// What can be done with a trace. Whoever came by a share link can only copy its report.
import { useState } from 'preact/hooks';
import type { Report, Trace } from '../api/types';
import { useLoad } from '../api/use-load';
import { Confirm } from '../controls/dialog';
import { Icon, type IconName } from '../controls/icon';
import { toast } from '../controls/toast';
import { navigate } from '../shell/address';
import { useSession } from '../shell/session';
import { NewIssueLink, ReportDialog } from './report-dialog';
import { ShareDialog } from './share-dialog';

export function Actions({ trace, onReduceAgain }: { trace: Trace; onReduceAgain(): void }) {
  const { api, me } = useSession();
  const [open, setOpen] = useState<'report' | 'share' | 'delete'>();
  const close = () => setOpen(undefined);
  const isReduced = trace.status === 'reduced';
  const report = useLoad(`${isReduced} ${trace.reduction}`, async (signal) => {
    const options = { query: { reduction: trace.reduction }, signal };
    return isReduced ? api.json<Report>(`traces/${trace.id}/report`, options) : undefined;
  });

  async function remove() {
    await api.send(`traces/${trace.id}`, { method: 'DELETE' });
    navigate('/', { replace: true });
    toast('The trace is deleted.');
  }

  if (!me && !isReduced) return null;
  return (
    <div class="actions">
      {isReduced && <Action icon="copy" tone="primary" name="Copy for bug tracker" onClick={() => setOpen('report')} />}
      <NewIssueLink report={report.value} />
      {me && (
        <>
          <Action icon="link" name="Share" onClick={() => setOpen('share')} />
          <Action icon="again" name="Reduce again" onClick={onReduceAgain} />
          <Action icon="bin" tone="plain" name="Delete" onClick={() => setOpen('delete')} />
        </>
      )}
      {open === 'report' && <ReportDialog trace={trace} plain={report} onClose={close} />}
      {open === 'share' && <ShareDialog trace={trace} onClose={close} />}
      {open === 'delete' && (
        <Confirm title="Delete this trace?" verb="Delete trace" onConfirm={remove} onClose={close}>
          The recording, its results and its share links go for everyone. This cannot be undone.
        </Confirm>
      )}
    </div>
  );
}

function Action({ icon, name, tone = '', onClick }: { icon: IconName; name: string; tone?: string; onClick(): void }) {
  return (
    <button type="button" class={`button ${tone}`} onClick={onClick}>
      <Icon name={icon} />
      {name}
    </button>
  );
}
