// Each watcher keeps a colour for as long as a Target is open.

const COLOURS = 6;
const colours = new Map();

export function colourOf(name) {
  if (!colours.has(name)) {
    colours.set(name, `colour-${colours.size % COLOURS}`);
  }
  return colours.get(name);
}

export const forgetColours = () => colours.clear();
