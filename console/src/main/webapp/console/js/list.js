// The searchable, paged list of all nodes' Targets. It shows when, and never where.

import { Poll, call, path } from './api.js';
import { byId, command, el, onSubmit, show } from './dom.js';
import { link } from './route.js';
import { ageMs, ago, count, number, shortName } from './words.js';

const PAGE_ROWS = 50;
const INTERVAL_MS = 3000;
const TYPING_MS = 150;
const FRESH_MS = 5 * 60_000;

const search = byId('search');
const poll = new Poll(INTERVAL_MS, load, showPage, (problem) => show(byId('rows'), note(problem.message)));

/** For each page that is known to exist, the last Target of the page before it. */
let cursors = [''];

/** The page that is wanted. On a slow link, another may still be shown. */
let index = 0;
let page;
let current;
let typing;

/** The search that Enter was pressed for, until its answer has come. */
let entered;

export const start = () => poll.restart();

/** Marks the Target that is open. */
export function mark(target) {
  current = target;
  if (page) {
    showRows();
  }
}

async function load() {
  const text = search.value.trim();
  const after = cursors[index];
  const asked = performance.now();
  const loaded = await call('GET', path`targets?search=${text}&after=${after}&limit=${PAGE_ROWS}`);
  // A page costs the server a pass over all Targets, so a long list is refreshed less often.
  poll.intervalMs = Math.min(10 * INTERVAL_MS, Math.max(INTERVAL_MS, 20 * (performance.now() - asked)));
  return { text, ...loaded };
}

function showPage(loaded) {
  page = loaded;
  const { rows, matches, more, complete } = page;
  cursors = [...cursors.slice(0, index + 1), ...(more ? [rows.at(-1).target] : [])];
  showRows();
  const paged = cursors.length > 1;
  show(byId('matches'), count(matches, 'Target'), paged && ` · page ${number(index + 1)}`,
    !complete && ' · a node is missing');
  byId('previous').hidden = byId('next').hidden = !paged;
  offerPages();
  if (entered === page.text) {
    entered = undefined;
    openMatch(page);
  }
}

function offerPages() {
  // Unlike `disabled`, this leaves the focus on the button.
  byId('previous').ariaDisabled = index === 0;
  byId('next').ariaDisabled = index + 1 >= cursors.length;
}

function showRows() {
  const { rows, text } = page;
  const other = isName(text) && text.includes('@') && !rows.some(isNamed(text));
  show(byId('rows'), rows.length ? [rows.map(row), other && note(opener(text))] : nothing(text));
}

const isNamed = (text) => ({ target, alias }) => [target, alias].some((uri) => uri && shortName(uri) === shortName(text));

const opener = (text) => el('a', { href: link({ target: text }) }, `Open ${text}`);

function row({ target, alias, located, subscriptions }) {
  const state = !located ? 'unknown' : ageMs(located) < FRESH_MS ? 'fresh' : 'old';
  return el('li', { 'data-key': target },
    el('a', { href: link({ target }), title: target, 'aria-current': current && isNamed(current)({ target, alias }) && 'page' },
      el('span', { class: `dot ${state}` }),
      el('span', { class: 'name' }, shortName(target)),
      alias && el('span', { class: 'hint' }, shortName(alias)),
      el('span', { class: 'hint' },
        located ? ago(located) : 'no location',
        subscriptions > 0 && ` · ${count(subscriptions, 'watcher')}`)));
}

function nothing(text) {
  if (index > 0) {
    return note('The Targets of this page are gone. Go back a page.');
  }
  if (!text) {
    return note('No Target has a location or a watcher yet. Publish one:',
      command('bin/locsip', 'publish', 'sip:alice@example.com', '--at=48.2082,16.3738'));
  }
  return note('No Target matches. ', isName(text) ? opener(text) : 'Type a whole name to open any Target.');
}

const note = (...children) => el('li', { class: 'empty' }, children);

const isName = (text) => /.@.|^(tel:)?\+\d/.test(text);

function turnTo(wanted) {
  if (wanted >= 0 && wanted < cursors.length) {
    index = wanted;
    byId('rows').scrollTop = 0;
    offerPages();
    poll.restart();
  }
}

byId('next').onclick = () => turnTo(index + 1);
byId('previous').onclick = () => turnTo(index - 1);

function searchAnew() {
  clearTimeout(typing);
  cursors = [''];
  turnTo(0);
}

search.oninput = () => {
  entered = undefined;
  clearTimeout(typing);
  typing = setTimeout(searchAnew, TYPING_MS);
};

onSubmit(byId('search-form'), () => {
  entered = search.value.trim();
  searchAnew();
});

/** Opens the one Target that the text can mean. Otherwise the operator chooses. */
function openMatch({ rows, matches, text }) {
  const match = matches === 1 ? rows[0] : rows.find(isNamed(text));
  if (match) {
    location.hash = link({ target: match.target });
  } else {
    byId('rows').querySelector('a')?.focus();
  }
}

byId('list').onkeydown = (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const stops = [search, ...byId('rows').querySelectorAll('a')];
  if (step && stops.includes(event.target)) {
    event.preventDefault();
    stops[stops.indexOf(event.target) + step]?.focus();
  }
};

addEventListener('keydown', (event) => {
  if (event.key === '/' && !event.target.matches('input, select')) {
    event.preventDefault();
    search.select();
    search.focus();
  }
});
