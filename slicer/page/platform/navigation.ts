// Which page is open, its address, and the history.
import { isQuestion, labelOfArguments } from '../builtins/unknown.ts';
import { beginEvent, isBlank, NO_STEP, SETTING, TARGET, use } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import { flush, type Label } from '../graph/log.ts';
import { UNKNOWN } from '../graph/prints.ts';
import { deed, IN_DOM, noteEffect } from '../graph/slots.ts';
import { proceed } from '../language/calls.ts';
import { defineInterfaces } from '../language/kinds.ts';
import { labelled } from '../language/register.ts';
import { overhear } from './dispatch.ts';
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

/** The browser reads a form's fields in one event, and leaves the page in a later one. */
let submitted: Label = 0;

function noteFields({ target }: FormDataEvent): void {
  if (!isBlank) submitted = deed('a form', labelOfSubtree(target as Node, '%', 0), 0);
}

function noteDeparture({ sourceElement: source, destination, formData }: NavigateEvent): void {
  if (!isBlank && !destination.sameDocument) {
    const isOfForm = source !== null && !('href' in source);
    if (isOfForm) beginEvent('submission', NO_STEP, submitted);
    const origin = isOfForm ? { data: submitted, site: 0 } : latestOperation();
    writeShared(DEPARTURE, UNKNOWN, origin, IN_DOM);
    if (formData) changeShared(SERVER, origin);
  }
  flush();
}

export function followNavigation(): void {
  const arrival = { data: readShared(DEPARTURE, 0), site: 0 };
  writeShared(PAGE, location.origin + location.pathname, arrival, IN_DOM);
  writeShared(ADDRESS, location.href, arrival, IN_DOM);
  overhear(navigation, 'currententrychange', ({ navigationType }: NavigationCurrentEntryChangeEvent) => {
    writeShared(ADDRESS, location.href, latestOperation(), IN_DOM);
    if (navigationType !== 'replace') writeShared(HISTORY, UNKNOWN, latestOperation(), IN_DOM);
  });
  overhear(navigation, 'navigate', noteDeparture);
  overhear(window, 'formdata', noteFields);
  for (const type of ['beforeunload', 'pagehide']) overhear(window, type, leavePage);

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
