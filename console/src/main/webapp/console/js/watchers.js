// A Target's subscriptions, each with its last decision, and the preview for any other watcher.

import { call, path } from './api.js';
import { byId, command, confirmed, el, facts, onSubmit, show } from './dom.js';
import { adjust } from './route.js';
import { ageMs, ago, capitalized, count, duration, shortName, sight } from './words.js';

const MAX_LISTED = 25;
const SEARCHABLE_FROM = 8;
const COLOURS = 6;

/** The tokens of Locsip-Reason that do not speak for themselves. */
const REASONS = {
  subscribe: 'the answer to its SUBSCRIBE',
  update: 'a new location',
  enter: 'entered a fence',
  exit: 'left a fence',
  moved: 'moved far enough',
  qos: 'a better fix',
  periodic: 'due by its rate',
};

const search = byId('watcher-search');

/** Each watcher keeps a colour for as long as the Target is open. */
const colours = new Map();
let endProblem;
let previewed;

export const nameOf = ({ watcher }) => watcher.identities.toSorted()[0] ?? 'anonymous';

export function colourOf(name) {
  if (!colours.has(name)) {
    colours.set(name, `colour-${colours.size % COLOURS}`);
  }
  return colours.get(name);
}

export function clear() {
  colours.clear();
  endProblem = undefined;
  search.value = byId('preview-watcher').value = '';
  search.hidden = true;
  show(byId('watchers-tab'), 'Watchers');
  show(byId('subscriptions'));
  show(byId('preview'));
}

/** Shows the subscriptions, and returns those that match the search. */
export function update({ target, subscriptions }, chosen, refresh) {
  const text = search.value.trim().toLowerCase();
  const matching = subscriptions
    .filter(({ watcher }) => (watcher.identities.join(' ') || 'anonymous').toLowerCase().includes(text))
    .sort((a, b) => nameOf(a).localeCompare(nameOf(b), 'en', { numeric: true }) || a.id.localeCompare(b.id));
  const listed = matching.filter((each, i) => i < MAX_LISTED || each.id === chosen?.id);
  search.hidden = subscriptions.length < SEARCHABLE_FROM && !text;
  search.oninput = refresh;
  show(byId('watchers-tab'), 'Watchers', el('span', { class: 'number' }, String(subscriptions.length)));
  show(byId('subscriptions'),
    endProblem?.target === target && el('li', { class: 'problem', role: 'alert' }, endProblem.message),
    listed.map((each) => card(each, chosen, () => end(target, each).then(refresh))),
    subscriptions.length === 0
      ? el('li', { class: 'empty' }, 'Nobody watches this Target. Allow somebody under Rules, then:',
        command('bin/locsip', 'watch', target, '--as', 'sip:bob@example.com'))
      : listed.length < subscriptions.length
        && el('li', { class: 'empty' }, `${listed.length} of ${count(subscriptions.length, 'subscription')} shown.`));
  show(byId('preview'), chosen?.preview && preview(chosen));
  if (chosen?.preview && chosen.name !== previewed) {
    byId('preview').scrollIntoView({ block: 'nearest' });
  }
  previewed = chosen?.preview && chosen.name;
  return matching;
}

function card(subscription, chosen, onEnd) {
  const { id, watcher, list, expires, emergency, encrypted, fences, sees, decided, notified, reasons } = subscription;
  const name = nameOf(subscription);
  const isChosen = id === chosen?.id;
  const marks = [emergency && 'emergency', encrypted && 'encrypted', watcher.anonymous && 'anonymous'];
  return el('li', { 'data-key': id, class: `subscription ${colourOf(name)}${isChosen ? ' chosen' : ''}` },
    el('div', { class: 'row' },
      who(name),
      el('button', {
        class: 'quiet',
        'aria-label': `View as ${shortName(name)}`,
        'aria-pressed': String(isChosen),
        onclick: () => adjust({ watcher: !isChosen && name, subscription: !isChosen && id }),
      }, 'View'),
      el('button', {
        class: 'quiet',
        'aria-label': `End the subscription of ${shortName(name)}`,
        onclick: onEnd,
      }, 'End')),
    decision(subscription.decision, decided),
    el('dl', { class: 'facts' }, facts([
      ['Told', notified && !subscription.decision.startsWith('sent') && `${capitalized(ago(notified))}: ${why(reasons)}`],
      ['Sees', sight(sees)],
      ['Fences', capitalized([...new Set(fences.map(side))].join(', '))],
      ['Through', list],
      ['Is', capitalized(marks.filter(Boolean).join(', '))],
      ['Also', isChosen && watcher.identities.filter((each) => each !== name).map(shortName).join(', ')],
      ['By rule', isChosen && deciders(sees)],
      ['Expires', isChosen && `In ${duration(-ageMs(expires))}`],
    ])));
}

const who = (name) => el('span', { class: 'who' }, el('span', { class: 'dot' }), shortName(name));

/** A decision reads "held: moved 40 m of 300". Its first word becomes a badge. */
function decision(text, decided) {
  const [, verdict, reason] = text.match(/^(\w+): (.*)$/s) ?? [text, undefined, text];
  return el('p', { class: 'decision' },
    verdict && el('span', { class: `badge ${verdict === 'sent' ? 'good' : ''}` }, verdict),
    el('span', { class: 'reason' }, verdict === 'sent' ? why(reason.split(', ')) : reason),
    el('time', { class: 'hint', datetime: decided }, ago(decided)));
}

const why = (reasons) => reasons.map((reason) => REASONS[reason] ?? reason).join(', ');

const side = (fence) => (fence.side === 'undecided' ? `undecided on ${fence.name}` : `${fence.side} ${fence.name}`);

const deciders = ({ ruleIds }) => ruleIds.join(', ') || "None of the Target's own";

function preview({ name, sees }) {
  return el('div', { class: `subscription chosen ${colourOf(name)}` },
    el('div', { class: 'row' },
      who(name),
      el('button', { class: 'quiet', onclick: () => adjust({ watcher: false, subscription: false }) }, 'Close')),
    sees.problem
      ? el('p', { class: 'problem' }, sees.problem.message)
      : el('dl', { class: 'facts' }, facts([['Sees', sight(sees)], ['By rule', deciders(sees)]])));
}

async function end(target, subscription) {
  const title = `End the subscription of ${shortName(nameOf(subscription))}?`;
  const text = 'The watcher is told, and may subscribe again. To keep them out, block them under Rules.';
  if (await confirmed(title, text, 'End subscription')) {
    endProblem = await call('DELETE', path`targets/${target}/subscriptions/${subscription.id}`)
      .then(() => undefined, (problem) => (problem.status === 404 ? undefined : { target, message: problem.message }));
    byId('watchers-tab').focus();
  }
}

onSubmit(byId('preview-form'), () =>
  adjust({ watcher: byId('preview-watcher').value.trim(), subscription: false }));
