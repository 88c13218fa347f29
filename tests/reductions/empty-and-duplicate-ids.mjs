export default {
  html: ['Apples', 'Bread', 'Cheese'].map((name) => `<p id="">${name} <button id="remove">Delete</button></p>`).join(''),
  script: (fixed) => {
    document.onclick = ({ target: { parentNode } }) => {
      parentNode.remove();
      if (parentNode.textContent.startsWith('Cheese') && !fixed) throw new Error('Row is still referenced');
    };
  },
  async act(page) {
    for (const hasText of ['Apples', 'Cheese']) await page.locator('p', { hasText }).getByRole('button').click();
  },
  error: 'Row is still referenced',
  steps: [/Click.*"Delete".*Cheese/],
};
