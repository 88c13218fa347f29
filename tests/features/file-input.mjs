export default {
  html: '<label>Attachments <input type="file" multiple></label>',
  script: () => {
    $('input').onchange = async ({ target }) => {
      for (const file of target.files) note(file.name, file.type, new Uint8Array(await file.arrayBuffer()));
    };
  },
  async act(page) {
    await page.setInputFiles('input', [
      { name: 'résumé.txt', mimeType: 'text/plain', buffer: Buffer.from('hi') },
      { name: 'dot.png', mimeType: 'image/png', buffer: Buffer.from([0, 137, 255]) },
    ]);
  },
  expected: ['résumé.txt text/plain 104,105', 'dot.png image/png 0,137,255'],
};
