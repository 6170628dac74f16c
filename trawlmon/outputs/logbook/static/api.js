// The logbook's routes, as JSON. Paths are below /api/logbook/. A refusal is thrown as an Error.

import * as server from "../server.js";

// Reading a long tow's seconds takes a small computer a while.
const TIMEOUT_MS = 60_000;

const below = (path) => (path ? `logbook/${path}` : "logbook");

/** Whose logbook this is, and whether it is `live` or `read_only`. Filled before any view shows. */
export const about = {};

export const address = (path) => server.address(below(path));

export const get = async (path) => (await server.get(below(path), TIMEOUT_MS)).json();

/** Asks for the token if it is wanted. If none is given, the Error is marked `cancelled`. */
export async function post(path, body) {
  const response = await server.post(below(path), body, TIMEOUT_MS);
  return response.status === 204 ? null : response.json();
}
