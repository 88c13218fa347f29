import type { ComponentChildren } from 'preact';

interface Props {
  to: string;
  class?: string;
  children: ComponentChildren;
}

/** An address that someone else gave. It is a link only if it is http(s), as `javascript:` would run here. */
export function OutsideLink({ to, class: className, children }: Props) {
  if (!/^https?:\/\//i.test(to)) return <span>{children}</span>;
  return (
    <a href={to} class={className} target="_blank" rel="noopener noreferrer">
      {children}
    </a>
  );
}
