// Makes a page forget a replay, so that the next can use its process. Mirrors `replayer/src/replay/reuse.rs`.
import type { Realm } from './realm.ts';

/** From the app's own address, the next load would be a reload, or a jump within the page. */
const RETIRED_PATH = '/jstrace-retired';

/** Returns whether nothing of the app is left to run or to be read. */
export async function retire({ work }: Realm): Promise<boolean> {
  // This erases the app's listeners and frames, so that none writes to storage as the page goes.
  document.open();
  document.close();
  await work.finish();
  history.replaceState(null, '', location.origin + RETIRED_PATH);
  localStorage.clear();
  sessionStorage.clear();
  // A script may have declared a variable of this name, which still sets the window's.
  window.name = '';
  return location.pathname === RETIRED_PATH;
}
