// This node's load and health. The curves are of what the page has seen since it was opened.

import { Poll, call } from './api.js';
import { byId, el, facts, show } from './dom.js';
import { count, duration, number } from './words.js';

const INTERVAL_MS = 2000;
const KEPT_SAMPLES = 61;
const ROLES = { ls: 'Location Server', rls: 'Resource List Server', hsa: 'Home Subscription Agent' };
const STEPS = { qos: 'QoS', rate: 'rate limit' };

const poll = new Poll(INTERVAL_MS, () => call('GET', 'overview'), add,
  (problem) => show(byId('figures'), el('p', { class: 'problem' }, problem.message)));
let samples = [];

export const start = () => poll.restart();
export const stop = () => poll.stop();

function add(sample) {
  const last = samples.at(-1);
  const unbroken = last?.started === sample.started && elapsedMs(last, sample) < 10 * INTERVAL_MS;
  samples = [...(unbroken ? samples : []), sample].slice(-KEPT_SAMPLES);
  show(byId('figures'),
    health(sample),
    el('div', { class: 'tiles' },
      tile('Targets', samples.map(total('locsip_targets'))),
      tile('Subscriptions', samples.map(total('locsip_subscriptions'))),
      tile('NOTIFYs a second', rates(total('locsip_notifications_total')), 1),
      tile('Held back a second', rates(total('locsip_held_total')), 1)),
    el('div', { class: 'pair' }, outcomes(sample), node(sample)),
    allMetrics(sample));
}

const elapsedMs = (from, to) => Date.parse(to.time) - Date.parse(from.time);

const series = (sample, name) => Object.entries(sample.metrics).filter(([key]) => key.split('{')[0] === name);

const total = (name) => (sample) => series(sample, name).reduce((sum, [, value]) => sum + value, 0);

const rates = (counter) => samples.slice(1).map((sample, i) =>
  (1000 * (counter(sample) - counter(samples[i]))) / Math.max(1, elapsedMs(samples[i], sample)));

function health({ ready, started, time }) {
  return el('p', { class: 'health' },
    el('span', { class: `badge ${ready ? 'good' : 'bad'}` }, ready ? 'Serving' : 'Not serving'),
    ready
      ? `Up for ${duration(Date.parse(time) - Date.parse(started))}`
      : 'This node is starting, or is cut off from its cluster. Its log says which.');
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
  const held = series(sample, 'locsip_held_total').map(([key, value]) => {
    const step = key.match(/step="(.*?)"/)[1];
    return [`Held by ${STEPS[step] ?? step}`, value];
  });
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
  const [used, limit] = ['used', 'limit'].map((name) => total(`locsip_memory_${name}_bytes`)(sample));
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

function allMetrics({ metrics }) {
  return el('details', { class: 'card' },
    el('summary', {}, 'All metrics'),
    el('table', {}, Object.entries(metrics).map(([name, value]) =>
      el('tr', { 'data-key': name }, el('th', { scope: 'row' }, name), el('td', {}, number(value, 3))))));
}
