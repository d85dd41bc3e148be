// The Trace tab: each request, decision and delivery for one Target or watcher, live.

import { Poll, call, path } from './api.js';
import { byId, el, show } from './dom.js';
import { shortName } from './words.js';

const MAX_LINES = 500;
const TIME = new Intl.DateTimeFormat(undefined,
  { hour: '2-digit', minute: '2-digit', second: '2-digit', fractionalSecondDigits: 3, hourCycle: 'h23' });

const poll = new Poll(500, load, add, ({ message }) => show(byId('trace-problem'), message));
const coordinates = byId('trace-coordinates');
let user;
let cursor;
let running = false;

/** Offers a trace of that user. One that is running goes on while other tabs are shown. */
export function open(uri) {
  user = uri;
}

/** The server ends a trace once it is no longer read. */
export function clear() {
  setRunning(false);
  coordinates.checked = false;
  empty();
}

function empty() {
  ['trace-lines', 'trace-problem', 'trace-cut'].forEach((id) => show(byId(id)));
}

function setRunning(wanted) {
  running = wanted;
  cursor = '';
  show(byId('trace-run'), running ? 'Stop' : 'Start trace');
  byId('trace-run').classList.toggle('primary', !running);
  if (running) {
    poll.restart();
  } else {
    poll.stop();
  }
}

function load() {
  return call('GET', path`targets/${user}/trace?coordinates=${coordinates.checked}&after=${cursor}`);
}

function add(page) {
  cursor = page.cursor;
  const list = byId('trace-lines');
  show(byId('trace-problem'));
  page.lines.forEach((line) => list.prepend(row(line)));
  while (list.childElementCount > MAX_LINES) {
    list.lastChild.remove();
    show(byId('trace-cut'), `Older lines are dropped. Only the last ${MAX_LINES} are kept here.`);
  }
}

function row({ time, kind, target, watcher, callId, text }) {
  const names = [watcher?.split('|').map(shortName).join(', '), target && shortName(target)];
  const who = names.filter(Boolean).join(' → ');
  return el('li', { 'data-kind': kind },
    el('div', { class: 'hint' },
      el('time', { datetime: time }, TIME.format(new Date(time))),
      el('span', { class: 'badge' }, kind)),
    el('p', {}, text),
    who !== '' && el('p', { class: 'hint' }, who),
    callId && el('p', { class: 'hint call-id', title: 'Call-ID' }, callId));
}

byId('trace-run').onclick = () => setRunning(!running);

coordinates.onchange = () => {
  // Lines with coordinates must not stay on the screen once they are switched off.
  if (!coordinates.checked) {
    empty();
  }
  setRunning(running);
};
