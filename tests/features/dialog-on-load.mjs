export default {
  html: '<h1>Chat</h1><script>if (sessionStorage.seen) note(prompt("Your name?")); sessionStorage.seen = 1;</script>',
  async act(page) {
    page.once('dialog', (dialog) => dialog.accept('Ada'));
    await page.reload();
  },
  expected: ['Ada'],
};
