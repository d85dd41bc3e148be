// Calls to /console/api/, once or again and again.

const PATIENCE_MS = 20_000;

/** Together they find a server that hangs within 5 s. */
const PING_INTERVAL_MS = 1500;
const PING_PATIENCE_MS = 3000;

/** Tells of `reachable`, `unreachable` and `loggedout`. */
export const connection = new EventTarget();

/** A refusal in the server's words. Status 0 means that no answer came. */
export class Problem extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

let clockSkewMs = 0;

/** The time by the server's clock, which is the one that dates fixes. */
export const now = () => Date.now() + clockSkewMs;

/** A template tag that escapes each value. */
export const path = (parts, ...values) => String.raw(parts, ...values.map(encodeURIComponent));

export async function call(method, url, { body, version, patienceMs = PATIENCE_MS } = {}) {
  const headers = { 'X-Requested-With': 'console', 'Content-Type': 'application/json' };
  if (version) {
    headers['If-Match'] = version;
  }
  let response;
  let json;
  try {
    const signal = AbortSignal.timeout(patienceMs);
    response = await fetch(`api/${url}`, { method, headers, signal, body: JSON.stringify(body) });
    json = await response.json();
  } catch {
    connection.dispatchEvent(new Event('unreachable'));
    throw new Problem(0, 'The server does not answer.');
  }
  connection.dispatchEvent(new Event('reachable'));
  // The header has whole seconds, so a small difference means nothing.
  const skew = Date.parse(response.headers.get('Date')) - Date.now();
  clockSkewMs = Math.abs(skew) > 3000 ? skew : 0;
  if (response.status === 401) {
    connection.dispatchEvent(new Event('loggedout'));
  }
  if (!response.ok) {
    throw new Problem(response.status, json.error);
  }
  return json;
}

/** Keeps `connection` up to date while other calls hang, or none is made. */
export async function keepPinging() {
  for (;;) {
    await call('GET', 'ping', { patienceMs: PING_PATIENCE_MS }).catch(() => {});
    await pause(PING_INTERVAL_MS);
  }
}

async function pause(ms) {
  await new Promise((resolve) => setTimeout(resolve, ms));
  // A hidden tab gets no frames.
  await new Promise(requestAnimationFrame);
}

/** Loads and shows something at intervals, one request at a time, and not while the tab is hidden. */
export class Poll {
  static #closed = false;
  #run = 0;

  /** For good, as before the page is emptied. */
  static stopAll() {
    Poll.#closed = true;
  }

  constructor(intervalMs, load, show, fail) {
    Object.assign(this, { intervalMs, load, show, fail });
  }

  /** Loads at once. An answer to an earlier request is dropped. */
  async restart() {
    const run = ++this.#run;
    while (run === this.#run && !Poll.#closed) {
      const outcome = await this.load().then(
        (value) => () => this.show(value),
        (problem) => () => problem.status !== 0 && this.fail(problem));
      if (run === this.#run && !Poll.#closed) {
        outcome();
        await pause(this.intervalMs);
      }
    }
  }

  stop() {
    this.#run++;
  }
}
