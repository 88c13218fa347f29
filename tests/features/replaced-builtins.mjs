// Old libraries and careless globals change what the recorder and the replay would otherwise rely on.
export default {
  html: `<label>Name <input></label> <a href="#done">Done</a>
    <script>var navigation = 'menu'; function Event() {} let URL = '/api';</script>`,
  script: () => {
    Array.from = (items) => [...items];
    // oxlint-disable-next-line no-extend-native -- as Prototype.js does
    Array.prototype.toJSON = () => '[]';
    addEventListener('hashchange', () => {
      delete Array.prototype.toJSON;
      note($('input').value, crypto.randomUUID().length);
    });
  },
  async act(page) {
    await page.mouse.click(100, 18);
    await page.keyboard.type('Ada');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
  },
  expected: ['Ada 36'],
};
