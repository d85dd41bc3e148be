// What the page shows is in its URL's fragment, which can be bookmarked and reaches no server's log.

/**
 * A `page`, with a `collection` and its `owner`; or a `target`, with `watcher`, that watcher's `subscription` and
 * `tab`. The demo's link has a `ticket`.
 */
export const route = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

export function link(parameters) {
  const readable = (value) => encodeURIComponent(value).replaceAll('%3A', ':').replaceAll('%40', '@');
  const given = Object.entries(parameters).filter(([, value]) => value);
  return `#${given.map(([name, value]) => `${name}=${readable(value)}`).join('&')}`;
}

/** Changes part of the route, without a new entry in the browser's history. */
export function adjust(changes) {
  location.replace(link({ ...route(), ...changes }));
}
