// Labelled lines of latitude and longitude, which are the whole background when there are no tiles.

import { unwrap } from './shapes.js';

const MIN_SPACING_PX = 110;
const SUBDIVISIONS = 5;

/** Keeps the corners clear for the map's controls. */
const MARGIN_PX = 56;
const TOP_MARGIN_PX = 92;

/** Lays a canvas under the map's panes, and redraws it as the map moves. */
export function addGrid(map) {
  const canvas = document.createElement('canvas');
  canvas.className = 'grid';
  map.getContainer().prepend(canvas);
  map.on('move zoom resize viewreset', () => draw(map, canvas));
  matchMedia('(prefers-color-scheme: dark)').onchange = () => draw(map, canvas);
}

function draw(map, canvas) {
  const size = map.getSize();
  if (!size.x || !size.y) {
    return;
  }
  canvas.width = size.x * devicePixelRatio;
  canvas.height = size.y * devicePixelRatio;
  const pen = canvas.getContext('2d');
  pen.scale(devicePixelRatio, devicePixelRatio);
  const style = getComputedStyle(canvas);
  pen.font = `10px ${style.fontFamily}`;

  const bounds = map.getBounds();
  const { lat, lng } = map.getCenter();
  const meridians = lines(bounds.getWest(), bounds.getEast(), size.x);
  const parallels = lines(Math.max(-85, bounds.getSouth()), Math.min(85, bounds.getNorth()), size.y);
  const ink = (name) => (pen.fillStyle = style.getPropertyValue(name));
  for (const line of meridians) {
    line.at = map.latLngToContainerPoint([lat, line.degrees]).round().x;
    ink(line.major ? '--grid-major' : '--grid-minor');
    pen.fillRect(line.at, 0, 1, size.y);
  }
  for (const line of parallels) {
    line.at = map.latLngToContainerPoint([line.degrees, lng]).round().y;
    ink(line.major ? '--grid-major' : '--grid-minor');
    pen.fillRect(0, line.at, size.x, 1);
  }

  ink('--muted');
  const labelled = (start, length) => (line) => line.major && line.at > start && line.at < length - MARGIN_PX;
  for (const { degrees, decimals, at } of meridians.filter(labelled(MARGIN_PX, size.x))) {
    pen.fillText(label(unwrap(degrees, 0), decimals, 'EW'), at + 4, size.y - 6);
  }
  for (const { degrees, decimals, at } of parallels.filter(labelled(TOP_MARGIN_PX, size.y))) {
    pen.fillText(label(degrees, decimals, 'NS'), 6, at - 4);
  }
}

/** The lines between two angles. The major ones are at round values. */
function lines(from, to, pixels) {
  const least = ((to - from) * MIN_SPACING_PX) / pixels;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = least > 20 ? 30 * Math.ceil(least / 30) : [1, 2, 5, 10].find((n) => n * power >= least) * power;
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const fine = step / SUBDIVISIONS;
  const found = [];
  for (let i = Math.ceil(from / fine); i * fine <= to; i++) {
    found.push({ degrees: i * fine, major: i % SUBDIVISIONS === 0, decimals });
  }
  return found;
}

const label = (degrees, decimals, hemispheres) =>
  `${Math.abs(degrees).toFixed(decimals)}° ${degrees === 0 ? '' : hemispheres[degrees > 0 ? 0 : 1]}`;
