// The address bar is the state of the pages: which one, its filters, and a share link's secret.
import type { ComponentChildren } from 'preact';
import { Shared } from './shared';

export const address = new Shared(new URL(location.href));
addEventListener('popstate', () => address.set(new URL(location.href)));

export function navigate(to: string, { replace = false } = {}): void {
  if (replace) {
    history.replaceState(null, '', to);
  } else {
    history.pushState(null, '', to);
    scrollTo(0, 0);
  }
  address.set(new URL(location.href));
}

interface LinkProps {
  to: string;
  class?: string;
  isCurrent?: boolean;
  label?: string;
  children: ComponentChildren;
}

export function Link({ to, class: className, isCurrent, label, children }: LinkProps) {
  function follow(event: MouseEvent) {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(to);
  }
  return (
    <a href={to} class={className} aria-current={isCurrent ? 'page' : undefined} aria-label={label} onClick={follow}>
      {children}
    </a>
  );
}
