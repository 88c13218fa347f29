export default {
  html: '<input aria-label="Search">',
  script: (fixed) => {
    $('input').onkeydown = ({ key, altKey }) => {
      if (key === 'Enter' && altKey && !fixed) decodeURIComponent($('input').value.replace(/%(?!z)/g, ''));
    };
  },
  async act(page) {
    await page.getByLabel('Search').click();
    await page.keyboard.type('100%zoom level');
    await page.keyboard.press('Shift+Alt+Enter');
  },
  error: 'URI malformed',
  steps: [/Click/, /^Type "%z" into/, /^Press Alt\+Enter$/],
};
