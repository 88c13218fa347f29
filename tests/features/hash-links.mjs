export default {
  html: '<a href="#/active">Active</a> <a href="#/done">Done</a>',
  script: () => {
    addEventListener('hashchange', (event) => note(new URL(event.newURL).hash));
  },
  async act(page) {
    await page.getByText('Active').click();
    await page.getByText('Done').click();
    await page.goBack();
  },
  expected: ['#/active', '#/done', '#/active'],
};
