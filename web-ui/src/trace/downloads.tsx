import type { Trace } from '../api/types';
import { useAction } from '../api/use-action';
import { Snippet } from '../controls/copy';
import { Icon } from '../controls/icon';
import { Failure } from '../controls/states';
import { Section } from '../controls/titles';
import { useSession } from '../shell/session';

/** Browsers give no word of when they have read a download's address. */
const KEPT_FOR_DOWNLOAD_MS = 60_000;

type Download = { name: string; about: string; route: string; format?: string; ending: string };

const ORIGINAL: Download = { name: 'Original trace', about: 'The whole visit', route: 'original', ending: 'json' };
const RESULTS: Download[] = [
  {
    name: 'Playwright test',
    about: 'Fails until the bug is fixed',
    route: 'export',
    format: 'playwright',
    ending: 'spec.ts',
  },
  {
    name: 'Markdown report',
    about: 'Symptom, steps and environment',
    route: 'export',
    format: 'markdown',
    ending: 'md',
  },
  {
    name: 'HTML report',
    about: 'One file, with screenshots and source',
    route: 'export',
    format: 'html',
    ending: 'html',
  },
  { name: 'DevTools flow', about: 'For the Recorder panel', route: 'export', format: 'devtools', ending: 'flow.json' },
  { name: 'Reduced trace', about: 'Only the kept steps', route: 'reduced', ending: 'reduced.json' },
];

export function Downloads({ trace }: { trace: Trace }) {
  const { me } = useSession();
  const downloads = trace.status === 'reduced' ? [...RESULTS, ORIGINAL] : [ORIGINAL];
  const link = new URL(trace.url);
  if (trace.reduction < trace.reductions) link.searchParams.set('reduction', String(trace.reduction));
  if (!me) link.hash = location.hash;
  const quoted = /^[\w:/.-]+$/.test(link.href) ? link.href : `'${link.href.replaceAll("'", '%27')}'`;

  return (
    <Section title="Downloads">
      <ul class="card rows">
        {downloads.map((download) => (
          <DownloadRow key={download.name} trace={trace} download={download} />
        ))}
      </ul>
      <div class="field">
        <h3>Replay it on your machine</h3>
        <Snippet text={`jstrace replay ${quoted}`} what="the command" />
        <p class="hint">
          Add <code>--headed</code> to watch.{' '}
          {me && (
            <>
              Give your token with <code>--token</code>.
            </>
          )}
        </p>
      </div>
    </Section>
  );
}

function DownloadRow({
  trace,
  download: { name, about, route, format, ending },
}: {
  trace: Trace;
  download: Download;
}) {
  const { api } = useSession();
  const action = useAction();
  async function save() {
    const file = await api.blob(`traces/${trace.id}/${route}`, { query: { format, reduction: trace.reduction } });
    // With no type of its own, it is never shown as a page of our origin, and gets no second ending.
    const href = URL.createObjectURL(new Blob([file], { type: 'application/octet-stream' }));
    Object.assign(document.createElement('a'), { href, download: `trace-${trace.id}.${ending}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEPT_FOR_DOWNLOAD_MS);
  }
  return (
    <li>
      <button type="button" class="row download" aria-disabled={action.isBusy} onClick={() => action.run(save)}>
        <Icon name="download" />
        <strong>{name}</strong> <span class="quiet">{about}</span>
      </button>
      <Failure problem={action.problem} />
    </li>
  );
}
