// Sets up a tracker app, and downloads the subscriber's data.

import { call } from '../console/js/api.js';
import { byId, confirmed, el, facts, show } from '../console/js/dom.js';
import { ago } from '../console/js/words.js';
import { act, nameOf, person, refresh, tell } from './page.js';

const QUIET_ZONE_MODULES = 4;
const EXPORT_PATIENCE_MS = 120_000;

const APPS = {
  owntracks: {
    title: 'OwnTracks',
    steps: [
      'In the app\'s settings, turn on "Allow external configuration", if it has that.',
      'Scan the code with the phone\'s camera, or open the link on this phone.',
    ],
    byHand: (url, token) => [['Mode', 'HTTP'], ['URL', url], ['Username', 'tracker'], ['Password', token]],
  },
  traccar: {
    title: 'Traccar Client',
    steps: [
      'Scan the code with the scanner in the app\'s settings, or open the link on this phone.',
      'Turn on tracking in the app.',
    ],
    byHand: (url, token) => [['Identifier', token], ['Server URL', url]],
  },
};

let tokens = [];

/** The token that was just made. The server keeps only its hash. */
let issued;
let chosenApp = 'owntracks';

export async function open() {
  try {
    tokens = await call('GET', 'tracker');
    render();
  } catch ({ message }) {
    show(byId('tracker'), el('p', { class: 'problem' }, message));
  }
}

function render() {
  show(byId('tracker'),
    issued && setup(issued.apps.find(({ app }) => app === chosenApp)),
    el('ul', { class: 'people' }, tokens.map(({ target, at }) => el('li', {},
      person({ initial: '✓', title: 'An app is set up', line: `For ${nameOf(target)}, ${ago(at)}` }),
      el('button', { class: 'quiet revoke', onclick: () => revoke(target) }, 'Revoke')))),
    !issued && el('div', {},
      el('button', { id: 'issue', class: tokens.length ? '' : 'primary', onclick: issue }, tokens.length ? 'Set up anew' : 'Set up an app')));
}

function setup({ app, url, link, code }) {
  const { title, steps, byHand } = APPS[app];
  const pick = (other) => () => {
    chosenApp = other;
    render();
  };
  return el('div', { class: 'card setup' },
    el('div', { class: 'segments' }, Object.entries(APPS).map(([name, each]) =>
      el('button', { 'aria-pressed': String(name === app), onclick: pick(name) }, each.title))),
    el('ol', {}, steps.map((step) => el('li', {}, step))),
    qrCode(code, `QR code for ${title}`),
    el('a', { class: 'open', href: link }, `Open in ${title}`),
    el('p', { class: 'hint' }, 'Keep the code to yourself: whoever has it can report as you. It is shown only now.'),
    location.protocol !== 'https:'
      && el('p', { class: 'warning' }, 'This page is not on HTTPS, so the app would report unencrypted, if it can reach this address at all.'),
    el('details', {}, el('summary', {}, 'Type it in instead'), el('dl', { class: 'facts' }, facts(byHand(url, issued.token)))));
}

function qrCode(rows, label) {
  const size = rows.length + 2 * QUIET_ZONE_MODULES;
  const runs = rows.flatMap((row, y) => [...row.matchAll(/1+/g)].map(({ 0: { length }, index }) => `M${index} ${y}h${length}v1h-${length}z`));
  const viewBox = `${-QUIET_ZONE_MODULES} ${-QUIET_ZONE_MODULES} ${size} ${size}`;
  return el('svg', { class: 'code', viewBox, role: 'img', 'aria-label': label }, el('path', { d: runs.join('') }));
}

async function issue() {
  if (!tokens.length || await confirmed('Set up anew?', 'The app that reports now is cut off, until it has the new code.', 'Make a new code')) {
    await act(async () => {
      issued = await call('POST', 'tracker', { body: { server: location.origin } });
      tokens = issued.tokens;
      render();
    });
  }
}

async function revoke(target) {
  if (await confirmed('Revoke the app?', 'It can report no more, and the location that it last reported is removed.', 'Revoke')) {
    await act(async () => {
      tokens = await call('DELETE', `tracker/${target.startsWith('tel:') ? 'tel' : 'sip'}`);
      issued = undefined;
      render();
      refresh();
      tell('Revoked.');
    });
  }
}

byId('download').onclick = () => act(async () => {
  tell('Collecting your data…');
  const data = await call('GET', 'export', { patienceMs: EXPORT_PATIENCE_MS });
  const file = new Blob([JSON.stringify(data, null, 2)], { type: 'application/json' });
  el('a', { href: URL.createObjectURL(file), download: 'my-location-data.json' }).click();
  tell('Your data is in my-location-data.json.');
});
