// One Target, live: its fix here, and beside it the map, its watchers and its rules.

import { Poll, call, path } from './api.js';
import { byId, command, el, facts, show } from './dom.js';
import * as map from './map.js';
import { adjust } from './route.js';
import * as rules from './rules.js';
import * as trace from './trace.js';
import * as watchers from './watchers.js';
import * as words from './words.js';

const TABS = ['watchers', 'rules', 'trace'];

const poll = new Poll(1000, load, showTarget, showProblem);
let shown = {};
let loaded;

/** Shows the route's `target`, with the view of its `watcher` and its `tab`. */
export function open(route) {
  const before = shown;
  shown = route;
  if (route.target !== before.target) {
    clear();
  }
  const tab = TABS.includes(route.tab) ? route.tab : 'watchers';
  for (const each of TABS) {
    byId(each).hidden = each !== tab;
    byId(`${each}-tab`).ariaSelected = each === tab;
    byId(`${each}-tab`).tabIndex = each === tab ? 0 : -1;
  }
  if (tab === 'rules') {
    rules.open(route.target, route.watcher);
  }
  trace.open(route.target);
  poll.restart();
}

export function close() {
  trace.clear();
  shown = {};
  poll.stop();
}

/** Nothing of one Target may stand under another's name. */
function clear() {
  loaded = undefined;
  show(byId('target-title'), words.shortName(shown.target));
  show(byId('target-status'), 'Loading…');
  ['target-problem', 'facts', 'map-note'].forEach((id) => show(byId(id)));
  watchers.clear();
  rules.clear();
  trace.clear();
  map.clear();
}

async function load() {
  const { target, watcher, subscription: id } = shown;
  const report = await call('GET', path`targets/${target}`);
  // Two of one watcher's subscriptions may see different things, as when one is an emergency.
  const theirs = report.subscriptions.filter((each) => words.watcherName(each.watcher) === watcher);
  const subscription = theirs.find((each) => each.id === id) ?? theirs[0];
  const preview = watcher && !subscription
    ? await call('GET', path`targets/${target}/preview?watcher=${watcher}`).catch((problem) => ({ problem }))
    : undefined;
  const sees = subscription?.sees ?? preview;
  return { report, chosen: watcher && { name: watcher, id: subscription?.id, sees, preview } };
}

function showTarget(latest) {
  loaded = latest;
  const { report, chosen } = loaded;
  show(byId('target-title'), words.shortName(report.target));
  const { fix, alias } = report;
  show(byId('target-problem'));
  show(byId('target-status'),
    fix ? `Located ${words.ago(fix.time)}` : 'No location',
    alias && ` · also ${words.shortName(alias)}`);
  show(byId('facts'), fix && facts(details(fix)));
  const matching = watchers.update(report, chosen, () => loaded && showTarget(loaded), () => poll.restart());
  const drawn = map.draw(fix, matching, chosen);
  show(byId('map-note'), !fix?.shape && el('div', { class: drawn ? 'card' : 'card alone' }, unmapped(report)));
}

function showProblem({ message }) {
  show(byId('target-status'), 'What is shown may be out of date');
  show(byId('target-problem'), message);
}

function details(fix) {
  const altitude = fix.centroid?.altitude;
  const vertical = fix.verticalUncertainty ? ` ± ${words.distance(fix.verticalUncertainty)}` : '';
  return [
    ['Position', fix.shape && words.coordinates(fix.centroid)],
    ['Uncertainty', fix.shape && words.uncertainty(fix)],
    ['Altitude', altitude !== undefined && `${words.number(altitude)}\u00a0m${vertical}`],
    ['Motion', words.capitalized(words.motion(fix))],
    ['Address', fix.address && words.capitalized(words.address(fix.address))],
    ['Source', [fix.method, fix.device].filter(Boolean).join(', ')],
  ];
}

function unmapped({ target, fix }) {
  if (fix) {
    return [
      el('h2', {}, fix.address ? words.capitalized(words.address(fix.address)) : 'Only motion is known'),
      el('p', { class: 'hint' }, 'This fix has no coordinates, so there is nothing to draw.'),
    ];
  }
  return [
    el('h2', {}, 'No location'),
    el('p', { class: 'hint' }, 'Nothing is published for this Target, or it has expired. To try one:'),
    command('bin/locsip', 'publish', target, '--at=48.2082,16.3738'),
  ];
}

for (const [index, tab] of TABS.entries()) {
  const button = byId(`${tab}-tab`);
  button.onclick = () => adjust({ tab: tab !== 'watchers' && tab });
  button.onkeydown = (event) => {
    if (event.key === 'ArrowLeft' || event.key === 'ArrowRight') {
      const other = byId(`${TABS.at((index + (event.key === 'ArrowLeft' ? -1 : 1)) % TABS.length)}-tab`);
      other.focus();
      other.click();
    }
  };
}
