// Elements described as plain objects, and the least change that makes the page match them.
// Text only ever becomes text nodes and attribute values, so a name cannot turn into markup.

const SVG = "http://www.w3.org/2000/svg";
const PROPERTIES = new Set(["value", "checked"]);
const drawn = new WeakMap();
const stamps = new WeakMap();

export const byId = (id) => document.getElementById(id);

/** An element. `key` ties it to one thing, and `on…` are handlers. */
export function h(tag, attributes, ...children) {
  return { tag, attributes: attributes ?? {}, children: listed(children) };
}

/** An element that is built and compared again only when `stamp`, which must cover all that it shows, has changed. */
export function unlessSame(tag, attributes, stamp, build) {
  return { tag, attributes, stamp, build };
}

/** Nested lists as one, without the gaps. `flat` and `filter` take several times as long. */
function listed(children, found = []) {
  for (const child of children) {
    if (Array.isArray(child)) listed(child, found);
    else if (child || child === 0) found.push(child);
  }
  return found;
}

export function render(parent, ...children) {
  match(parent, listed(children));
}

function match(parent, children) {
  let node = parent.firstChild;
  for (const child of children) {
    if (!node || !fits(node, child)) {
      const fresh = create(child, parent);
      if (node) node.replaceWith(fresh);
      else parent.append(fresh);
      node = fresh;
    }
    update(node, child);
    node = node.nextSibling;
  }
  while (node) {
    const spare = node;
    node = node.nextSibling;
    spare.remove();
  }
}

function fits(node, child) {
  if (typeof child !== "object") return node.nodeType === Node.TEXT_NODE;
  return node.localName === child.tag && drawn.get(node)?.key === child.attributes.key;
}

function create(child, parent) {
  if (typeof child !== "object") return document.createTextNode("");
  const inSvg = child.tag === "svg" || parent.namespaceURI === SVG;
  return inSvg ? document.createElementNS(SVG, child.tag) : document.createElement(child.tag);
}

function update(node, child) {
  if (typeof child !== "object") {
    if (node.data !== String(child)) node.data = child;
    return;
  }
  const old = drawn.get(node) ?? {};
  const { attributes } = child;
  drawn.set(node, attributes);
  if (!child.build) match(node, child.children);
  else if (stamps.get(node) !== child.stamp) match(node, listed(child.build()));
  if (child.build) stamps.set(node, child.stamp);
  for (const name in old) if (!(name in attributes)) assign(node, name, undefined);
  for (const name in attributes) {
    if (PROPERTIES.has(name) || attributes[name] !== old[name]) assign(node, name, attributes[name]);
  }
}

function assign(node, name, value) {
  if (name === "key") return;
  if (PROPERTIES.has(name)) {
    // Undefined leaves alone what the user is moving or typing.
    if (value !== undefined && String(node[name]) !== String(value)) node[name] = value;
  } else if (name.startsWith("on")) node[name] = value ?? null;
  else if (value === undefined || value === null || value === false) node.removeAttribute(name);
  else node.setAttribute(name, value === true ? "" : value);
}

/** Fill a select from [value, text] pairs. */
export function choices(select, pairs, chosen) {
  render(
    select,
    pairs.map(([value, text]) => h("option", { value }, text)),
  );
  if (select.value !== chosen) select.value = chosen;
}

let toastTimer;

export function toast(message, tone = "plain") {
  const element = byId("toast");
  element.textContent = message;
  element.className = tone;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (element.textContent = ""), tone === "bad" ? 10000 : 5000);
}
