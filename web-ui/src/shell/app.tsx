// Chooses the page, from the address and from who is looking.
import { useMemo, useState } from 'preact/hooks';
import { Api } from '../api/client';
import type { Token } from '../api/types';
import { useLoad } from '../api/use-load';
import { DeadEnd, Pending } from '../controls/states';
import { ListPage } from '../list/list-page';
import { SettingsPage } from '../settings/settings-page';
import { TracePage } from '../trace/trace-page';
import { Uploader } from '../upload/uploader';
import { address, Link } from './address';
import { Frame, MemberMenu } from './frame';
import { keepToken, SessionContext, token } from './session';
import { SignIn } from './sign-in';

export function App() {
  const url = address.use();
  const secret = token.use();
  const [wasRefused, setWasRefused] = useState(false);
  const share = new URLSearchParams(url.hash.slice(1)).get('share');

  if (share && traceIn(url)) return <Guest key={share} secret={share} url={url} hasToken={secret !== null} />;
  if (!secret) {
    return (
      <Frame>
        <SignIn wasRefused={wasRefused} onSignedIn={() => setWasRefused(false)} />
      </Frame>
    );
  }
  const refuse = () => {
    setWasRefused(true);
    keepToken(null);
  };
  return <Member key={secret} secret={secret} url={url} onRefused={refuse} />;
}

function Member({ secret, url, onRefused }: { secret: string; url: URL; onRefused(): void }) {
  const api = useMemo(() => new Api(secret, onRefused), [secret]);
  const me = useLoad('me', (signal) => api.json<Token>('me', { signal }));
  const session = useMemo(() => ({ api, me: me.value }), [api, me.value]);
  return (
    <SessionContext value={session}>
      <Frame menu={<MemberMenu path={url.pathname} />}>{me.value ? pageAt(url) : <Pending of={me} />}</Frame>
      {me.value && <Uploader />}
    </SessionContext>
  );
}

function Guest({ secret, url, hasToken }: { secret: string; url: URL; hasToken: boolean }) {
  const [isRefused, setIsRefused] = useState(false);
  const session = useMemo(() => ({ api: new Api(secret, () => setIsRefused(true)) }), [secret]);
  const menu = hasToken ? (
    <Link to={url.pathname + url.search} class="button small">
      Open with your token
    </Link>
  ) : (
    <span class="badge">Shared, read-only</span>
  );
  return (
    <SessionContext value={session}>
      <Frame menu={menu}>
        {isRefused ? (
          <DeadEnd icon="link" title="This link no longer works" to={url.pathname} way="Open it with a token">
            It was revoked or cut short, or its trace was deleted. Ask whoever sent it for a new one.
          </DeadEnd>
        ) : (
          pageAt(url)
        )}
      </Frame>
    </SessionContext>
  );
}

function pageAt(url: URL) {
  const id = traceIn(url);
  const reduction = url.searchParams.get('reduction');
  if (id) return <TracePage key={`${id} ${reduction}`} id={id} reduction={reduction} />;
  return url.pathname === '/settings' ? <SettingsPage /> : <ListPage query={url.searchParams} />;
}

const traceIn = (url: URL) => url.pathname.match(/^\/traces\/([^/]+)$/)?.[1];
