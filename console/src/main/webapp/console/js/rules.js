// A Target's rules in words, and the form for the common ones. The server edits the document.

import { call, path } from './api.js';
import { byId, confirmed, el, onSubmit, show } from './dom.js';
import { capitalized, readable, shortName } from './words.js';

const EFFECTS = {
  allow: ['allow', 'good'], block: ['block', 'bad'], grant: ['adds', ''], none: ['never applies', ''],
};

const form = byId('rule-form');
const { watcher, sees, radius, civic, scheduled, day, from, until, zone } = form.elements;

zone.defaultValue = Intl.DateTimeFormat().resolvedOptions().timeZone;
show(byId('zones'), Intl.supportedValuesOf('timeZone').map((name) => el('option', { value: name })));

/** The Target, the version of its rules and the chosen watcher. An answer for another Target is dropped. */
let shown = {};

export function clear() {
  shown = {};
  resetForm();
  show(byId('rule-standing'));
  show(byId('rule-list'));
}

function resetForm() {
  form.reset();
  offerDetails();
  show(byId('rule-outcome'));
}

export function open(target, chosenWatcher) {
  shown.target = target;
  if (chosenWatcher && chosenWatcher !== shown.watcher) {
    // What was chosen for one watcher must not stand under another's name.
    resetForm();
    watcher.value = chosenWatcher === 'anonymous' ? '' : shortName(chosenWatcher);
  }
  shown.watcher = chosenWatcher;
  reload();
}

/** Blocks a watcher, as the form would. */
export async function block(target, name) {
  open(target, name);
  sees.value = 'blocked';
  offerDetails();
  shown.version = undefined;
  await change('POST', path`targets/${target}/rules`, { watcher: name, sees: 'blocked' }, 'Blocked.');
}

async function reload() {
  const asked = shown;
  const before = asked.changes;
  try {
    const listing = await call('GET', path`targets/${asked.target}/rules`);
    // A change that was answered meanwhile has brought newer rules.
    if (asked.changes === before) {
      showRules(asked, listing);
    }
  } catch (problem) {
    if (asked === shown) {
      show(byId('rule-list'), el('li', { class: 'problem' }, problem.message, ' ',
        el('button', { onclick: reload }, 'Try again')));
    }
  }
}

function showRules(asked, { version, borrowedFrom, rules, otherBlocks, obstacle }) {
  if (asked === shown) {
    shown.version = version;
    show(byId('rule-standing'),
      obstacle && el('p', { class: 'problem' }, obstacle),
      borrowedFrom && el('p', { class: 'hint' },
        `This name has no rules of its own. It follows those of ${shortName(borrowedFrom)}, which are shown and changed here.`));
    // Blocks that beat every allow come first, or a blocked watcher would seem to be allowed.
    const rows = [
      ...rules.filter((rule) => rule.override).map((rule) => row(rule)),
      ...(otherBlocks?.rules ?? []).map((rule) => row(rule, otherBlocks.storedUnder)),
      ...rules.filter((rule) => !rule.override).map((rule) => row(rule)),
    ];
    show(byId('rule-list'), rows.length
      ? rows
      : el('li', { class: 'empty' }, "There are no rules, so the server's default policy decides. Set one above."));
  }
}

/** `storedUnder` is the Target's other URI, for a block in that one's document. */
function row(rule, storedUnder) {
  const [effect, tone] = EFFECTS[rule.effect];
  const name = storedUnder ? `${rule.id} of ${shortName(storedUnder)}` : rule.id;
  return el('li', { 'data-key': name, class: 'rule' },
    el('div', { class: 'row' },
      el('span', { class: 'who' }, readable(rule.who.replaceAll(/\b(sip|tel):/g, ''))),
      el('button', {
        class: 'quiet', 'aria-label': `Remove the rule ${name}`, onclick: () => remove(rule, name, storedUnder),
      }, 'Remove')),
    el('p', { class: 'decision' },
      el('span', { class: `badge ${tone}` }, effect),
      el('span', { class: 'reason' }, rule.what, el('span', { class: 'hint id' }, `Rule ${name}`))));
}

async function remove({ id, who, what }, name, storedUnder) {
  const text = `${readable(who)} ${what}. Without it, the other rules or the server's default policy decide.`;
  if (await confirmed(`Remove the rule ${name}?`, text, 'Remove rule')) {
    const query = storedUnder ? path`?storedUnder=${storedUnder}` : '';
    await change('DELETE', path`targets/${shown.target}/rules/${id}` + query, undefined, 'Removed.');
    byId('rules-tab').focus();
  }
}

async function change(method, url, body, success) {
  const asked = shown;
  // A second change would name the version that the first is replacing.
  if (asked.saving) {
    return;
  }
  asked.saving = true;
  const tell = (...lines) => {
    if (asked === shown) {
      show(byId('rule-outcome'), lines);
      byId('rule-outcome').scrollIntoView({ block: 'nearest' });
    }
  };
  tell(el('p', { class: 'hint' }, 'Saving…'));
  try {
    const listing = await call(method, url, { body, version: asked.version });
    asked.changes = (asked.changes ?? 0) + 1;
    showRules(asked, listing);
    const { inForce, notes, warnings = [] } = listing;
    const stored = warnings.length
      ? el('p', { class: 'warning' }, `Stored, with a warning. ${readable(warnings.join(' '))}`)
      : el('p', { class: 'success' }, success);
    tell(inForce ? stored : el('p', { class: 'problem' }, 'Stored, but not in force.'),
      [...(inForce ? [] : warnings), ...notes].map((note) => el('p', {}, capitalized(readable(note)))));
  } catch (problem) {
    if (problem.status === 412 && asked === shown) {
      await reload();
    }
    const unknown = problem.status === 0 && ' The change may have been stored all the same.';
    tell(el('p', { class: 'problem' }, problem.message, unknown));
  } finally {
    asked.saving = false;
  }
}

function offerDetails() {
  const less = sees.value === 'less';
  byId('less').hidden = byId('less').disabled = !less;
  radius.setCustomValidity(less && !radius.value && !civic.value ? 'Give a radius, an address level or both.' : '');
  const blocked = sees.value === 'blocked';
  byId('limit-hours').hidden = blocked;
  byId('hours').hidden = byId('hours').disabled = blocked || !scheduled.checked;
  day[0].setCustomValidity(chosenDays().length ? '' : 'Choose at least one day.');
}

function chosenDays() {
  return [...day].filter((box) => box.checked).map((box) => box.value);
}

/** As `rules allow --during` takes them. A time field has no 24:00. */
function hours() {
  return `${chosenDays().join(',')} ${from.value}-${until.value === '00:00' ? '24:00' : until.value} ${zone.value}`;
}

form.oninput = offerDetails;

onSubmit(form, () => {
  const limits = { radius: radius.valueAsNumber || undefined, civic: civic.value || undefined };
  const during = byId('hours').disabled ? undefined : hours();
  const body = { watcher: watcher.value, sees: sees.value, during, ...(sees.value === 'less' && limits) };
  change('POST', path`targets/${shown.target}/rules`, body, 'Saved.');
});
