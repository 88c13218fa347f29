// Builds the page of a table of rows (see `../slices-by-row.test.mjs`): a button for each step, and one that checks.
{
  const conditions = [];
  let row;

  function addButton(title, action) {
    const button = Object.assign(document.createElement('button'), { title });
    button.textContent = button.id = `s${$('nav').childElementCount}`;
    // Focus and selection stay where a row has put them.
    button.onmousedown = (event) => event.preventDefault();
    button.onclick = action;
    $('nav').append(button);
    return button;
  }

  const stepOf = (role) => (action) => {
    const button = addButton(`${row}: ${role}`, async () => {
      await action();
      button.dataset.done = '';
    });
    return button;
  };

  window.needed = stepOf('needed');
  window.decoy = stepOf('decoy');
  window.holds = (condition) => conditions.push([row, condition]);

  window.addRows = (rows) => {
    for (const [name, build] of rows) {
      row = name;
      build($('main').appendChild(document.createElement('div')));
    }
    addButton('the check: needed', ({ target }) => {
      target.dataset.done = '';
      const failing = conditions.filter(([, condition]) => !condition()).map(([name]) => name);
      throw new Error(failing.length === 0 ? 'Every row holds' : `These rows do not hold: ${failing}`);
    });
  };
}
