// For `examples/observed.rs`: tells which of the analysis's events take place.

/** The example puts them in. */
declare const EVENTS: [path: string, selector: string, type: string][];

/** The click that gives a field the focus is the start of typing in it. */
const TYPES_HEARD_AS: Record<string, string[] | undefined> = {
  input: ['input', 'mousedown'],
  '*': ['pointerover', 'pointerdown', 'keydown', 'input', 'wheel'],
};

const tell = Reflect.get(globalThis, '__jstraceProbed') as ((payload: string) => void) | undefined;

function takesPlace(event: Event, selector: string): boolean {
  const way = event.bubbles ? event.composedPath() : event.composedPath().slice(0, 1);
  return way.some((it) => (it instanceof Element ? it : document.documentElement).matches(selector));
}

EVENTS.forEach(([path, selector, type], position) => {
  if (typeof document === 'undefined' || path !== location.pathname) return;
  const hear = (event: Event): unknown =>
    takesPlace(event, selector) && tell?.(JSON.stringify({ probed: String(position) }));
  for (const heard of TYPES_HEARD_AS[type] ?? [type]) addEventListener(heard, hear, { capture: true });
});
