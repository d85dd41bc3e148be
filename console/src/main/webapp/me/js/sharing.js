// Who may see the subscriber, in words, and the pause.

import { call, path } from '../console/js/api.js';
import { byId, confirmed, el, show } from '../console/js/dom.js';
import { ago, capitalized, readable } from '../console/js/words.js';
import { act, badge, choose, initialOf, nameOf, person, refresh, rowClass, state, tell } from './page.js';

const MEMBERS_AT_FIRST = 12;

/** The keys of the rules whose members are all shown. */
const unfolded = new Set();

/** Opens the form for a rule. */
let edit;

export function onEdit(handler) {
  edit = handler;
}

export function render() {
  const { sharing, live } = state;
  if (!sharing) {
    return;
  }
  showStatus(sharing, live);
  byId('add').hidden = !sharing.editable;
  const isBlock = (rule) => Number(rule.effect === 'block');
  show(byId('rules'),
    sharing.rules.toSorted((a, b) => isBlock(a) - isBlock(b)).map(row),
    sharing.othersSee !== undefined && el('li', {}, person({
      initial: '…',
      title: sharing.rules.length ? 'Everybody else' : 'Everybody',
      line: sharing.othersSee ? 'May see your exact location, if they give their name' : 'May not see you',
    })));
}

function showStatus({ paused, editable }, live) {
  const others = live?.watchers.filter(({ name }) => !live.uris.includes(name));
  const seeing = new Set(others?.filter(({ sees }) => sees.view).map(({ name }) => name)).size;
  const headline = ['Nobody sees you now', '1 watcher sees you'][seeing] ?? `${seeing} watchers see you`;
  byId('status').classList.toggle('paused', paused);
  show(byId('status-title'), paused ? 'Sharing is paused' : live && headline);
  show(byId('status-text'), paused
    ? (seeing ? `${headline} all the same.` : 'Where you go stays hidden for good.')
    : live && (live.fix ? `Located ${ago(live.fix.time)}` : 'No location'));
  show(byId('pause'), paused ? 'Resume' : 'Pause');
  byId('pause').hidden = !editable;
  byId('pause').className = paused ? 'primary' : '';
}

const plain = (text) => readable(text.replaceAll(/\b(sip|tel):/g, ''));
const titleOf = ({ who }) => (/^(sip|tel):/.test(who) ? plain(who) : capitalized(plain(who).replace(/,$/, '')));

function row(rule) {
  const { key, effect, what, watcher, overruled, members, onlyUnder } = rule;
  const blocks = effect === 'block';
  const [verb, action] = watcher && !blocks
    ? ['Change', () => edit(rule)]
    : [blocks ? 'Unblock' : 'Remove', () => remove(rule)];
  return el('li', { 'data-key': key, class: [watcher && rowClass(watcher), overruled && 'overruled'].filter(Boolean).join(' ') },
    person({
      initial: watcher ? initialOf(watcher) : String(members?.length ?? '…'),
      title: titleOf(rule),
      badge: overruled ? badge('overruled') : blocks && badge('blocked', 'bad'),
      line: capitalized(what).replaceAll(/(\d) (k?m)\b/g, '$1\u00a0$2') + (onlyUnder ? `, as ${nameOf(onlyUnder)}` : ''),
      onclick: watcher && (() => choose(watcher)),
    }),
    el('button', { class: 'quiet', 'aria-label': `${verb} ${titleOf(rule)}`, onclick: action }, verb),
    members && memberList(key, members));
}

function memberList(key, members) {
  const shown = unfolded.has(key) ? members : members.slice(0, MEMBERS_AT_FIRST);
  const unfold = () => {
    unfolded.add(key);
    render();
  };
  return el('ul', { class: 'members' },
    shown.map(({ name, overruled }) => el('li', {},
      el('button', { onclick: () => choose(name) }, nameOf(name), overruled && el('span', { class: 'empty' }, ' · own rule')))),
    shown.length < members.length && el('li', {}, el('button', { onclick: unfold }, `${members.length - shown.length} more`)),
    members.length === 0 && el('li', { class: 'hint' }, 'The list is empty, or cannot be found.'));
}

export async function remove(rule) {
  const blocks = rule.effect === 'block';
  const question = blocks ? `Unblock ${titleOf(rule)}?` : `Remove the rule for ${titleOf(rule)}?`;
  const text = 'Your other rules then decide what they see, which may be more than now.';
  if (await confirmed(question, text, blocks ? 'Unblock' : 'Remove rule')) {
    await act(async () => {
      const sharing = await call('DELETE', path`rules?key=${rule.key}`);
      refresh({ sharing, chosen: rule.watcher && { name: rule.watcher }, preview: undefined });
      tell(blocks ? 'Unblocked.' : 'Removed.');
    });
  }
}

/** Stores a rule, and shows on the map what that watcher now sees. */
export async function save(body) {
  const { sharing, watcher, warning } = await call('POST', 'rules', { body });
  refresh({ sharing, chosen: { name: watcher }, preview: undefined });
  const obstacle = body.sees !== 'blocked' && (warning ?? sharing.obstacle);
  tell(obstacle ? `Saved. ${obstacle}` : 'Saved.', Boolean(obstacle));
}

export async function block(watcher) {
  if (await confirmed(`Block ${nameOf(watcher)}?`, 'They stop watching at once, and are refused until you unblock them.', 'Block')) {
    await act(() => save({ watcher, sees: 'blocked' }));
  }
}

// The second click of a double click would undo the first.
byId('pause').onclick = ({ detail }) => detail < 2 && act(async () => {
  const resumes = state.sharing.paused;
  const sharing = await call(resumes ? 'DELETE' : 'PUT', 'pause');
  refresh({ sharing, live: await call('GET', 'watchers').catch(() => state.live) });
  if (resumes) {
    tell('Sharing again, as before.');
  }
});
