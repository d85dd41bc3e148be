// The pages that are one table each: backlogs, applications and fence collections.

import { Poll, call } from './api.js';
import * as collection from './collection.js';
import { byId, command, el, facts, show } from './dom.js';
import { link } from './route.js';
import { ageMs, ago, capitalized, count, duration, isFeed, number, shortName, watcherName } from './words.js';

const INTERVAL_MS = 3000;

export const PAGES = new Map([
  ['backlogs', { title: 'Backlogs', about: 'Watchers and applications that have yet to take their notifications.', build: backlogs }],
  ['applications', { title: 'Applications', about: 'The programs that use the HTTP API, and their subscriptions.', build: applications }],
  ['collections', { title: 'Fence collections', about: 'Fences that are stored once, for all subscriptions of their watcher.', build: collections }],
]);

const poll = new Poll(INTERVAL_MS, () => call('GET', shown),
  (answer) => show(byId('page-body'), PAGES.get(shown).build(answer)),
  (problem) => show(byId('page-body'), el('p', { class: 'problem' }, problem.message)));
let shown;

/** Shows the route's `page`. */
export function open(wanted) {
  const name = wanted.page;
  if (name === 'collections' && wanted.collection) {
    collection.open(wanted);
  } else {
    collection.close();
  }
  if (name !== shown) {
    show(byId('page-title'), PAGES.get(name).title);
    show(byId('page-about'), PAGES.get(name).about);
    show(byId('page-body'));
  }
  shown = name;
  poll.restart();
}

export function close() {
  collection.close();
  shown = undefined;
  poll.stop();
}

/** On a phone each row becomes a block, whose cells are named by `data-label`. */
const table = (headings, rows) => el('table', { class: 'records' },
  el('thead', {}, el('tr', {}, headings.map((text) => el('th', { scope: 'col' }, text)))),
  el('tbody', {}, rows.map(([key, ...cells]) => el('tr', { 'data-key': key },
    cells.map((cell, i) => el('td', { 'data-label': headings[i] }, el('div', {}, cell)))))));

const card = (...children) => el('section', { class: 'card' }, children);

const empty = (...children) => el('p', { class: 'card empty' }, children);

const below = (text) => text && el('span', { class: 'hint below' }, text);

function backlogs({ rows, more, complete }) {
  const row = ({ watcher, waiting, sip, application, feed }) => [
    feed?.id ?? `${watcher.identities} ${sip.list}`,
    [shortName(watcherName(watcher)), below(feed ? `${application}, ${delivery(feed)}` : route(sip))],
    feed ? count(feed.targets, 'Target') : [
      el('a', { href: link({ target: sip.target, watcher: watcherName(watcher) }) }, shortName(sip.target)),
      below(sip.subscriptions > 1 && `and ${count(sip.subscriptions - 1, 'more subscription')}`),
    ],
    number(waiting.notifications),
    el('time', { datetime: waiting.since }, duration(ageMs(waiting.since))),
    capitalized(waiting.cause),
  ];
  return [
    !complete && el('p', { class: 'problem' }, 'A node does not answer, so some may be missing.'),
    rows.length
      ? card(table(['Watcher', 'Watches', 'Waiting', 'For', 'Cause'], rows.map(row)))
      : complete && empty('Nobody is behind.'),
    more && el('p', { class: 'hint' }, `These are the ${number(rows.length)} that have waited longest.`),
  ];
}

function route({ list }) {
  if (isFeed(list)) {
    return 'HTTP';
  }
  return list ? `SIP, list ${shortName(list)}` : 'SIP';
}

function delivery({ webhook, camara }) {
  return webhook ? `${camara ? 'CAMARA ' : ''}webhook at ${webhook}` : 'read over HTTP';
}

function applications({ rows }) {
  return rows.length ? rows.map(application) : empty('There is no application yet. Make one on the server:',
    command('bin/locsip', 'apps', 'add', 'fleet', '--as', 'fleet@example.com'));
}

function application({ name, watcher, domains, sinks, issued, subscriptions }) {
  const row = (feed) => [
    feed.id,
    [el('code', {}, feed.id), below(delivery(feed))],
    [number(feed.targets), below(feed.refused > 0 && `${number(feed.refused)} dropped`)],
    feed.collection ? collectionLink(feed.collection, watcher) : '–',
    feed.waiting
      ? el('span', { class: 'badge warn' }, `${count(feed.waiting.notifications, 'event')} for ${duration(ageMs(feed.waiting.since))}`)
      : 'Nothing',
    expiry(feed.expires),
  ];
  return el('section', { class: 'card application', 'data-key': name },
    el('h2', {}, name),
    el('dl', { class: 'facts' }, facts([
      ['Watches as', shortName(watcher)],
      ['Publishes for', domains.join(', ')],
      ['Webhooks under', sinks.join(', ')],
      ['Token issued', capitalized(ago(issued))],
      ['Subscriptions', subscriptions?.length === 0 && 'None'],
    ])),
    !subscriptions && el('p', { class: 'problem' }, 'The node that has its subscriptions does not answer.'),
    subscriptions?.length > 0 && table(['Subscription', 'Targets', 'Collection', 'Waiting', 'Expires'], subscriptions.map(row)));
}

function expiry(time) {
  if (!time) {
    return 'Never';
  }
  return ageMs(time) < 0 ? `In ${duration(-ageMs(time))}` : 'Expired';
}

const collectionLink = (name, owner) => el('a', { href: link({ page: 'collections', collection: name, owner }) }, name);

function collections({ rows }) {
  return rows.length
    ? card(table(['Collection', 'Watcher', 'Fences'],
      rows.map(({ watcher, name, fences }) => [`${watcher} ${name}`, collectionLink(name, watcher), shortName(watcher), number(fences)])))
    : empty('There is no collection yet. Store one from a GeoJSON file:',
      command('bin/locsip', 'fences', 'put', 'sites', 'zones.geojson', '--as', 'fleet@example.com'));
}
