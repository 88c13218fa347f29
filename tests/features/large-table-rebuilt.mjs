// Describing and finding a target must not take long in a large page, whose elements all change with each step.
export default {
  html: '<button>Sort</button><table></table>',
  script: () => {
    const rows = Array.from({ length: 2000 }, (_, row) => `<tr><td>Row ${row}<td>a<td>b<td><button>Open</button>`);
    const draw = () => ($('table').innerHTML = rows.reverse().join(''));
    draw();
    $('button').onclick = draw;
    $('table').onclick = ({ target }) => (note(target.closest('tr').cells[0].textContent), draw());
  },
  async act(page) {
    await page.locator('tr:nth-child(3) button').click();
    await page.locator('body > button').click();
    await page.locator('tr:nth-child(1500) button').click();
  },
  expected: ['Row 1997', 'Row 500'],
};
