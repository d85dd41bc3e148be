// One fence collection on a map, with a search for its fences.

import { call, path } from './api.js';
import { area, createMap, fitTo, marker, top } from './basemap.js';
import { byId, el, show } from './dom.js';
import { arrangeLabels } from './labels.js';
import { holes, outline } from './shapes.js';
import { count, number, shortName } from './words.js';

const TYPING_MS = 200;

const search = byId('fence-search');
const map = createMap('collection-map');
const drawn = L.featureGroup().addTo(map);

/** The route's `collection` and `owner`. An answer for any other object is dropped. */
let shown = {};
let typing;

export function open({ collection, owner }) {
  byId('collection').hidden = false;
  if (collection !== shown.collection || owner !== shown.owner) {
    search.value = '';
    drawn.clearLayers();
    show(byId('collection-title'), collection, el('span', { class: 'hint' }, ` of ${shortName(owner ?? '')}`));
    show(byId('collection-count'), 'Loading…');
    load({ collection, owner });
    byId('collection').scrollIntoView({ block: 'nearest' });
  }
}

export function close() {
  byId('collection').hidden = true;
  clearTimeout(typing);
  shown = {};
}

async function load(wanted) {
  shown = wanted;
  const url = path`collections/${wanted.collection}?watcher=${wanted.owner ?? ''}&search=${search.value}`;
  const { fences = [], matches, message } = await call('GET', url).catch((problem) => problem);
  if (shown === wanted) {
    const some = fences.length < matches && `${number(fences.length)} of `;
    show(byId('collection-count'), message ?? [some, count(matches, 'fence'), some && '. Search for the others.']);
    draw(fences);
  }
}

function draw(fences) {
  drawn.clearLayers();
  // All go into the copy of the world that the first is in.
  const near = fences.length ? outline(fences[0].shape, 0)[0][1] : 0;
  for (const { name, shape } of fences) {
    const ring = outline(shape, near);
    drawn.addLayer(area([ring, ...holes(shape, near)], 'fence inside colour-0'));
    drawn.addLayer(marker(top(ring), el('span', { class: 'label colour-0' }, name)));
  }
  map.invalidateSize();
  fitTo(map, drawn.getLayers());
  arrangeLabels(map.getContainer());
}

search.oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(() => load({ ...shown }), TYPING_MS);
};
