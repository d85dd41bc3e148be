// Logs in, and shows the part of the console that the URL names.

import { Poll, call, connection, keepPinging } from './api.js';
import { byId, onSubmit, show } from './dom.js';
import * as list from './list.js';
import * as map from './map.js';
import * as overview from './overview.js';
import { link, route } from './route.js';
import * as tables from './tables.js';
import * as target from './target.js';
import { shortName } from './words.js';

const RETRY_MS = 1500;
const ENDED = 'Your session has ended. Log in again.';
const LEFT_OFFLINE = 'You are logged out. The login is back once the server answers.';

const form = byId('login-form');
let loggedIn = false;
let logoutCookie;
let shownTarget;
let shownPage;

function enter(session) {
  loggedIn = true;
  logoutCookie = session.logoutCookie;
  form.reset();
  byId('login').hidden = true;
  byId('app').hidden = false;
  show(byId('operator'), session.operator);
  map.useTiles(session.tiles, session.tilesCredit);
  list.start();
  navigate();
}

function askForLogin(problem) {
  byId('login').hidden = false;
  show(byId('login-problem'), problem);
  form.elements[form.elements.operator.value ? 'password' : 'operator'].focus();
}

/** Loads the page anew, so that no location stays in it. */
function leave(reason) {
  loggedIn = false;
  sessionStorage.setItem('reason', reason);
  location.reload();
}

/**
 * Works without the server: the page is emptied, and a cookie makes the session's next request, from
 * any tab, its last.
 */
function logOut() {
  loggedIn = false;
  document.cookie = `${logoutCookie}=1; Path=${new URL('api/', location).pathname}; SameSite=Strict`;
  Poll.stopAll();
  byId('app').remove();
  document.title = 'locsip';
  history.replaceState(null, '', location.pathname);
  const endSession = () => call('DELETE', 'session').catch((problem) => problem).then(({ status }) => {
    if (status === 0) {
      setTimeout(endSession, RETRY_MS);
    } else {
      leave('');
    }
  });
  const sayWhy = () => askForLogin(LEFT_OFFLINE);
  form.querySelector('button').disabled = true;
  connection.addEventListener('unreachable', sayWhy, { once: true });
  endSession();
}

function showConnection(reachable) {
  const isBack = reachable && !byId('offline').hidden;
  byId('offline').hidden = reachable;
  if (isBack && loggedIn) {
    // Their requests may still hang in a connection that was lost.
    list.start();
    navigate();
  }
}

function heading() {
  if (shownTarget) {
    return byId('target-title');
  }
  return byId(shownPage ? 'page-title' : 'overview-title');
}

function navigate() {
  const wanted = route();
  const page = !wanted.target && tables.PAGES.has(wanted.page) ? wanted.page : undefined;
  const moved = wanted.target !== shownTarget || page !== shownPage;
  [shownTarget, shownPage] = [wanted.target, page];
  const onOverview = !shownTarget && !page;
  document.title = `${shownTarget ? shortName(shownTarget) : (tables.PAGES.get(page)?.title ?? 'Overview')} · locsip`;
  byId('app').classList.toggle('on-target', Boolean(shownTarget));
  byId('app').classList.toggle('on-page', Boolean(page));
  for (const each of byId('pages').children) {
    each.ariaCurrent = !shownTarget && each.getAttribute('href') === link({ page }) ? 'page' : null;
  }
  byId('overview').hidden = !onOverview;
  byId('page').hidden = !page;
  byId('target').hidden = !shownTarget;
  for (const [part, isShown] of [[overview, onOverview], [tables, page], [target, shownTarget]]) {
    if (isShown) {
      part.open(wanted);
    } else {
      part.close();
    }
  }
  list.mark(shownTarget);
  if (moved) {
    heading().focus({ preventScroll: true });
    scrollTo(0, 0);
  }
}

async function resume() {
  const { ticket } = route();
  const reason = sessionStorage.getItem('reason');
  sessionStorage.removeItem('reason');
  try {
    const present = call('GET', 'session');
    enter(await (ticket ? present.catch(() => call('POST', 'session', { body: { ticket } })) : present));
  } catch (problem) {
    if (problem.status === 0) {
      setTimeout(resume, RETRY_MS);
      return;
    }
    askForLogin(ticket || problem.status !== 401 ? problem.message : reason);
  }
  if (ticket) {
    history.replaceState(null, '', link({ ...route(), ticket: false }));
  }
}

onSubmit(form, () => {
  const body = { name: form.elements.operator.value.trim(), password: form.elements.password.value };
  call('POST', 'session', { body }).then(enter, (problem) => {
    form.elements.password.value = '';
    // The banner says that the server does not answer, and goes once it does.
    askForLogin(problem.status === 0 ? '' : problem.message);
  });
});

byId('logout').onclick = logOut;
byId('skip').onclick = () => heading().focus();
connection.addEventListener('loggedout', () => loggedIn && leave(ENDED));
connection.addEventListener('unreachable', () => showConnection(false));
connection.addEventListener('reachable', () => showConnection(true));
addEventListener('hashchange', () => {
  if (route().ticket) {
    resume();
  } else if (loggedIn) {
    navigate();
  }
});
resume();
keepPinging();
