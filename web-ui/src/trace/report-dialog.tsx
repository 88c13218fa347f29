// "Copy for bug tracker". A share link is made when it is asked for, not at the click on Copy: browsers let a page
// copy only straight after a click, and people should see what they are about to paste.
import { useState } from 'preact/hooks';
import type { NewShare, Report, Trace } from '../api/types';
import { useAction } from '../api/use-action';
import type { Loaded } from '../api/use-load';
import { CopyButton } from '../controls/copy';
import { Dialog } from '../controls/dialog';
import { Field } from '../controls/form';
import { Icon } from '../controls/icon';
import { OutsideLink } from '../controls/outside-link';
import { Failure, Pending } from '../controls/states';
import { useSession } from '../shell/session';

export function ReportDialog({
  trace,
  plain,
  onClose,
}: {
  trace: Trace;
  plain: Loaded<Report | undefined>;
  onClose(): void;
}) {
  const { api, me } = useSession();
  const [wantsShare, setWantsShare] = useState(false);
  const [shared, setShared] = useState<Report | null>();
  const sharing = useAction();
  const includesShare = wantsShare && !sharing.problem;
  const report = includesShare ? shared : plain.value;

  function choose(isWanted: boolean) {
    setWantsShare(isWanted);
    if (!isWanted || shared) return;
    sharing.run(async () => {
      const query = { reduction: trace.reduction };
      setShared((await api.json<NewShare>(`traces/${trace.id}/shares`, { method: 'POST', query })).report);
    });
  }

  return (
    <Dialog title="Copy for bug tracker" size="wide" onClose={onClose}>
      <div class="stack">
        {me && (
          <label class="tick boxed">
            <input type="checkbox" checked={includesShare} onChange={(event) => choose(event.currentTarget.checked)} />
            <span>
              Include a share link
              <span class="hint">
                Anyone who can read the issue can then open this trace and download its whole recording. Without one,
                the link needs a token.
              </span>
            </span>
          </label>
        )}
        <Failure problem={sharing.problem} />
        {plain.problem && <Pending of={plain} />}
        <Field label="Markdown">
          {(field) => (
            <textarea
              {...field}
              class="code"
              rows={14}
              readOnly
              placeholder="Loading…"
              value={report?.markdown ?? ''}
            />
          )}
        </Field>
        <div class="buttons">
          {report && <CopyButton text={report.markdown} what="Markdown" isMain />}
          <NewIssueLink report={report} />
        </div>
      </div>
    </Dialog>
  );
}

export function NewIssueLink({ report }: { report: Report | null | undefined }) {
  if (!report?.newIssueUrl) return null;
  return (
    <OutsideLink to={report.newIssueUrl} class="button">
      <Icon name="outside" />
      New issue
    </OutsideLink>
  );
}
