import type { Status, Trace } from '../api/types';

export const STATUS_NAMES: Record<Status, string> = {
  queued: 'Queued',
  running: 'Running',
  reduced: 'Reduced',
  not_reproduced: 'Not reproduced',
  failed: 'Failed',
};

export function StatusBadge({ trace: { status } }: { trace: Trace }) {
  return <span class={`badge status ${status}`}>{STATUS_NAMES[status]}</span>;
}
