// What the views share: the latest answers, the chosen person, and how an action ends.

import { colourOf } from '../console/js/colours.js';
import { byId, el, show } from '../console/js/dom.js';
import { shortName } from '../console/js/words.js';

const TOAST_MS = 4000;
const FAILURE_TOAST_MS = 10_000;

/** `live`, `sharing` and `looks` as the server gave them, `chosen`, and `problems` by their source. */
export const state = { problems: {} };

/** Tells of `changed` after each update, and of `stale` when the server is to be asked again at once. */
export const page = new EventTarget();

export function update(changes) {
  Object.assign(state, changes);
  page.dispatchEvent(new Event('changed'));
}

export function refresh(changes = {}) {
  update(changes);
  page.dispatchEvent(new Event('stale'));
}

/** Shows on the map what somebody sees: one of those who watch, by `way`, or else anybody by `name`. */
export const choose = (name, way) => refresh({ chosen: { name, way }, preview: undefined });

export const isChosen = (name, way) => Boolean(state.chosen) && state.chosen.name === name && state.chosen.way === way;

export function nameOf(uri) {
  if (!uri) {
    return 'Somebody anonymous';
  }
  return uri.startsWith('sip:*@') ? `Everybody at ${uri.slice('sip:*@'.length)}` : shortName(uri);
}

/** An initial in a circle, a title and a line below it. With `onclick` it is a button. */
export function person({ initial, title, badge, line, onclick }) {
  return el(onclick ? 'button' : 'div', { class: 'person', onclick },
    el('span', { class: 'avatar', 'aria-hidden': 'true' }, initial),
    el('span', {}, el('span', { class: 'name' }, title), badge, el('span', { class: 'hint' }, line)));
}

export const initialOf = (uri) => (uri ? [...shortName(uri).replace('*@', '@')][0].toUpperCase() : '?');

export const badge = (text, tone = '') => el('span', { class: `badge ${tone}` }, text);

/** The name by which the map labels and colours somebody. */
export const mapName = (uri) => uri?.replace('sip:*@', '') ?? 'anonymous';

export const rowClass = (name, way) => `${colourOf(mapName(name))}${isChosen(name, way) ? ' chosen' : ''}`;

let toastTimer;

export function tell(text, failed = false) {
  show(byId('toast'), text);
  byId('toast').className = failed ? 'failed' : '';
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => show(byId('toast')), failed ? FAILURE_TOAST_MS : TOAST_MS);
}

let busy = false;

/** Runs one action at a time, so that a double tap does it once, and tells of a failure. */
export async function act(action, fail = ({ message }) => tell(message, true)) {
  if (!busy) {
    busy = true;
    await action().catch(fail).finally(() => (busy = false));
  }
}
