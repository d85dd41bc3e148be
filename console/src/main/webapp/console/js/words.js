// Numbers, times, names and locations, for people to read.

import { now } from './api.js';

export const number = (value, decimals = 0) =>
  value.toLocaleString('en', { maximumFractionDigits: decimals });

export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? '' : 's'}`;

export const distance = (metres) =>
  metres < 1000
    ? `${number(metres, metres < 10 ? 1 : 0)}\u00a0m`
    : `${number(metres / 1000, metres < 10_000 ? 1 : 0)}\u00a0km`;

export function duration(ms) {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  const units = [[86_400, 'd'], [3600, 'h'], [60, 'min']];
  const [size, unit] = units.find(([length]) => seconds >= 2 * length) ?? [1, 's'];
  return `${Math.floor(seconds / size)}\u00a0${unit}`;
}

export const ageMs = (time) => now() - Date.parse(time);

export const ago = (time) => (ageMs(time) < 3000 ? 'just now' : `${duration(ageMs(time))} ago`);

/** Decodes letters beyond ASCII. Other escapes stay, so the text still names the same user. */
export const readable = (text) => text.replaceAll(/(%[89A-F][0-9A-F])+/gi, (escapes) => {
  try {
    const decoded = decodeURIComponent(escapes);
    return /^[\p{L}\p{M}\p{N}]+$/u.test(decoded) ? decoded : escapes;
  } catch {
    return escapes;
  }
});

export const shortName = (uri) => readable(uri.replace(/^(sip|tel):/, ''));

export const watcherName = ({ identities }) => identities.toSorted()[0] ?? 'anonymous';

/** Whether a subscription's `list` stands for an HTTP application's feed. */
export const isFeed = (list) => Boolean(list?.startsWith('urn:locsip:subscription:'));

export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const coordinates = ({ latitude, longitude }) => `${latitude.toFixed(5)}, ${longitude.toFixed(5)}`;

const SHAPE_NAMES = { ArcBand: 'arc band' };

export function uncertainty(fix) {
  if (fix.uncertainty === undefined) {
    return 'Not stated';
  }
  const shape = SHAPE_NAMES[fix.shape.type] ?? fix.shape.type.toLowerCase();
  return `${distance(fix.uncertainty)}, ${shape} at ${number(fix.confidence ?? 95, 1)}\u00a0%`;
}

export function motion({ speed, heading }) {
  const points = ['north', 'north-east', 'east', 'south-east', 'south', 'south-west', 'west', 'north-west'];
  return [
    speed !== undefined && `${number(speed * 3.6)}\u00a0km/h`,
    heading !== undefined && `heading ${points.at(Math.round(heading / 45) % 8)}`,
  ].filter(Boolean).join(', ');
}

/** The elements of RFC 5139 that are read together, from the smallest place to the largest. */
const ADDRESS_PARTS = [
  'NAM', 'LMK', 'BLD', 'FLR', 'UNIT', 'ROOM', 'SEAT', 'LOC', 'HNO HNS PRM PRD RD STS POD POM', 'RDSEC',
  'RDBR', 'RDSUBBR', 'POBOX', 'A6', 'A5', 'A4', 'PC A3', 'PCN', 'A2', 'A1', 'country',
].map((part) => part.split(' '));
const ADDRESS_LABELS = { FLR: 'floor ', UNIT: 'unit ', ROOM: 'room ', SEAT: 'seat ', POBOX: 'PO box ' };

export function address(elements) {
  const labelled = (name) => (ADDRESS_LABELS[name] ?? '') + elements[name];
  const parts = ADDRESS_PARTS.map((names) => names.filter((name) => elements[name]).map(labelled).join(' '));
  const others = Object.keys(elements)
    .filter((name) => !ADDRESS_PARTS.flat().includes(name))
    .map((name) => `${name.replace(/^{.*}/, '')}: ${elements[name]}`);
  return [...parts, ...others].filter(Boolean).join(', ');
}

/** What a watcher's view holds. A refused watcher has none. */
export function sight({ admitted, view }) {
  if (!admitted) {
    return 'Nothing: is refused';
  }
  const position = view?.shape && (view.uncertainty ? `position to ${distance(view.uncertainty)}` : 'a point');
  const parts = [position, view?.address && address(view.address)].filter(Boolean);
  return capitalized(parts.join('; ') || 'no location');
}
