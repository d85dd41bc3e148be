// Exports or erases all that is held about the person on the Target page.

import { call, path } from './api.js';
import { byId, confirmed, el, show } from './dom.js';
import { route } from './route.js';
import { shortName } from './words.js';

// Every node reads or rewrites all its logs.
const patienceMs = 600_000;

const problem = byId('personal-problem');
const dialog = byId('erasure');

const names = (identities) => identities.map(shortName).join(' and ');

/** A kind such as `trackerTokens` becomes words. */
function counts(byKind) {
  const held = Object.entries(byKind).filter(([, count]) => count > 0);
  return held.map(([kind, count]) => `${kind.replace(/[A-Z]/g, ' $&').toLowerCase()}: ${count}`).join(', ');
}

async function download(target) {
  const data = await call('GET', path`targets/${target}/export`, { patienceMs });
  const href = URL.createObjectURL(new Blob([JSON.stringify(data, null, 2)], { type: 'application/json' }));
  el('a', { href, download: `${shortName(target)}.json` }).click();
  URL.revokeObjectURL(href);
}

async function erase(target) {
  const plan = await call('GET', path`targets/${target}/erasure`);
  const held = counts(plan.held);
  const text = [
    plan.unfinished && 'An earlier erasure is unfinished.',
    held && `This removes, on every node, ${held}.`,
    'The name in the logs becomes a pseudonym. It cannot be undone.',
  ];
  if (route().target !== target
    || !await confirmed(`Erase ${names(plan.identities)}?`, text.filter(Boolean).join(' '), 'Erase')) {
    return;
  }
  // The Target's page would write the name to the audit log again.
  location.hash = '';
  report(`Erasing ${names(plan.identities)}…`, el('p', {}, 'This takes a few seconds, or longer with large logs.'));
  try {
    const done = await call('POST', path`targets/${target}/erasure`, { patienceMs });
    report(`Erased ${names(done.identities)}`,
      !done.finished && el('p', { class: 'problem' }, 'A node is down, and its files are unchanged. Erase again once it is up.'),
      el('p', {}, `The logs now say ${done.pseudonym}. These had to be left:`),
      el('ul', {}, done.left.map((each) => el('li', {}, each))));
  } catch ({ message }) {
    report(`${names(plan.identities)} may not be erased yet`, el('p', { class: 'problem' }, message));
  }
}

function report(title, ...content) {
  show(byId('erasure-title'), title);
  show(byId('erasure-report'), content);
  if (!dialog.open) {
    dialog.showModal();
  }
}

function onClick(button, action) {
  button.onclick = async () => {
    const { target } = route();
    show(problem);
    button.disabled = true;
    await action(target).catch(({ message }) => route().target === target && show(problem, message));
    button.disabled = false;
  };
}

onClick(byId('export'), download);
onClick(byId('erase'), erase);
byId('erasure-close').onclick = () => dialog.close();
addEventListener('hashchange', () => show(problem));
