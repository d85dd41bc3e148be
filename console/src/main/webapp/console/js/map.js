// The map: the fix with its uncertainty and trail, each watcher's fences, and one watcher's view.

import { PADDING_PX, area, createMap, fitTo, marker, top } from './basemap.js';
import { colourOf } from './colours.js';
import { byId, el } from './dom.js';
import { arrangeLabels } from './labels.js';
import { holes, outline, unwrap } from './shapes.js';
import { shortName, watcherName } from './words.js';

export { useTiles } from './basemap.js';

const TRAIL_FIXES = 600;
const MAX_LABELS = 12;
const MAX_CHOSEN_LABELS = 60;

const map = createMap('map');
// The Target stays above the fences, whichever was drawn later.
map.createPane('fix').style.zIndex = 450;
// A phone's address bar changes the height all the time, and must not undo a zoom.
map.on('resize', ({ oldSize, newSize }) => following && oldSize.x !== newSize.x && fit(inFocus));
const fit = (some) => fitTo(map, some);

/** What is drawn, by a key that changes whenever its look does. */
const layers = new Map();
let trail = [];

/** What the view was last fitted to. It is fitted again when that changes. */
let fittedTo;
let following = true;

/** An obscured view jumps from cell to cell, and is brought into view each time. */
let lastView;

/** The layers of the fix, and of the chosen watcher or else of all. */
let inFocus = [];

export function clear() {
  replaceLayers([]);
  trail = [];
  inFocus = [];
  fittedTo = undefined;
  follow(true);
  map.invalidateSize();
}

/** Draws the present state, and returns whether there is anything to see. What is `chosen` comes into view. */
export function draw(fix, subscriptions, chosen) {
  const here = fix?.shape && extendTrail(fix.centroid);
  const isChosen = (each) => (chosen?.id ? each.id === chosen.id : watcherName(each.watcher) === chosen?.name);
  const fenced = subscriptions.flatMap((each) =>
    each.fences.map((fence) => ({ ...fence, watcher: watcherName(each.watcher), faded: Boolean(chosen) && !isChosen(each) })));
  const near = here ? here[1] : (trail.at(-1)?.[1] ?? 0);
  const view = chosen?.sees.view?.shape;
  const exact = JSON.stringify(view) === JSON.stringify(fix?.shape);
  const few = fenced.filter((fence) => !fence.faded).length <= (chosen ? MAX_CHOSEN_LABELS : MAX_LABELS);
  const wanted = [
    ...fenced.map((fence) => [fenceLayer, {
      ...fence, near: Math.round(near), labelled: !fence.faded && (few || fence.side === 'inside'),
    }]),
    view && [viewLayer, { watcher: chosen.name, shape: view, near: Math.round(near), exact, here: exact && here }],
    here && [fixLayer, { shape: fix.shape, heading: fix.heading, here, fixes: trail.length }],
  ].filter(Boolean);
  replaceLayers(wanted);
  inFocus = wanted.filter(([, data]) => !data.faded).map((entry) => layers.get(keyOf(entry)));

  const subject = JSON.stringify([Boolean(here), fenced.length, Boolean(view)]);
  const choice = JSON.stringify([chosen?.name, chosen?.id]);
  if (choice !== fittedTo?.choice || (following && subject !== fittedTo.subject)) {
    fittedTo = { subject, choice };
    fit(inFocus);
  } else if (following && view && !exact && JSON.stringify(view) !== lastView) {
    fit(inFocus);
  } else if (here && following) {
    map.panInside(here, { padding: PADDING_PX });
  }
  lastView = JSON.stringify(view);
  arrangeLabels(map.getContainer());
  byId('stage').classList.toggle('blank', wanted.length === 0);
  return wanted.length > 0;
}

function extendTrail({ latitude, longitude }) {
  const last = trail.at(-1);
  const here = [latitude, unwrap(longitude, last?.[1] ?? longitude)];
  if (String(here) !== String(last)) {
    trail = [...trail, here].slice(-TRAIL_FIXES);
  }
  return here;
}

const keyOf = ([make, data]) => make.name + JSON.stringify(data);

/** Leaves alone what has not changed. Each entry is a function and the data that it draws. */
function replaceLayers(wanted) {
  const keyed = new Map(wanted.map(([make, data]) => [keyOf([make, data]), () => make(data)]));
  for (const [key, layer] of layers) {
    if (!keyed.has(key)) {
      layer.remove();
      layers.delete(key);
    }
  }
  for (const [key, make] of keyed) {
    if (!layers.has(key)) {
      layers.set(key, make().addTo(map));
    }
  }
}

function fenceLayer({ watcher, name, shape, side, near, labelled, faded }) {
  const ring = outline(shape, near);
  const colour = colourOf(watcher);
  const text = [/^\d+$/.test(name) ? `fence ${name}` : name, el('span', {}, ` · ${shortName(watcher).split('@')[0]}`)];
  return L.featureGroup([
    area([ring, ...holes(shape, near)], `fence ${side} ${colour}${faded ? ' faded' : ''}`),
    labelled && marker(top(ring), el('span', { class: `label ${colour}` }, text)),
  ].filter(Boolean));
}

function viewLayer({ watcher, shape, near, exact, here }) {
  const colour = colourOf(watcher);
  const who = shortName(watcher).split('@')[0];
  if (exact) {
    return L.featureGroup([marker(here, el('span', { class: `label solid below ${colour}` }, `${who} sees this`))]);
  }
  const ring = outline(shape, near);
  return L.featureGroup([
    area(ring, `view ${colour}`),
    ring.length > 0 && marker(top(ring), el('span', { class: `label solid ${colour}` }, `${who} sees this area`)),
  ].filter(Boolean));
}

function fixLayer({ shape, heading, here }) {
  const pin = el('span', { class: heading === undefined ? 'pin' : 'pin headed' });
  pin.style.rotate = `${heading ?? 0}deg`;
  return L.featureGroup([
    L.polyline(trail, { className: 'trail', pane: 'fix', interactive: false }),
    area(outline(shape, here[1]), 'uncertainty', 'fix'),
    marker(here, pin).setZIndexOffset(1000),
  ]);
}

function follow(on) {
  following = on;
  byId('follow').ariaPressed = on;
}

byId('fit').onclick = () => fit([...layers.values()]);
byId('follow').onclick = () => {
  follow(!following);
  if (following && trail.length) {
    map.panTo(trail.at(-1));
  }
};
map.on('dragstart', () => follow(false));
map.on('keydown', ({ originalEvent }) => originalEvent.key.startsWith('Arrow') && follow(false));
