// A Target's subscriptions, each with its last decision, and the preview for any other watcher.

import { call, path } from './api.js';
import { colourOf, forgetColours } from './colours.js';
import { byId, choice, command, el, facts, onSubmit, show } from './dom.js';
import { adjust, link } from './route.js';
import * as rules from './rules.js';
import {
  ageMs, ago, capitalized, count, duration, isFeed, number, readable, shortName, sight, watcherName,
} from './words.js';

const PAGE_CARDS = 25;
const SEARCHABLE_FROM = 8;
const NAMED_FENCES = 6;
const TONES = { sent: 'good', waiting: 'warn', refused: 'bad' };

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

let endProblem;
let previewed;
let page = 0;

/** The subscription whose page was last turned to. */
let turnedTo;

const nameOf = ({ watcher }) => watcherName(watcher);

export function clear() {
  forgetColours();
  endProblem = turnedTo = undefined;
  page = 0;
  search.value = byId('preview-watcher').value = '';
  search.hidden = true;
  show(byId('watchers-tab'), 'Watchers');
  ['subscriptions', 'watcher-pages', 'preview'].forEach((id) => show(byId(id)));
}

/** Shows the subscriptions, and returns those that match the search. `redraw` has it called again. */
export function update(report, chosen, redraw, reload) {
  const { target, subscriptions } = report;
  const text = search.value.trim().normalize().toLowerCase();
  const matching = subscriptions.filter((each) => searchText(each).includes(text) || each.id === chosen?.id).sort(byName);
  const chosenAt = matching.findIndex(({ id }) => id === chosen?.id);
  const turns = chosenAt >= 0 && chosen.id !== turnedTo;
  turnedTo = chosen?.id;
  const lastPage = Math.max(0, Math.ceil(matching.length / PAGE_CARDS) - 1);
  page = turns ? Math.floor(chosenAt / PAGE_CARDS) : Math.min(page, lastPage);
  const turnTo = (wanted) => {
    page = Math.max(0, wanted);
    redraw();
  };
  search.hidden = subscriptions.length < SEARCHABLE_FROM && !text;
  search.oninput = () => turnTo(0);
  show(byId('watchers-tab'), 'Watchers', el('span', { class: 'number' }, String(subscriptions.length)));
  show(byId('watcher-pages'), (lastPage > 0 || text) && pager(matching.length, lastPage, turnTo));
  show(byId('subscriptions'),
    endProblem?.target === target && el('li', { class: 'problem', role: 'alert' }, endProblem.message),
    matching.slice(page * PAGE_CARDS, (page + 1) * PAGE_CARDS)
      .map((each) => card(each, report, chosen, () => end(target, each).then(reload))),
    subscriptions.length === 0
      && el('li', { class: 'empty' }, 'Nobody watches this Target. Allow somebody under Rules, then:',
        command('bin/locsip', 'watch', target, '--as', 'sip:bob@example.com')));
  show(byId('preview'), chosen?.preview && preview(chosen));
  if (turns && innerWidth >= 720) {
    byId('subscriptions').querySelector('.chosen').scrollIntoView({ block: 'nearest' });
  } else if (chosen?.preview && chosen.name !== previewed) {
    byId('preview').scrollIntoView({ block: 'nearest' });
  }
  previewed = chosen?.preview && chosen.name;
  return matching;
}

const searchText = ({ watcher, fences, collection, list }) => readable(
  [...watcher.identities, watcher.anonymous && 'anonymous', ...fences.map(({ name }) => name), collection, list]
    .filter(Boolean).join('\n')).normalize().toLowerCase();

const collator = new Intl.Collator('en', { numeric: true });

/** A collection's fences come and go, and so must not decide the order. */
const sortKey = (each) => `${nameOf(each)} ${each.collection ?? each.fences[0]?.name ?? ''}`;

const byName = (a, b) => collator.compare(sortKey(a), sortKey(b)) || a.id.localeCompare(b.id);

function pager(total, lastPage, turnTo) {
  const range = `${number(page * PAGE_CARDS + 1)}–${number(Math.min(total, (page + 1) * PAGE_CARDS))} of `;
  const button = (label, sign, wanted) => el('button', {
    class: 'quiet', 'aria-label': label, 'aria-disabled': String(wanted < 0 || wanted > lastPage), onclick: () => turnTo(wanted),
  }, sign);
  return [
    el('span', { class: 'hint' }, lastPage > 0 && range, count(total, 'subscription')),
    lastPage > 0 && [button('Previous watchers', '‹', page - 1), button('Next watchers', '›', page + 1)],
  ];
}

function card(subscription, report, chosen, onEnd) {
  const { id, watcher, list, expires, emergency, encrypted, sees, limit, waiting, notified, reasons } = subscription;
  const name = nameOf(subscription);
  const isChosen = id === chosen?.id;
  const marks = [emergency && 'emergency', encrypted && 'encrypted', watcher.anonymous && 'anonymous'];
  const toldSince = subscription.decision.split(';')[0] !== `sent: ${reasons.join(', ')}`;
  return el('li', { 'data-key': id, class: `subscription ${colourOf(name)}${isChosen ? ' chosen' : ''}` },
    el('div', { class: 'row' },
      who(name),
      el('button', {
        class: 'quiet',
        'aria-label': `View as ${shortName(name)}`,
        'aria-pressed': String(isChosen),
        onclick: () => {
          adjust({ watcher: !isChosen && name, subscription: !isChosen && id });
          byId('stage').scrollIntoView({ block: 'nearest' });
        },
      }, 'View'),
      el('button', {
        class: 'quiet',
        'aria-label': `End the subscription of ${shortName(name)}`,
        onclick: onEnd,
      }, 'End')),
    decision(subscription),
    el('dl', { class: 'facts' }, facts([
      ['Cause', capitalized(waiting?.cause ?? '')],
      ['Waiting', waiting?.notifications > 1 && count(waiting.notifications, 'notification')],
      ['Told', notified && toldSince && !isFeed(list) && `${capitalized(ago(notified))}: ${why(reasons)}`],
      ['Sees', limit ? limitedSight(subscription) : sight(sees)],
      ['May see', limit && isChosen && sight(sees)],
      ['Fences', fenceSides(subscription, isChosen)],
      ['Watches', subscription.target === report.alias && shortName(report.alias ?? '')],
      ['Through', isFeed(list) ? el('a', { href: link({ page: 'applications' }) }, 'An HTTP application') : list && shortName(list)],
      ['Is', capitalized(marks.filter(Boolean).join(', '))],
      ['Also', isChosen && watcher.identities.filter((each) => each !== name).map(shortName).join(', ')],
      ['By rule', isChosen && deciders(sees)],
      ['Expires', isChosen && !isFeed(list) && `In ${duration(-ageMs(expires))}`],
    ])));
}

const who = (name) => el('span', { class: 'who' }, el('span', { class: 'dot' }), shortName(name));

/** A decision reads "held: moved 40 m of 300", or "waiting: enter; its cause". Its first word becomes a badge. */
function decision({ decision: text, decided, waiting }) {
  const [, verdict, reason] = (waiting ? text.split(';')[0] : text).match(/^(\w+): (.*)$/s);
  const tokens = verdict === 'held' ? /^.*(?= waits for the \w+'s maximum rate$)/ : /^[^;]*/;
  return el('p', { class: 'decision' },
    el('time', { class: 'hint', datetime: decided }, verdict === 'waiting' ? `for ${duration(ageMs(decided))}` : ago(decided)),
    el('span', { class: `badge ${TONES[verdict] ?? ''}` }, verdict),
    ' ',
    el('span', { class: 'reason' }, reason.replace(tokens, (found) => why(found.split(', ')))));
}

function limitedSight({ sees, limit, decision: text }) {
  const received = sight({ ...sees, view: limit.view });
  return text.includes(limit.cause) ? received : `${received}: ${limit.cause}`;
}

const why = (reasons) => reasons.map((reason) => REASONS[reason] ?? reason).join(', ');

/** Of many fences, those that the Target is in come first. */
function fenceSides({ fences, collection }, all) {
  const sides = [...new Set(fences.toSorted((a, b) => (b.side === 'inside') - (a.side === 'inside')).map(side))];
  const named = all ? sides : sides.slice(0, NAMED_FENCES);
  const more = named.length < sides.length && `${sides.length - named.length} more`;
  return capitalized([collection && `collection ${collection}`, [...named, more].filter(Boolean).join(', ')]
    .filter(Boolean).join(': '));
}

function side({ name, side: which }) {
  const fence = /^\d+$/.test(name) ? `fence ${name}` : name;
  return which === 'undecided' ? `undecided on ${fence}` : `${which} ${fence}`;
}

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

function afterEnd({ list }) {
  if (isFeed(list)) {
    return 'The application is told. Its subscription to other Targets goes on, and may take this one back.';
  }
  return list
    ? `This Target is a member of the list ${shortName(list)}, so it is back when the watcher next refreshes that list.`
    : 'The watcher is told, and may subscribe again.';
}

async function end(target, subscription) {
  const name = nameOf(subscription);
  const [verb, block] = ['End subscription', name !== 'anonymous' && 'Block instead'];
  const text = `${afterEnd(subscription)} Only a block keeps the watcher out.`;
  const chosen = await choice(`End the subscription of ${shortName(name)}?`, text, verb, block);
  if (chosen === verb) {
    endProblem = await call('DELETE', path`targets/${target}/subscriptions/${subscription.id}`)
      .then(() => undefined, (problem) => (problem.status === 404 ? undefined : { target, message: problem.message }));
    byId('watchers-tab').focus();
  } else if (chosen === block) {
    adjust({ tab: 'rules', watcher: name, subscription: false });
    await rules.block(target, name);
  }
}

onSubmit(byId('preview-form'), () =>
  adjust({ watcher: byId('preview-watcher').value.trim(), subscription: false }));
