import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { searchOf } from '../api/client';
import type { Apps } from '../api/types';
import { useLoad } from '../api/use-load';
import { Choice, Field } from '../controls/form';
import { navigate } from '../shell/address';
import { useSession } from '../shell/session';
import { STATUS_NAMES } from '../trace/status';

/** Long enough to spare a search for each key, short enough to feel live. */
const TYPING_PAUSE_MS = 250;
const LONGEST_TEXT = 500;

export type Filter = { text: string; status: string; app: string };

export function filterIn(query: URLSearchParams): Filter {
  const status = query.get('status') ?? '';
  return {
    text: query.get('text') ?? '',
    status: Object.hasOwn(STATUS_NAMES, status) ? status : '',
    app: query.get('app') ?? '',
  };
}

export function Filters({ filter }: { filter: Filter }) {
  const { api } = useSession();
  const known = useLoad('apps', (signal) => api.json<Apps>('apps', { signal })).value?.apps ?? [];
  const apps = Object.fromEntries([...known, filter.app].filter(Boolean).map((app) => [app, app]));
  const [text, setText] = useState(filter.text);
  const timer = useRef<number | undefined>(undefined);
  useLayoutEffect(() => setText(filter.text), [filter.text]);
  useEffect(() => () => clearTimeout(timer.current), []);

  function apply(change: Partial<Filter>) {
    clearTimeout(timer.current);
    navigate(`/${searchOf({ ...filter, text, ...change })}`, { replace: true });
  }
  function type(typed: string) {
    setText(typed);
    clearTimeout(timer.current);
    timer.current = setTimeout(() => apply({ text: typed }), TYPING_PAUSE_MS);
  }

  return (
    <div class="filters" role="search">
      <Field label="Search">
        {(field) => (
          <input
            {...field}
            type="search"
            placeholder="Error, address or name"
            maxLength={LONGEST_TEXT}
            value={text}
            onInput={(event) => type(event.currentTarget.value)}
          />
        )}
      </Field>
      <Choice<string>
        label="Status"
        options={{ '': 'Any status', ...STATUS_NAMES }}
        value={filter.status}
        onChange={(status) => apply({ status })}
      />
      <Choice<string>
        label="App"
        options={{ '': 'All apps', ...apps }}
        value={filter.app}
        onChange={(app) => apply({ app })}
      />
    </div>
  );
}
