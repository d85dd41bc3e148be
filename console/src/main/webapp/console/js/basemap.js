// What every map has: a grid or tiles, controls, and areas with labels.

import { byId, el } from './dom.js';
import { addGrid } from './grid.js';
import { arrangeLabels } from './labels.js';

export const PADDING_PX = [56, 56];

const CLOSEST_FIT_ZOOM = 17;

/** The maps that have no tiles yet. */
const untiled = [];

/** Leaflet rounds each vertex to a whole pixel, which dents a circle. */
const SmoothMap = L.Map.extend({
  latLngToLayerPoint(place) {
    return this.project(L.latLng(place)).subtract(this.getPixelOrigin());
  },
});

/** In the element with this id. */
export function createMap(id) {
  // The grid is redrawn for each zoom level, so it could not keep up with an animation between two.
  const map = new SmoothMap(id, {
    center: [20, 0], zoom: 2, minZoom: 1, maxZoom: 21, zoomSnap: 0.25, zoomAnimation: false, zoomControl: false,
  });
  map.attributionControl.setPrefix(false);
  L.control.zoom({ position: 'topleft' }).addTo(map);
  L.control.scale({ imperial: false, position: 'bottomright' }).addTo(map);
  addGrid(map);
  new ResizeObserver(() => map.invalidateSize()).observe(byId(id));
  map.on('moveend', () => arrangeLabels(map.getContainer()));
  untiled.push(map);
  return map;
}

export function useTiles(template, credit) {
  // Leaflet takes an attribution as markup.
  const attribution = credit && el('span', {}, credit).outerHTML;
  for (const map of template ? untiled.splice(0) : []) {
    L.tileLayer(template, { attribution, maxZoom: 21, maxNativeZoom: 19 }).addTo(map);
  }
}

export function fitTo(map, layers) {
  const bounds = L.featureGroup(layers).getBounds();
  if (bounds.isValid()) {
    map.fitBounds(bounds, { padding: PADDING_PX, maxZoom: CLOSEST_FIT_ZOOM, animate: false });
  } else {
    map.setView([20, 0], 2, { animate: false });
  }
}

export const area = (ring, className, pane = 'overlayPane') =>
  L.polygon(ring, { className, pane, smoothFactor: 0, interactive: false });

/** Leaflet takes a string as markup, so it is always given an element. */
export const marker = (place, content) => L.marker(place, {
  icon: L.divIcon({ html: content, className: 'anchor', iconSize: [0, 0] }), interactive: false, keyboard: false,
});

/** The northernmost point, or the middle of a level northern edge. */
export function top(ring) {
  const latitudes = ring.map(([latitude]) => latitude);
  const north = latitudes.reduce((a, b) => Math.max(a, b));
  return L.latLngBounds(ring.filter(([latitude]) => north - latitude < 1e-7)).getCenter();
}
