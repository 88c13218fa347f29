// Which page is open, its address, and the history.
import { isQuestion, labelOfArguments } from '../builtins/unknown.ts';
import { isBlank, SETTING, TARGET, use } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import { flush } from '../graph/log.ts';
import { UNKNOWN } from '../graph/prints.ts';
import { IN_DOM, noteEffect } from '../graph/slots.ts';
import { proceed } from '../language/calls.ts';
import { defineInterfaces } from '../language/kinds.ts';
import { labelled } from '../language/register.ts';
import { labelOfSubtree } from './dom/searches.ts';
import { beginOperation, latestOperation, operate } from './operations.ts';
import { SERVER } from './requests.ts';
import { changeShared, leavePage, readShared, writeShared } from './shared.ts';

export const HISTORY = 'the history';
const PAGE = 'the page';
/** A load also resets what the page held, even where its address stays the same. */
const LOAD = 'the latest load';
const ADDRESS = 'the address';
/** What a script or a form sent the browser off with, on which the next page may depend. */
const DEPARTURE = 'the request for the page';

/** For a page that a step has led to. */
export function noteArrival(): void {
  for (const name of [HISTORY, LOAD]) writeShared(name, UNKNOWN, latestOperation(), IN_DOM);
}

export function needPage(): void {
  use(TARGET, readShared(PAGE, 0), 0);
  use(SETTING, readShared(LOAD, 0), 0);
}

function noteDeparture({ sourceElement, destination }: NavigateEvent): void {
  if (!isBlank && !destination.sameDocument) {
    const { data, site } = latestOperation();
    const form = sourceElement instanceof HTMLFormElement ? sourceElement : (sourceElement as HTMLButtonElement)?.form;
    const fields = form ? labelOfSubtree(form, '%', site) : 0;
    writeShared(DEPARTURE, UNKNOWN, { data: join(data, fields), site }, IN_DOM);
    if (form?.method === 'post') changeShared(SERVER, { data: fields, site });
  }
  flush();
}

export function followNavigation(): void {
  const arrival = { data: readShared(DEPARTURE, 0), site: 0 };
  writeShared(PAGE, location.origin + location.pathname, arrival, IN_DOM);
  writeShared(ADDRESS, location.href, arrival, IN_DOM);
  navigation?.addEventListener('currententrychange', ({ navigationType }) => {
    writeShared(ADDRESS, location.href, latestOperation(), IN_DOM);
    if (navigationType !== 'replace') writeShared(HISTORY, UNKNOWN, latestOperation(), IN_DOM);
  });
  navigation?.addEventListener('navigate', noteDeparture);
  for (const type of ['beforeunload', 'pagehide']) addEventListener(type, leavePage, { capture: true });

  defineInterfaces('Location History', {
    get: (_, __, base, site) => join(base, readShared(ADDRESS, site)),
    set(_object, _key, _value, { data, site }) {
      beginOperation(data, site);
      noteEffect();
      return true;
    },
    call(call) {
      if (isQuestion(call.name)) return labelled(proceed(call), readShared(ADDRESS, call.site));
      noteEffect();
      return labelled(operate(call, labelOfArguments(call)), 0);
    },
  });
}
