// The line to the daemon: asks for each snapshot in turn, and notices when they stop.

import { get, installation } from "./server.js";

const STALE_MS = 2500;
const RETRY_MS = 500;

export class Link {
  run = null; // changes when the daemon restarts
  health = null;
  answers = true; // whether the daemon answered the last request
  last = null; // the newest snapshot, however old
  #count = -1;
  #made = null;
  #timer;
  #opened = performance.now();

  /** The newest snapshot, or null if it is too old to show. */
  get snapshot() {
    return this.ageMs < STALE_MS ? this.last : null;
  }

  /** The age of the newest snapshot, or of the link if there has been none. */
  get ageMs() {
    if (!this.#made) return performance.now() - this.#opened;
    // One clock stops while the computer sleeps and the other can be set back: believe the worse.
    return Math.max(performance.now() - this.#made.steady, Date.now() - this.#made.wall);
  }

  /** The page has only just opened, so it is too early to say that snapshots have stopped. */
  get starting() {
    return !this.#made && this.ageMs < STALE_MS;
  }

  async follow(onChange) {
    const watch = () => {
      clearTimeout(this.#timer);
      const leftMs = STALE_MS - this.ageMs;
      this.#timer = setTimeout(watch, leftMs > 0 ? leftMs + 5 : 1000);
      onChange();
    };
    this.#timer = setTimeout(watch, STALE_MS);
    for (;;) {
      try {
        await this.#fetchNewest();
        this.answers = true;
        queueMicrotask(watch); // a fault in drawing is not a fault of the link
      } catch {
        this.answers = false;
        this.#count = -1;
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
  }

  async #fetchNewest() {
    const asked = performance.now();
    const news = await (await get(`newest?count=${this.#count}`)).json();
    const onTheWayMs = Math.max(performance.now() - asked - 1000 * news.waited_s, 0);
    const ageMs = 1000 * news.age_s + onTheWayMs;
    const made = { steady: performance.now() - ageMs, wall: Date.now() - ageMs };
    if (news.run !== this.run) {
      Object.assign(installation, await (await get("installation")).json());
    }
    this.run = news.run;
    this.health = news.health;
    this.#count = news.count;
    this.last = news.snapshot;
    if (news.snapshot) this.#made = made;
  }
}
