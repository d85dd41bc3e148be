// Who watches now and who looked lately, and on the map what the chosen one sees.

import { colourOf } from '../console/js/colours.js';
import { byId, el, show } from '../console/js/dom.js';
import * as map from '../console/js/map.js';
import { address, ago, capitalized, count, distance } from '../console/js/words.js';
import * as editor from './editor.js';
import { badge, choose, initialOf, isChosen, mapName, nameOf, person, refresh, rowClass, state } from './page.js';
import { block } from './sharing.js';

const WAYS = { list: 'by a list', application: 'application' };

export function render() {
  const { live, looks } = state;
  if (live) {
    show(byId('watchers'), live.watchers.length
      ? live.watchers.map(watcherRow)
      : el('li', { class: 'empty' }, 'Nobody is watching you.'));
    drawChosen(live);
  }
  if (live && looks) {
    show(byId('looks'), looks.length
      ? looks.map(lookRow)
      : el('li', { class: 'empty' }, 'Nobody has asked for your location lately.'));
  }
}

const isMe = (name) => state.live.uris.includes(name);
const title = (name) => (isMe(name) ? 'You, or a link of yours' : nameOf(name));
const mayChange = (name) => name && !isMe(name) && state.sharing?.editable;

function row(name, way, mark, line) {
  const toggle = () => (isChosen(name, way) ? refresh({ chosen: undefined }) : choose(name, way));
  return el('li', { 'data-key': `${name} ${way}`, class: rowClass(name, way) },
    person({ initial: initialOf(name), title: title(name), badge: mark, line, onclick: (name || way) && toggle }),
    mayChange(name)
      && el('button', { class: 'quiet', 'aria-label': `Change what ${nameOf(name)} sees`, onclick: () => editor.open(name) }, 'Change'));
}

const watcherRow = ({ name, way, sees }) => row(name, way, WAYS[way] && badge(WAYS[way]), capitalized(sight(sees)));

function lookRow({ name, operator, last, admitted, refused, emergency }) {
  if (operator) {
    const line = `${capitalized(ago(last))} · opened your location in the console`;
    return el('li', {}, person({ initial: '…', title: "This server's operators", line }));
  }
  const outcomes = [
    emergency > 0 && count(emergency, 'emergency request'),
    admitted > 0 && `let in ${times(admitted)}`,
    refused > 0 && `refused ${times(refused)}`,
  ].filter(Boolean);
  return row(name, undefined, emergency > 0 && badge('emergency', 'warn'), `${capitalized(ago(last))} · ${outcomes.join(', ')}`);
}

const times = (n) => ({ 1: 'once', 2: 'twice' })[n] ?? count(n, 'time');

/** Such as "sees you to within 2 km". */
function sight({ admitted, view }) {
  if (!admitted) {
    return 'may not see you';
  } else if (!view) {
    return 'sees nothing right now';
  } else if (view.shape && JSON.stringify(view.shape) === JSON.stringify(state.live.fix?.shape)) {
    return 'sees your exact location';
  }
  const parts = [view.shape && `you to within ${distance(view.uncertainty)}`, view.address && address(view.address)];
  return `sees ${parts.filter(Boolean).join(', and ') || 'how you move'}`;
}

function drawChosen({ fix, watchers }) {
  const { name, way } = state.chosen ?? {};
  const sees = state.chosen && (watchers.find((each) => each.name === name && each.way === way)?.sees ?? state.preview);
  map.draw(fix, [], sees && { name: mapName(name), sees });
  show(byId('map-note'), !fix?.shape && el('div', { class: 'card' },
    el('h2', {}, fix?.address ? capitalized(address(fix.address)) : 'Your location is unknown'),
    el('p', { class: 'hint' }, fix
      ? 'It has no coordinates, so there is nothing to draw.'
      : el('a', { href: '#tab=more' }, 'Set up a tracker app'))));
  show(byId('chosen'), sees && el('div', { class: colourOf(mapName(name)) },
    el('p', {}, el('strong', {}, title(name)), ` ${sight(sees)}`),
    sees.admitted && mayChange(name) && el('button', { id: 'block', onclick: () => block(name) }, 'Block'),
    el('button', { class: 'quiet close', 'aria-label': 'Close', onclick: () => refresh({ chosen: undefined }) }, '×')));
}
