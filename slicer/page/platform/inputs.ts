// The user's steps, and what the browser itself does on them: typing, ticking, focus, selection and scrolling.
import { STATEFUL } from '../builtins/unknown.ts';
import {
  beginEvent,
  event as current,
  isBlank,
  mark,
  NO_STEP,
  READS_DOM,
  SETTING,
  TARGET,
  use,
} from '../graph/events.ts';
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import { mixed } from '../graph/prints.ts';
import { IN_DOM, RELATIVE } from '../graph/slots.ts';
import { isQuestion } from '../builtins/unknown.ts';
import { joinOf, proceed } from '../language/calls.ts';
import { defineInterfaces } from '../language/kinds.ts';
import { labelled } from '../language/register.ts';
import { lookUp } from '../language/shadows.ts';
import { byWord, newWeakMap, wordsOf } from '../primordials.ts';
import { noteCaret, noteFormat, watchCaret } from './caret.ts';
import { beginEventsBy, seeEvent } from './dispatch.ts';
import { latestChangeOf, readPart, state, writePart } from './dom/parts.ts';
import { FOCUS, stateNow } from './dom/properties.ts';
import { labelOfLooks, labelOfPlace } from './dom/searches.ts';
import { HISTORY, needPage } from './navigation.ts';
import { latestOperation, operate } from './operations.ts';
import { lookOf, needOnScreen, surveyScreen } from './screen.ts';
import { readShared, writeShared } from './shared.ts';

export type Listen = (type: never, listener: (event: Event) => void) => unknown;

/** Mirrors `Need` in `replayer/src/replay/follow.rs`. */
export type Need = 'target' | 'focus' | 'history' | 'nothing';

const INPUTS =
  'pointerdown pointerup pointermove pointerover pointerout pointerenter pointerleave pointercancel mousedown mouseup ' +
  'mousemove mouseover mouseout mouseenter mouseleave click dblclick auxclick contextmenu wheel keydown keypress keyup ' +
  'beforeinput input change focus blur focusin focusout submit reset select selectstart copy cut paste dragstart drag ' +
  'dragenter dragover dragleave drop dragend compositionstart compositionupdate compositionend cancel invalid';
/** They follow from an input or from a script, a little later. */
const ECHOES = 'scroll scrollend selectionchange resize toggle close hashchange popstate';
const ENDINGS = 'transitionend transitionrun transitionstart transitioncancel animationstart animationend';
const SELECTION = 'the selection';

const KINDS = byWord([
  [INPUTS, 'input'],
  [ECHOES, 'echo'],
  [ENDINGS, 'ending'],
]);

let step = NO_STEP;
let latestInput: Label = 0;
let selectedBy: Label = 0;
let wasIdle = true;
/** The values of fields, as they were before the input that is under way. */
const earlier = newWeakMap<Node, unknown>();

/** The pointer's way belongs to the step that it leads to. */
export function approachStep(position: number): void {
  if (isBlank) surveyBefore();
  step = position;
}

function surveyBefore(): void {
  beginEvent('', NO_STEP, 0);
  surveyScreen(document.documentElement, latestInput);
}

export function beginStep(position: number, need: Need, aimedAt: Element | undefined): void {
  surveyBefore();
  beginEvent('step', (step = position), 0);
  latestInput = current;
  mark(READS_DOM);
  needPage();
  if (need === 'history') use(TARGET, readShared(HISTORY, 0), 0);
  const target = need === 'focus' ? focusedIn(document) : need === 'target' ? aimedAt : undefined;
  if (!target) return;
  if (need === 'focus') {
    use(TARGET, readShared(FOCUS, 0), 0);
    if ((target as HTMLElement).isContentEditable) use(SETTING, readShared(SELECTION, 0), 0);
  }
  needOnScreen(target);
  use(SETTING, join(labelOfPlace(target, 0), labelOfLooks(target, 0)), 0);
  noteEarlier(target);
  watchCaret(target);
}

function focusedIn(root: Document | ShadowRoot): Element {
  const element = root.activeElement ?? (root as Document).documentElement;
  const inner = element.shadowRoot?.activeElement ? element.shadowRoot : (element as HTMLIFrameElement).contentDocument;
  return inner ? focusedIn(inner) : element;
}

function begin(event: Event): boolean {
  const kind = KINDS[event.type];
  // The replay makes the events of a select or a picker itself.
  if (!kind || !(event.isTrusted || event.type === 'input' || event.type === 'change')) return false;
  if (kind === 'input') beginEvent(event.type, step, 0);
  else if (kind === 'ending') beginEvent(event.type, NO_STEP, latestChangeOf(event.target as Node) || latestInput);
  else beginEvent(event.type, NO_STEP, Math.max(latestInput, event.type === 'selectionchange' ? selectedBy : 0));
  if (kind === 'input') latestInput = current;
  return true;
}

const innermost = (event: Event): Element => event.composedPath()[0] as Element;

function noteEarlier(field: Element): void {
  if ('value' in field) earlier.set(field, stateNow(field, 'value'));
}

function noteInput(event: Event): void {
  const field = innermost(event) as HTMLInputElement;
  const origin = latestOperation();
  if (field.type === 'radio') {
    for (const other of (field.getRootNode() as Document).querySelectorAll<HTMLInputElement>('input[type=radio]'))
      if (other.name === field.name) writePart(other, state('checked'), !other.checked, other.checked, origin);
  } else if (field.type === 'checkbox') {
    writePart(field, state('checked'), !field.checked, field.checked, origin, RELATIVE);
  } else if ('value' in field) {
    const [old, value] = [earlier.get(field), stateNow(field, 'value')];
    // Typing adds to what is there, unless it has replaced it all.
    const builds =
      'inputType' in event && typeof value === 'string' && value.length > ((event as InputEvent).data?.length ?? 0);
    writePart(field, state('value'), old, value, origin, builds ? RELATIVE : 0);
    earlier.set(field, value);
  }
}

function noteSelection(event: Event): void {
  const selection = ((event.target as Node).ownerDocument ?? (event.target as Document)).getSelection();
  const placeOf = (node: Node | null | undefined, offset = 0): number =>
    node?.parentElement ? mixed(lookOf(node.parentElement), offset) : 0;
  const value = mixed(
    placeOf(selection?.anchorNode, selection?.anchorOffset),
    placeOf(selection?.focusNode, selection?.focusOffset),
  );
  // Any click on plain text leaves a caret there, which a script may read but which does nothing by itself.
  const anchor = selection?.anchorNode;
  const isEditable = (anchor as HTMLElement | null)?.isContentEditable ?? anchor?.parentElement?.isContentEditable;
  const isIdle = selection?.isCollapsed !== false && !isEditable;
  writeShared(SELECTION, value, latestOperation(), isIdle && wasIdle ? 0 : IN_DOM);
  wasIdle = isIdle;
}

function noteScroll({ target }: Event): void {
  const page = (target as Node).nodeType === Node.DOCUMENT_NODE ? (target as Document) : undefined;
  const element = page?.scrollingElement ?? (target as Element);
  const note = (owner: object, part: string, value: number): void => {
    if (value !== 0 || readPart(owner, part, 0)) writePart(owner, part, value === 0 ? -1 : 0, value, latestOperation());
  };
  for (const key of ['scrollTop', 'scrollLeft'] as const) note(element, state(key), element[key]);
  // A window's properties are its global variables, which have slots by their names.
  const view = page?.defaultView;
  if (view) for (const key of ['scrollX', 'scrollY', 'pageXOffset', 'pageYOffset'] as const) note(view, key, view[key]);
}

const ACTIONS: Record<string, ((event: Event) => void) | undefined> = {
  beforeinput(event) {
    noteEarlier(innermost(event));
    noteFormat(innermost(event), event as InputEvent);
  },
  input: noteInput,
  keyup: noteCaret,
  mouseup: noteCaret,
  focusin: (event) => writeShared(FOCUS, lookOf(innermost(event)), latestOperation(), IN_DOM),
  focusout: () => writeShared(FOCUS, 0, latestOperation(), IN_DOM),
  selectionchange: noteSelection,
  scroll: noteScroll,
  resize: () =>
    ['innerWidth', 'innerHeight'].forEach((key) =>
      writePart(globalThis, key, 0, Reflect.get(globalThis, key), latestOperation()),
    ),
};

export function followInputs(listen: Listen): void {
  for (const type of wordsOf(`${INPUTS} ${ECHOES} ${ENDINGS}`)) {
    listen(type as never, (event) => {
      seeEvent(event);
      if (!isBlank || type === 'focusin') ACTIONS[type]?.(event);
    });
  }
}

export function modelInputs(): void {
  beginEventsBy(begin);
  writeShared(FOCUS, 0, latestOperation(), IN_DOM);
  defineInterfaces('Selection', {
    ...STATEFUL,
    get: (selection: object, key, base, site) =>
      typeof lookUp(selection, key) === 'function' ? base : join(base, readShared(SELECTION, site)),
    call(call) {
      if (isQuestion(call.name)) return labelled(proceed(call), join(call.selfLabel, readShared(SELECTION, call.site)));
      selectedBy = current;
      return labelled(operate(call, joinOf(call.pairs)), 0);
    },
  });
}
