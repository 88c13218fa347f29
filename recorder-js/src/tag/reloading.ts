// A browser hides the errors that arise in a script of another origin, unless that was loaded with `crossorigin`.
// The app's calls of `fetch` and the like go through the recorder, so their failures would be hidden from the app's
// own `onerror` and `unhandledrejection`. A tag without the attribute therefore loads the recorder again, with it.

/** Not yet in the page. */
export function copyOfTag(script: HTMLScriptElement, page: Document): HTMLScriptElement {
  const copy = page.createElement('script');
  for (const attribute of script.attributes) copy.setAttributeNode(attribute.cloneNode() as Attr);
  copy.nonce = script.nonce;
  return copy;
}

/** Returns whether a second recorder is on its way, from the browser's cache and ahead of the page's next script. */
export function reloadWithCors(script: HTMLScriptElement): boolean {
  if (script.crossOrigin !== null || script.src.startsWith(`${origin}/`)) return false;
  try {
    const copy = copyOfTag(script, document);
    copy.crossOrigin = 'anonymous';
    if (script.nonce) copy.setAttribute('nonce', script.nonce);
    if (document.readyState === 'loading' && !script.async) document.write(copy.outerHTML);
    else script.after(copy);
    return true;
  } catch {
    // Trusted Types forbid it.
    return false;
  }
}
