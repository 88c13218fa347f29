// The traces: grouped by their error, or one by one where a search or a status is asked for.
import { searchOf, type Api } from '../api/client';
import type { Group, GroupPage, TracePage } from '../api/types';
import { useLoad } from '../api/use-load';
import { Snippet } from '../controls/copy';
import { Icon } from '../controls/icon';
import { counted } from '../controls/quantities';
import { Empty, Pending } from '../controls/states';
import { PageTitle } from '../controls/titles';
import { Link } from '../shell/address';
import { useSession } from '../shell/session';
import { UploadButton } from '../upload/uploader';
import { filterIn, Filters, type Filter } from './filters';
import { GroupRow, refreshMs } from './rows';

const PAGE_SIZE = 25;

export function ListPage({ query }: { query: URLSearchParams }) {
  const { api } = useSession();
  const filter = filterIn(query);
  const cursor = query.get('cursor');
  const isFiltered = searchOf(filter) !== '';
  const page = useLoad(
    searchOf({ ...filter, cursor }),
    (signal) => loadPage(api, filter, cursor, signal),
    ({ groups }) => refreshMs(groups.map(({ latest }) => latest)),
  );
  const { groups, next } = page.value ?? {};
  const isNew = groups?.length === 0 && !isFiltered && !cursor;

  return (
    <>
      <div class="page-head">
        <PageTitle title="Traces" />
        <UploadButton />
      </div>
      {!isNew && <Filters filter={filter} />}
      <p role="status" class="unseen">
        {groups && isFiltered && `${counted(groups.length, 'result')}${next ? ', and more' : ''}`}
      </p>
      {!groups ? (
        <Pending of={page} />
      ) : groups.length > 0 ? (
        <ul class="card rows" aria-label="Traces">
          {groups.map((group) => (
            <GroupRow key={group.id} group={group} />
          ))}
        </ul>
      ) : isNew ? (
        <FirstSteps />
      ) : (
        <Empty icon="search">
          <h2>No traces match</h2>
          <Link to="/">Show all traces</Link>
        </Empty>
      )}
      {(cursor || next) && (
        <nav class="pager" aria-label="Pages" onClick={() => document.querySelector('h1')?.focus()}>
          {cursor && (
            <Link to={`/${searchOf(filter)}`} class="button">
              <Icon name="left" /> Newest
            </Link>
          )}
          {next && (
            <Link to={`/${searchOf({ ...filter, cursor: next })}`} class="button">
              Older <Icon name="right" />
            </Link>
          )}
        </nav>
      )}
    </>
  );
}

/** A trace that is listed by itself is a group of one. */
async function loadPage(api: Api, filter: Filter, cursor: string | null, signal: AbortSignal): Promise<GroupPage> {
  const options = { query: { ...filter, cursor, limit: PAGE_SIZE }, signal };
  if (!filter.text && !filter.status) return api.json<GroupPage>('groups', options);
  const { traces, next } = await api.json<TracePage>('traces', options);
  return { groups: traces.map((latest): Group => ({ id: latest.id, traces: 1, latest })), next };
}

function FirstSteps() {
  return (
    <div class="card dashed">
      <Empty icon="upload">
        <h2>Drop your first trace here</h2>
        <p class="quiet">To make one, record a visit in which the bug shows:</p>
        <Snippet text="jstrace record https://your.app -o trace.json" what="the command" />
        <p class="quiet">
          Or record real visitors with a <Link to="/settings">script tag</Link>.
        </p>
      </Empty>
    </div>
  );
}
