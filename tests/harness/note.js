// Loaded first by every feature page. `note(...)` logs an observation; F9 throws the log, so that a run which
// throws the same message has observed the very same things.
{
  // Session storage carries the log across pages, and same-origin frames share it.
  const read = () => JSON.parse(sessionStorage.getItem('notes') ?? '[]');
  // The test waits on this attribute: polling from the page's own world would add timers to the recording.
  const showCount = () => (top.document.documentElement.dataset.notes = read().length);

  window.note = (...parts) => {
    sessionStorage.setItem('notes', JSON.stringify([...read(), parts.join(' ')]));
    showCount();
  };
  window.$ = (selector) => document.querySelector(selector);
  if (self === top || frameElement) addEventListener('pageshow', showCount);
  addEventListener('keydown', (event) => {
    if (event.key === 'F9') throw new Error(`Noted ${JSON.stringify(read())}`);
  });
}
