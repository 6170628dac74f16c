// Shows the view that the address names: #name/argument?query.

import { find, html } from "../dom.js";

let leaving = new AbortController();

/**
 * `views` is `{name: {tab, show}}`, of which the first is the home. `show(element, {argument, query,
 * signal})` fills a new element, and the signal ends when the view is left.
 */
export function route(views) {
  const [, asked, argument, query] = location.hash.match(/^#?([^/?]*)\/?([^?]*)\??(.*)/);
  const name = Object.hasOwn(views, asked) ? asked : Object.keys(views)[0];
  const { tab = name, show } = views[name];
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${tab}` ? "page" : null;
  }
  leaving.abort();
  leaving = new AbortController();
  const element = html("section.view", { "data-view": name });
  find("main").replaceChildren(element);
  find("main").scrollTop = 0;
  show(element, { argument, query: new URLSearchParams(query), signal: leaving.signal });
}

/** A path or a hash with a query. A list repeats its name, and what is null is left out. */
export function withQuery(path, query) {
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values].flat().flatMap((value) => (value == null ? [] : [[name, value]])),
  );
  return pairs.length ? `${path}?${new URLSearchParams(pairs)}` : path;
}
