var a = 1,
  [b, { c = 2, ...d }] = e;
let f = async (g, ...h) => (await g?.[h]?.(...i)) ?? j;
outer: for (const k of l) {
  if (k in m) continue outer;
  else break;
}
for (var n in o)
  switch (n) {
    case 1:
      p **= q--;
    default:
      delete r.s[t];
  }
try {
  throw new U(`v${w}`, x`y${z}`);
} catch ({ message }) {
  do a ||= typeof b;
  while (!c);
} finally {
  with (d) e();
}
function* g(h = arguments) {
  yield* eval('h');
  return (new.target, /i/g, { j, get k() {}, [l]: m, ...n });
}
