// Starts rrweb with its defaults, and sends its events as often as jstrace sends its own.
{
  const events = [];
  const endpoint = new URL('events', document.currentScript.src);
  rrwebRecord.record({ emit: (event) => events.push(event) });
  setInterval(
    () => events.length > 0 && fetch(endpoint, { method: 'POST', body: JSON.stringify(events.splice(0)) }),
    5000,
  );
}
