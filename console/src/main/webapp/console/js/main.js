// Logs in, and shows the part of the console that the URL names.

import { call, connection } from './api.js';
import { byId, onSubmit, show } from './dom.js';
import * as list from './list.js';
import * as map from './map.js';
import * as overview from './overview.js';
import { link, route } from './route.js';
import * as target from './target.js';
import { shortName } from './words.js';

const RETRY_MS = 3000;
const ENDED = 'Your session has ended. Log in again.';

const form = byId('login-form');
let loggedIn = false;
let shownTarget;

function enter(session) {
  loggedIn = true;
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

const heading = () => byId(shownTarget ? 'target-title' : 'overview-title');

function navigate() {
  const wanted = route();
  const moved = wanted.target !== shownTarget;
  shownTarget = wanted.target;
  document.title = `${shownTarget ? shortName(shownTarget) : 'Overview'} · locsip`;
  byId('app').classList.toggle('on-target', Boolean(shownTarget));
  byId('home').ariaCurrent = shownTarget ? null : 'page';
  byId('overview').hidden = Boolean(shownTarget);
  byId('target').hidden = !shownTarget;
  if (shownTarget) {
    overview.stop();
    target.open(wanted);
  } else {
    target.close();
    overview.start();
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
    askForLogin(problem.message);
  });
});

// If the call fails, the page says so and the session lasts.
byId('logout').onclick = () => call('DELETE', 'session').then(() => leave(''), () => {});
byId('skip').onclick = () => heading().focus();
connection.addEventListener('loggedout', () => loggedIn && leave(ENDED));
connection.addEventListener('unreachable', () => (byId('offline').hidden = false));
connection.addEventListener('reachable', () => (byId('offline').hidden = true));
addEventListener('hashchange', () => {
  if (route().ticket) {
    resume();
  } else if (loggedIn) {
    navigate();
  }
});
resume();
