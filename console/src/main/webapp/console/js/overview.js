// The load and health of all nodes. The curves are of what the page has seen since it was opened.

import { Poll, call, connection } from './api.js';
import { byId, el, facts, show } from './dom.js';
import { count, duration, number } from './words.js';

const INTERVAL_MS = 2000;
const KEPT_SAMPLES = 61;
const ROLES = { ls: 'Location Server', rls: 'Resource List Server', hsa: 'Home Subscription Agent' };
const STEPS = { qos: 'QoS', rate: 'rate limit' };

const poll = new Poll(INTERVAL_MS, () => call('GET', 'overview'), add,
  (problem) => show(byId('figures'), el('p', { class: 'problem' }, problem.message)));
let samples = [];

export const open = () => poll.restart();
export const close = () => poll.stop();

connection.addEventListener('unreachable', () => {
  const line = document.querySelector('.health');
  if (line) {
    show(line, el('span', { class: 'badge bad' }, 'No answer'), 'These figures are from before that.');
  }
});

function add(sample) {
  const last = samples.at(-1);
  const unbroken = last && identity(last) === identity(sample) && elapsedMs(last, sample) < 10 * INTERVAL_MS;
  samples = [...(unbroken ? samples : []), sample].slice(-KEPT_SAMPLES);
  show(byId('figures'),
    health(sample),
    el('div', { class: 'tiles' },
      tile('Target URIs', samples.map(total('locsip_targets'))),
      tile('Subscriptions', samples.map(total('locsip_subscriptions'))),
      tile('NOTIFYs a second', rates(total('locsip_notifications_total')), 1),
      tile('Held back a second', rates(total('locsip_held_total')), 1)),
    sample.others.length > 0 && nodeTable(sample),
    el('div', { class: 'pair' }, outcomes(sample), node(sample)),
    allMetrics(sample));
}

const elapsedMs = (from, to) => Date.parse(to.time) - Date.parse(from.time);

const nodes = (sample) => [sample, ...sample.others].sort((a, b) => a.name.localeCompare(b.name));

/** Counters can be compared only between samples of the same processes. */
const identity = (sample) => nodes(sample).map(({ name, started }) => `${name} ${started}`).join();

/** One node's sum of the series of that name whose labels hold that text. */
const own = ({ metrics }, name, label = '') => Object.entries(metrics)
  .filter(([key]) => key.split('{')[0] === name && key.includes(label))
  .reduce((sum, [, value]) => sum + value, 0);

const total = (name, label) => (sample) => nodes(sample).reduce((sum, each) => sum + own(each, name, label), 0);

const rates = (counter) => samples.slice(1).map((sample, i) =>
  (1000 * (counter(sample) - counter(samples[i]))) / Math.max(1, elapsedMs(samples[i], sample)));

function health({ ready, started, time, others, complete }) {
  const uptime = duration(Date.parse(time) - Date.parse(started));
  const serving = others.length ? `${count(others.length + 1, 'node')}. This one is up for ${uptime}` : `Up for ${uptime}`;
  return el('p', { class: 'health' },
    el('span', { class: `badge ${ready ? 'good' : 'bad'}` }, ready ? 'Serving' : 'Not serving'),
    ready && !complete && el('span', { class: 'badge bad' }, 'A node is missing from these figures'),
    ready ? serving : 'This node is starting, or is cut off from its cluster. Its log says which.');
}

function nodeTable(sample) {
  const headings = ['Node', 'Shards', 'Target URIs', 'Subscriptions', 'Processor', 'Memory budget', 'Up for'];
  const percent = (share) => (Number.isFinite(share) ? `${number(100 * Math.min(1, share))}\u00a0%` : '–');
  const row = (each, i) => el('tr', { 'data-key': each.name },
    el('th', { scope: 'row' }, each.name, each === sample && ' (this one)'),
    [
      ...['store_shards_served', 'targets', 'subscriptions'].map((name) => number(own(each, `locsip_${name}`))),
      percent(rates((earlier) => nodes(earlier)[i].cpuMillis / 1000).at(-1) / each.processors),
      percent(own(each, 'locsip_memory_used_bytes') / own(each, 'locsip_memory_limit_bytes')),
      duration(Date.parse(sample.time) - Date.parse(each.started)),
    ].map((text) => el('td', {}, text)));
  return el('section', { id: 'nodes', class: 'card', tabindex: 0, 'aria-label': 'Nodes' },
    el('table', {},
      el('thead', {}, el('tr', {}, headings.map((text) => el('th', { scope: 'col' }, text)))),
      el('tbody', {}, nodes(sample).map(row))));
}

function tile(title, values, decimals = 0) {
  const latest = values.at(-1);
  return el('div', { class: 'tile card' },
    el('h2', {}, title),
    el('p', {}, latest === undefined ? '–' : number(latest, latest < 100 ? decimals : 0)),
    curve(values));
}

/** From zero, so that a small wobble looks small. */
function curve(values) {
  const top = Math.max(...values, 1) * 1.15;
  const points = (values.length === 1 ? [values[0], values[0]] : values)
    .map((value, i, all) => `${(100 * i) / (all.length - 1)},${100 - (98 * value) / top}`);
  return el('svg', { viewBox: '0 0 100 102', preserveAspectRatio: 'none', 'aria-hidden': 'true' },
    points.length > 0 && [
      el('path', { class: 'area', d: `M0,102 L${points.join(' ')} 100,102Z` }),
      el('path', { class: 'line', d: `M${points.join(' ')}` }),
    ]);
}

function outcomes(sample) {
  const steps = nodes(sample).flatMap(({ metrics }) => Object.keys(metrics))
    .flatMap((key) => key.match(/^locsip_held_total.*step="(.*?)"/)?.[1] ?? []);
  const held = [...new Set(steps)].map((step) =>
    [`Held by ${STEPS[step] ?? step}`, total('locsip_held_total', `step="${step}"`)(sample)]);
  const rows = [['Sent', total('locsip_notifications_total')(sample)], ...held.sort((a, b) => b[1] - a[1])];
  const most = Math.max(...rows.map(([, value]) => value), 1);
  return el('section', { class: 'card' },
    el('h2', {}, 'Notifications since the start'),
    el('dl', { class: 'bars' }, rows.map(([name, value]) => bar(name, value, most, number(value)))));
}

function node(sample) {
  const gigabytes = (bytes) => number(bytes / 2 ** 30, 2);
  const busy = rates((each) => each.cpuMillis / 1000).at(-1);
  const share = Math.min(1, (busy ?? 0) / sample.processors);
  const [used, limit] = ['used', 'limit'].map((name) => own(sample, `locsip_memory_${name}_bytes`));
  const cores = count(sample.processors, 'core');
  return el('section', { class: 'card' },
    el('h2', {}, 'This node'),
    el('dl', { class: 'bars' },
      bar('Processor', share, 1, busy === undefined ? cores : `${number(100 * share)}\u00a0% of ${cores}`),
      bar('Heap', sample.heapBytes, sample.maxHeapBytes,
        `${gigabytes(sample.heapBytes)} of ${gigabytes(sample.maxHeapBytes)}\u00a0GiB`),
      bar('Memory budget', used, limit,
        `${number((100 * used) / Math.max(1, limit))}\u00a0% of ${gigabytes(limit)}\u00a0GiB`)),
    el('dl', { class: 'facts' }, facts([
      ['Roles', sample.roles.map((role) => ROLES[role]).join(', ')],
      ['SIP port', String(sample.sipPort)],
      ['Rules from', sample.xcapRoot],
      ['Without a rule', sample.allowByDefault ? 'Watchers see everything' : 'Watchers are refused'],
    ])));
}

const bar = (name, value, max, text) => [
  el('dt', {}, name),
  el('dd', {}, el('progress', { value, max, 'aria-hidden': 'true' })),
  el('dd', {}, text),
];

function allMetrics({ metrics, others }) {
  return el('details', { class: 'card' },
    el('summary', {}, others.length ? 'All metrics of this node' : 'All metrics'),
    el('table', {}, Object.entries(metrics).map(([name, value]) =>
      el('tr', { 'data-key': name }, el('th', { scope: 'row' }, name), el('td', {}, number(value, 3))))));
}
