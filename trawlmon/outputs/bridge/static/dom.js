// Builds and updates the page. Strings only ever become text nodes, so nothing heard is markup.

export const find = (selector) => document.querySelector(selector);

/** `html("p.note", {title}, "text", child)`: the attributes may be left out. */
export const html = (...parts) => build("http://www.w3.org/1999/xhtml", ...parts);
export const svg = (...parts) => build("http://www.w3.org/2000/svg", ...parts);

/** Make `parent` hold `children`, keeping the nodes it has, so that a press or a scroll goes on. */
export function show(parent, ...children) {
  const wanted = nodes(children);
  wanted.forEach((node, i) => {
    const old = parent.childNodes[i];
    if (!old) parent.append(node);
    else if (old.nodeName !== node.nodeName) old.replaceWith(node);
    else if (!old.isEqualNode(node)) update(old, node);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

/** Run `handle(argument)` when something with `data-action=name` is pressed. */
export function onAction(name, handle) {
  document.addEventListener("click", (event) => {
    const data = event.target.closest("[data-action]")?.dataset;
    if (data?.action === name) handle(data.argument);
  });
}

export function button(label, action, argument, attributes = {}) {
  const data = { type: "button", "data-action": action, "data-argument": argument };
  return html("button", { ...data, ...attributes }, label);
}

/** A button that runs `act`. It must stay out of `show`, which would keep an older one. */
export function press(label, act, attributes = {}) {
  const button = html("button", { type: "button", ...attributes }, label);
  button.addEventListener("click", act);
  return button;
}

export const remPx = () => parseFloat(getComputedStyle(document.documentElement).fontSize);

function build(namespace, selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElementNS(namespace, tag);
  if (classes.length) element.classList.add(...classes);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null && value !== false) element.setAttribute(name, value);
  }
  element.append(...nodes(rest));
  return element;
}

function nodes(children) {
  return children
    .flat(Infinity)
    .filter((child) => child || child === 0)
    .map((child) => (child instanceof Node ? child : new Text(child)));
}

function update(old, node) {
  if (old instanceof Text) {
    old.data = node.data;
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (!node.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of node.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  show(old, ...node.childNodes);
}
