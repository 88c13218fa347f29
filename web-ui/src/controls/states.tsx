// What stands where content is missing.
import type { ComponentChildren } from 'preact';
import type { Problem } from '../api/client';
import type { Loaded } from '../api/use-load';
import { Link } from '../shell/address';
import { Icon, type IconName } from './icon';
import { PageTitle } from './titles';

export function Notice({ tone, children }: { tone: 'info' | 'warning' | 'danger'; children: ComponentChildren }) {
  return (
    <div class={`notice ${tone}`} role={tone === 'danger' ? 'alert' : undefined}>
      {tone !== 'info' && <Icon name="warning" />}
      <div>{children}</div>
    </div>
  );
}

export function Failure({ problem }: { problem: Problem | undefined }) {
  return problem ? <Notice tone="danger">{problem.message}</Notice> : null;
}

/** For a load that has no value yet. */
export function Pending({ of: { problem, reload } }: { of: Loaded<unknown> }) {
  if (!problem) return <Loading />;
  return (
    <Notice tone="danger">
      {problem.message}{' '}
      <button type="button" class="text-button" onClick={reload}>
        Try again
      </button>
    </Notice>
  );
}

export const Loading = () => <p class="loading">Loading…</p>;

export function Empty({ icon, children }: { icon: IconName; children: ComponentChildren }) {
  return (
    <div class="empty">
      <span class="emblem">
        <Icon name={icon} />
      </span>
      {children}
    </div>
  );
}

interface DeadEndProps {
  icon: IconName;
  title: string;
  /** Where to go from here, and that in words. */
  to: string;
  way: string;
  children: ComponentChildren;
}

/** A whole page that has nothing to show. */
export function DeadEnd({ icon, title, to, way, children }: DeadEndProps) {
  return (
    <Empty icon={icon}>
      <PageTitle title={title} />
      <p class="quiet">{children}</p>
      <Link to={to} class="button">
        {way}
      </Link>
    </Empty>
  );
}
