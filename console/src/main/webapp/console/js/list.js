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

/** The last Target of each page before this one. */
let pagesBefore = [];
let page;
let current;
let typing;

export const start = () => poll.restart();

/** Marks the Target that is open. */
export function mark(target) {
  current = target;
  if (page) {
    showPage(page);
  }
}

async function load() {
  const text = search.value.trim();
  const after = pagesBefore.at(-1) ?? '';
  const asked = performance.now();
  const loaded = await call('GET', path`targets?search=${text}&after=${after}&limit=${PAGE_ROWS}`);
  // A page costs the server a pass over all Targets, so a long list is refreshed less often.
  poll.intervalMs = Math.min(10 * INTERVAL_MS, Math.max(INTERVAL_MS, 20 * (performance.now() - asked)));
  return { text, ...loaded };
}

function showPage(loaded) {
  page = loaded;
  const { rows, matches, more, text, complete } = page;
  show(byId('rows'), rows.length ? rows.map(row) : nothing(text));
  const paged = more || pagesBefore.length > 0;
  show(byId('matches'), count(matches, 'Target'), paged && ` · page ${number(pagesBefore.length + 1)}`,
    !complete && ' · a node is missing');
  byId('previous').hidden = byId('next').hidden = !paged;
  // Unlike `disabled`, this leaves the focus on the button.
  byId('previous').ariaDisabled = pagesBefore.length === 0;
  byId('next').ariaDisabled = !more;
}

function row({ target, located, subscriptions }) {
  const state = !located ? 'unknown' : ageMs(located) < FRESH_MS ? 'fresh' : 'old';
  return el('li', { 'data-key': target },
    el('a', { href: link({ target }), title: target, 'aria-current': target === current && 'page' },
      el('span', { class: `dot ${state}` }),
      el('span', { class: 'name' }, shortName(target)),
      el('span', { class: 'hint' },
        located ? ago(located) : 'no location',
        subscriptions > 0 && ` · ${count(subscriptions, 'watcher')}`)));
}

function nothing(text) {
  if (pagesBefore.length) {
    return note('The Targets of this page are gone. Go back a page.');
  }
  if (!text) {
    return note('No Target has a location or a watcher yet. Publish one:',
      command('bin/locsip', 'publish', 'sip:alice@example.com', '--at=48.2082,16.3738'));
  }
  return note('No Target matches. ', isName(text)
    ? el('a', { href: link({ target: text }) }, `Open ${text}`)
    : 'Type a whole name to open any Target.');
}

const note = (...children) => el('li', { class: 'empty' }, children);

const isName = (text) => /.@.|^(tel:)?\+\d/.test(text);

function turnTo(pages) {
  pagesBefore = pages;
  byId('rows').scrollTop = 0;
  poll.restart();
}

byId('next').onclick = () => {
  const last = page.rows.at(-1)?.target;
  if (page.more && last !== pagesBefore.at(-1)) {
    turnTo([...pagesBefore, last]);
  }
};
byId('previous').onclick = () => turnTo(pagesBefore.slice(0, -1));

search.oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(() => turnTo([]), TYPING_MS);
};

onSubmit(byId('search-form'), () => {
  const text = search.value.trim();
  const only = page?.text === text && page.matches === 1 && page.rows[0]?.target;
  if (only || isName(text)) {
    location.hash = link({ target: only || text });
  }
});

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
