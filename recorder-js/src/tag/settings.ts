// What the script tag says.
import { MARK } from '../targets/marks.ts';

export interface Settings {
  script: HTMLScriptElement;
  /** Where batches go. */
  endpoint: string;
  /** More names of fields whose values are masked in addresses and bodies. */
  privateNames: string[];
  /** Present where `jstrace proxy` added the tag. `proxy/src/injection.rs` writes it. */
  proxy: { upstream: string; page: string } | undefined;
}

export function settingsOf(script: HTMLScriptElement): Settings {
  const { key = '', server, jstraceUpstream: upstream, page = '' } = script.dataset;
  const beside = (path: string): string => new URL(path, server ?? script.src).href;
  return {
    script,
    endpoint: beside(`api/v1/batches?key=${encodeURIComponent(key)}`),
    privateNames: script.getAttribute(MARK)?.match(/[^\s,]+/g) ?? [],
    proxy: upstream ? { upstream, page: beside(`pages/${page}`) } : undefined,
  };
}
