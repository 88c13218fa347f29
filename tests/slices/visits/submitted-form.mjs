// No script reads the box. The browser sends it with the form, and the next page fails on its address.
export default {
  html: `<form action="/next.html"><label><input type="checkbox" name="gift"> Gift</label> <button>Send</button></form>
    <label><input type="checkbox"> Dark</label>`,
  files: { '/next.html': `<script>if (location.search.includes('gift')) throw new Error('No wrapping')</script>` },
  visit: [
    ['Gift', (page) => page.getByLabel('Gift').click()],
    ['Dark', (page) => page.getByLabel('Dark').click()],
    ['Send', (page) => Promise.all([page.waitForEvent('pageerror'), page.getByText('Send').click()])],
  ],
  error: 'No wrapping',
  slices: { dom: ['Gift', 'Send'], weak: ['Gift', 'Send'] },
};
