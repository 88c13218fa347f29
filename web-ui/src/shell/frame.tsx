// What is around every page.
import type { ComponentChildren } from 'preact';
import { useRef } from 'preact/hooks';
import { isAway } from '../api/connection';
import { Icon } from '../controls/icon';
import { Toast } from '../controls/toast';
import { Link } from './address';
import { keepToken } from './session';

export function Frame({ menu, children }: { menu?: ComponentChildren; children: ComponentChildren }) {
  const main = useRef<HTMLElement>(null);
  // Following the fragment would replace a share link's secret.
  function skip(event: Event) {
    event.preventDefault();
    main.current?.focus();
  }
  return (
    <>
      <header class="top-bar">
        <a class="skip button" href="#content" onClick={skip}>
          Skip to content
        </a>
        <div class="column">
          <Link to="/" class="brand">
            <span class="logo">
              <Icon name="logo" />
            </span>
            jstrace
          </Link>
          {menu}
        </div>
      </header>
      <div class="away" role="status">
        {isAway.use() && <p>The server does not answer. This page will carry on when it is back.</p>}
      </div>
      <main id="content" class="column" ref={main} tabIndex={-1}>
        {children}
      </main>
      <Toast />
    </>
  );
}

export function MemberMenu({ path }: { path: string }) {
  return (
    <nav aria-label="Main">
      <Link to="/" isCurrent={path === '/'}>
        Traces
      </Link>
      <Link to="/settings" isCurrent={path === '/settings'}>
        Settings
      </Link>
      <button type="button" onClick={() => keepToken(null)}>
        Sign out
      </button>
    </nav>
  );
}
