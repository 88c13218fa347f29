// For `examples/observed.rs`: tells which of the analysis's events take place.

/** The example puts them in. */
declare const EVENTS: [path: string, selector: string, type: string][];

const tell = Reflect.get(globalThis, '__jstraceProbed') as ((payload: string) => void) | undefined;
const events = EVENTS;

function hear(event: Event): void {
  const way = event.bubbles ? event.composedPath() : event.composedPath().slice(0, 1);
  const elements = way.map((it) => (it instanceof Element ? it : document.documentElement));
  events.forEach(([path, selector, type], position) => {
    const isMeant = path === location.pathname && (type === event.type || type === '*');
    if (isMeant && elements.some((it) => it.matches(selector))) tell?.(JSON.stringify({ probed: String(position) }));
  });
}

if (typeof document !== 'undefined')
  for (const type of new Set(events.flatMap(([, , it]) => (it === '*' ? ['pointerover', 'pointerdown', 'keydown', 'input', 'wheel'] : [it]))))
    addEventListener(type, hear, { capture: true });

export {};
