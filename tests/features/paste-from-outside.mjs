// No step of the visit put this text on the clipboard, so the trace has to carry it.
export default {
  html: '<label>Address <input></label>',
  script: () => {
    $('input').onpaste = (event) => note('paste', event.clipboardData.getData('text/plain'));
    $('input').oninput = (event) => note(event.inputType, event.target.value);
  },
  async act(page) {
    await page.click('input');
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    // An isolated world stands for another program: the page's scripts and the recorder do not see the write.
    const session = await page.context().newCDPSession(page);
    const { frameTree } = await session.send('Page.getFrameTree');
    const world = await session.send('Page.createIsolatedWorld', { frameId: frameTree.frame.id });
    const expression = 'navigator.clipboard.writeText("12 High Street")';
    await session.send('Runtime.evaluate', { expression, contextId: world.executionContextId, awaitPromise: true });
    await page.keyboard.press('ControlOrMeta+v');
  },
  expected: ['paste 12 High Street', 'insertFromPaste 12 High Street'],
};
