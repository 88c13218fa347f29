// What the customer is buying. The demo's bug is here, on purpose.
const lines = new Map();
const wrappedIds = new Set();

export function add(coffee) {
  lines.set(coffee.id, { coffee, bags: (lines.get(coffee.id)?.bags ?? 0) + 1 });
}

export function remove(coffee) {
  // The bug: the id stays in `wrappedIds`, and `summary` later looks up a line that is gone.
  lines.delete(coffee.id);
}

export function toggleWrap(coffee) {
  if (!wrappedIds.delete(coffee.id)) wrappedIds.add(coffee.id);
}

export const contents = () => [...lines.values()].map((line) => ({ ...line, wrapped: wrappedIds.has(line.coffee.id) }));

export const totalCents = () => contents().reduce((sum, { coffee, bags }) => sum + coffee.cents * bags, 0);

export function summary() {
  const bought = contents().map(({ coffee, bags }) => `${bags} × ${coffee.name}`);
  const gifts = [...wrappedIds].map((id) => `Gift wrap for ${lines.get(id).coffee.name}`);
  return [...bought, ...gifts].join('\n') || 'Your basket is empty.';
}
