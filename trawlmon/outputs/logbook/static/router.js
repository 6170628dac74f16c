// Shows the view that the address names: #name/argument?query.

import { find, html } from "../dom.js";

let takeDown = () => {};

/**
 * `views` is `{name: {tab, show}}`, of which the first is the home. `show(element, argument, query)`
 * fills a new element, and may return a function that takes it down, or a promise of one.
 */
export function route(views) {
  const [, asked, argument, query] = location.hash.match(/^#?([^/?]*)\/?([^?]*)\??(.*)/);
  const name = Object.hasOwn(views, asked) ? asked : Object.keys(views)[0];
  const { tab = name, show } = views[name];
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${tab}` ? "page" : null;
  }
  takeDown();
  const element = html("section.view", { "data-view": name });
  find("main").replaceChildren(element);
  find("main").scrollTop = 0;
  takeDown = mount(element, () => show(element, argument, new URLSearchParams(query)));
}

/** Run `show`, with any fault told in `element`. Returns what takes it down, even before it is up. */
export function mount(element, show) {
  const shown = Promise.resolve()
    .then(show)
    .catch((error) => element.replaceChildren(html("p.empty.lost", error.message)));
  return () => shown.then((takeDown) => takeDown?.());
}
