// Keeps the map's labels inside it, and clear of each other, the Target's pin and the controls.

const GAP_PX = 3;

/** A label that would have to move further than this many lines is hidden instead. */
const MAX_STEPS = 3;

/** Among more labels than this, nobody could tell which fence a moved one belongs to. */
const MAX_MOVABLE = 12;

const overlaps = (a, b) =>
  a.left < b.right + GAP_PX && b.left < a.right + GAP_PX && a.top < b.bottom + GAP_PX && b.top < a.bottom + GAP_PX;

const moved = ({ left, right, top, bottom }, x, y) =>
  ({ left: left + x, right: right + x, top: top + y, bottom: bottom + y });

/** Moves each `.label` in the map to the nearest free place. Solid ones choose first. */
export function arrangeLabels(container) {
  const frame = container.getBoundingClientRect();
  const labels = [...container.querySelectorAll('.label.solid'), ...container.querySelectorAll('.label:not(.solid)')];
  labels.forEach((label) => (label.style.transform = ''));
  const taken = [...container.parentElement.querySelectorAll('.pin, .leaflet-bar, .leaflet-control-scale, #map-tools')]
    .map((element) => element.getBoundingClientRect());
  const boxes = labels.map((label) => label.getBoundingClientRect());
  const maxSteps = boxes.filter((box) => overlaps(box, frame)).length > MAX_MOVABLE ? 0 : MAX_STEPS;
  labels.forEach((label, i) => {
    const box = boxes[i];
    const x = Math.max(0, frame.left + GAP_PX - box.left) + Math.min(0, frame.right - GAP_PX - box.right);
    const isFree = (place) =>
      place.top >= frame.top && place.bottom <= frame.bottom && !taken.some((other) => overlaps(place, other));
    const offsets = overlaps(box, frame) ? steps(maxSteps, box.height + GAP_PX + 1) : [];
    const y = offsets.find((dy) => isFree(moved(box, x, dy)));
    label.style.visibility = y === undefined ? 'hidden' : '';
    if (y !== undefined) {
      label.style.transform = `translate(${x}px, ${y}px)`;
      taken.push(moved(box, x, y));
    }
  });
}

/** No move, one line up, one down, two up, and so on. */
const steps = (most, lineHeight) =>
  Array.from({ length: 2 * most + 1 }, (_, i) => Math.ceil(i / 2) * (i % 2 ? -lineHeight : lineHeight));
