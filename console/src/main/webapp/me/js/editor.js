// The form that allows, limits, schedules or blocks one watcher.

import { byId, el, onSubmit, show } from '../console/js/dom.js';
import { distance } from '../console/js/words.js';
import { act, nameOf, state } from './page.js';
import { onEdit, remove, save } from './sharing.js';

const DAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];
const RADII = [200, 500, 1000, 2000, 5000, 10_000, 50_000];
const HINTS = {
  exact: 'They see all that your phone reports.',
  less: 'They see an area that you are in, or a part of your address.',
  blocked: 'They are refused, whatever your other rules allow.',
};

const dialog = byId('editor');
const form = byId('editor-form');

show(byId('days'), DAYS.map((name) => el('label', {}, el('input', { type: 'checkbox', name: 'day', value: name }), name)));

const { watcher, sees, radius, civic, scheduled, day, from, until, zone } = form.elements;

/** For a watcher, starting from their own rule if they have one. Without a name, it asks for one. */
export function open(name, rule = ruleFor(name)) {
  form.reset();
  show(byId('editor-title'), name ? nameOf(name) : 'Add somebody');
  show(byId('editor-problem'));
  byId('editor-who').hidden = Boolean(name);
  byId('editor-partial').hidden = !rule?.terms.partial;
  byId('editor-remove').hidden = !rule || rule.effect === 'block';
  byId('editor-remove').onclick = () => {
    dialog.close();
    remove(rule);
  };
  watcher.value = name ?? '';
  fill(rule?.effect === 'block' ? undefined : rule?.terms);
  if (rule) {
    sees.value = rule.effect === 'block' ? 'blocked' : rule.terms.exact ? 'exact' : 'less';
  }
  offerDetails();
  dialog.showModal();
}

function ruleFor(name) {
  const theirs = state.sharing.rules.filter((rule) => name && rule.watcher === name);
  return theirs.find((rule) => !rule.overruled) ?? theirs[0];
}

function fill(terms) {
  const metres = !terms || terms.exact ? 2000 : terms.radius;
  const radii = [...new Set([...RADII, metres ?? 2000])].sort((a, b) => a - b);
  show(radius, radii.map((each) => el('option', { value: each }, `Within ${distance(each)}`)), el('option', { value: '' }, 'Hidden'));
  radius.value = metres ?? '';
  civic.value = !terms || terms.exact || terms.civic === 'none' ? '' : terms.civic;

  const hours = terms?.hours ?? { days: DAYS.slice(0, 5), from: 7 * 60, until: 18 * 60 };
  const chosenZone = terms?.zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  show(zone, [...new Set([...Intl.supportedValuesOf('timeZone'), chosenZone])].map((name) => el('option', {}, name)));
  zone.value = chosenZone;
  scheduled.checked = Boolean(terms?.hours);
  day.forEach((box) => (box.checked = hours.days.some((each) => each.toLowerCase().startsWith(box.value.toLowerCase()))));
  [from.value, until.value] = [hours.from, hours.until].map((minutes) => new Date(minutes * 60_000).toISOString().slice(11, 16));
}

const chosenDays = () => [...day].filter((box) => box.checked).map((box) => box.value);

function offerDetails() {
  const less = sees.value === 'less';
  const blocked = sees.value === 'blocked';
  show(byId('editor-hint'), HINTS[sees.value]);
  byId('less').hidden = byId('less').disabled = !less;
  byId('limit-hours').hidden = blocked;
  byId('hours').hidden = byId('hours').disabled = blocked || !scheduled.checked;
  radius.setCustomValidity(radius.value || civic.value ? '' : 'Show a position, an address or both.');
  day[0].setCustomValidity(chosenDays().length ? '' : 'Choose at least one day.');
}

function request() {
  // A time field has no 24:00.
  const hours = `${chosenDays().join(',')} ${from.value}-${until.value === '00:00' ? '24:00' : until.value} ${zone.value}`;
  return {
    // A number is often typed in groups.
    watcher: watcher.value.replaceAll(/\s/g, (space) => (watcher.value.trim().startsWith('+') ? '' : space)),
    sees: sees.value,
    during: byId('hours').disabled ? undefined : hours,
    ...(sees.value === 'less' && { radius: Number(radius.value) || undefined, civic: civic.value || undefined }),
  };
}

form.oninput = offerDetails;
onSubmit(form, () => act(
  () => save(request()).then(() => dialog.close()),
  ({ message }) => show(byId('editor-problem'), message)));
byId('editor-cancel').onclick = () => dialog.close();
byId('add').onclick = () => open();
onEdit((rule) => open(rule.watcher, rule));
addEventListener('hashchange', () => dialog.close());
