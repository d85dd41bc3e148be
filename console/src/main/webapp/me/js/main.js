// Logs in, keeps the page's data up to date, and shows the view that the URL names.

import { Poll, call, connection, path } from '../console/js/api.js';
import { byId, el, onSubmit, show } from '../console/js/dom.js';
import * as map from '../console/js/map.js';
import { link, route } from '../console/js/route.js';
import { shortName } from '../console/js/words.js';
import * as more from './more.js';
import { act, page, state, update } from './page.js';
import * as sharing from './sharing.js';
import * as watching from './watching.js';

const RETRY_MS = 3000;
const TABS = ['watching', 'sharing', 'more'];

const form = byId('login-form');
let loggedIn = false;
let logoutCookie;

/** `load` gives changes to the state. */
function poll(source, intervalMs, load) {
  const problems = (message) => ({ ...state.problems, [source]: message });
  return new Poll(intervalMs, load,
    (changes) => update({ ...changes, problems: problems(undefined) }),
    ({ message }) => update({ problems: problems(message) }));
}

async function loadLive() {
  const { name, way } = state.chosen ?? {};
  const live = await call('GET', 'watchers');
  const watches = live.watchers.some((each) => each.name === name && each.way === way);
  return { live, preview: name && !watches ? await call('GET', path`preview?watcher=${name}`) : undefined };
}

const livePoll = poll('live', 2000, loadLive);
const rulesPoll = poll('rules', 15_000, async () => ({ sharing: await call('GET', 'rules') }));
const looksPoll = poll('looks', 60_000, async () => ({ looks: await call('GET', 'looks') }));

function enter(session) {
  loggedIn = true;
  logoutCookie = session.logoutCookie;
  form.reset();
  byId('login').hidden = true;
  byId('me').hidden = false;
  byId('logout').hidden = session.asserted;
  show(byId('user'), shortName(session.user));
  map.useTiles(session.tiles, session.tilesCredit);
  livePoll.restart();
  navigate();
}

function navigate() {
  const tab = TABS.find((each) => each === route().tab) ?? 'watching';
  TABS.forEach((each) => (byId(each).hidden = each !== tab));
  for (const each of byId('tabs').children) {
    each.ariaCurrent = each.getAttribute('href') === link({ tab: tab !== 'watching' && tab }) ? 'page' : null;
  }
  byId('me').classList.toggle('on-more', tab === 'more');
  rulesPoll.restart();
  tab === 'watching' ? looksPoll.restart() : looksPoll.stop();
  if (tab === 'more') {
    more.open();
  }
  scrollTo(0, 0);
}

function render() {
  const problems = new Set([...Object.values(state.problems), state.sharing?.obstacle].filter(Boolean));
  show(byId('problems'), [...problems].map((text) => el('p', { class: 'problem' }, text)));
  watching.render();
  sharing.render();
}

function askForLogin(problem) {
  byId('login').hidden = false;
  show(byId('login-problem'), problem);
  form.elements[form.elements.user.value ? 'password' : 'user'].focus();
}

/** Loads the page anew, so that no location stays in it. */
function leave(reason) {
  loggedIn = false;
  sessionStorage.setItem('reason', reason);
  location.reload();
}

/** Works without the server: the cookie makes the session's next request its last. */
async function logOut() {
  loggedIn = false;
  document.cookie = `${logoutCookie}=1; Path=${new URL('api/', location).pathname}; SameSite=Strict`;
  Poll.stopAll();
  byId('me').remove();
  while ((await call('DELETE', 'session').catch((problem) => problem)).status === 0) {
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
  leave('');
}

async function resume() {
  try {
    enter(await call('GET', 'session'));
  } catch (problem) {
    if (problem.status === 0) {
      setTimeout(resume, RETRY_MS);
      return;
    }
    askForLogin(problem.status === 401 ? sessionStorage.getItem('reason') : problem.message);
  }
  sessionStorage.removeItem('reason');
}

onSubmit(form, () => act(
  async () => {
    const body = { name: form.elements.user.value, password: form.elements.password.value };
    enter(await call('POST', 'session', { body }));
  },
  (problem) => {
    form.elements.password.value = '';
    askForLogin(problem.message);
  }));

byId('logout').onclick = logOut;
connection.addEventListener('loggedout', () => loggedIn && leave('Your session has ended. Log in again.'));
connection.addEventListener('unreachable', () => (byId('offline').hidden = false));
connection.addEventListener('reachable', () => (byId('offline').hidden = true));
page.addEventListener('changed', render);
// An answer that was asked for before a change must not replace what that change gave.
page.addEventListener('stale', () => [livePoll, rulesPoll].forEach((each) => each.restart()));
addEventListener('hashchange', () => loggedIn && navigate());
resume();
