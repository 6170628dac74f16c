// This browser's copy of the daemon's history. It fetches only the rows that it lacks.

import { get, installation } from "./server.js";

const GAP_S = 3;
const FIRST_FETCH_MS = 60_000;

export class History {
  times = [];
  tows = []; // the tow of each row; 0 while the gear is aboard
  columns = {};
  seen = new Set(); // the columns that have held a value
  edition = null; // changes when the rows are replaced
  #run = null;
  #busy = false;

  async catchUp(run) {
    if (this.#busy) return;
    this.#busy = true;
    try {
      const edition = run === this.#run ? this.edition.split(":")[1] : -1;
      const query = `history?edition=${edition}&after=${this.times.at(-1) ?? 0}`;
      const response = await get(query, edition < 0 ? FIRST_FETCH_MS : undefined);
      const rows = new DataView(await response.arrayBuffer());
      const fetched = `${run}:${response.headers.get("History-Edition")}`;
      if (fetched !== this.edition) this.#clear(run, fetched);
      this.#append(rows);
    } catch {
      // The link reports a daemon that has gone, and the next snapshot brings us back here.
    } finally {
      this.#busy = false;
    }
  }

  /** The index of the first row at or after a time. */
  indexAt(utcS) {
    return this.times.findLastIndex((time) => time < utcS) + 1;
  }

  /** The first and last times of a tow, or null if no row is of it. */
  spanOf(tow) {
    const first = tow ? this.tows.indexOf(tow) : -1;
    return first < 0 ? null : [this.times[first], this.times[this.tows.lastIndexOf(tow)]];
  }

  #clear(run, edition) {
    this.#run = run;
    this.edition = edition;
    this.times = [];
    this.tows = [];
    this.seen.clear();
    this.columns = Object.fromEntries(installation.history.columns.map((name) => [name, []]));
  }

  #append(rows) {
    const [names, columns] = [Object.keys(this.columns), Object.values(this.columns)];
    const push = (time, tow, valueAt) => {
      this.times.push(time);
      this.tows.push(tow);
      columns.forEach((column, i) => column.push(valueAt(i)));
    };
    for (let at = 0; at < rows.byteLength; at += 8 + 4 * columns.length) {
      const time = rows.getUint32(at, true);
      // A row of nulls breaks every line where the daemon was not running.
      if (time - this.times.at(-1) > GAP_S) push(this.times.at(-1) + 1, 0, () => null);
      push(time, rows.getUint32(at + 4, true), (i) => {
        const value = rows.getFloat32(at + 8 + 4 * i, true);
        if (Number.isNaN(value)) return null;
        this.seen.add(names[i]);
        return value;
      });
    }
    const extra = this.times.length - installation.history.max_rows;
    if (extra > 0) [this.times, this.tows, ...columns].forEach((list) => list.splice(0, extra));
  }
}
