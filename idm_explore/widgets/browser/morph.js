// Bring the page in line with new HTML, touching only what differs, so that focus, scrolling and drags survive.

const alike = (node, other) =>
  node.nodeName === other.nodeName &&
  node.dataset?.slot === other.dataset?.slot &&
  node.dataset?.name === other.dataset?.name;

function morphChildren(parent, wanted) {
  const present = [...parent.childNodes].filter((node) => node.dataset?.local === undefined);
  const fresh = [...wanted.childNodes];
  fresh.forEach((node, k) => {
    if (present[k]?.isEqualNode(node)) return;
    if (!present[k]) parent.append(node);
    else if (alike(present[k], node)) morphNode(present[k], node);
    else present[k].replaceWith(node);
  });
  for (const node of present.slice(fresh.length)) node.remove();
}

function morphNode(node, wanted) {
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.data !== wanted.data) node.data = wanted.data;
    return;
  }
  // Whether a fold is open, or a button that works without Python is pressed, is the user's business.
  const own = (name) => name === "open" || name === "data-lm-suppress-shortcuts" || (name === "aria-pressed" && node.dataset.name === undefined);
  for (const name of node.getAttributeNames()) if (!wanted.hasAttribute(name) && !own(name)) node.removeAttribute(name);
  for (const { name, value } of wanted.attributes)
    if (node.getAttribute(name) !== value && !own(name)) node.setAttribute(name, value);
  if (node.dataset.slot === undefined) morphChildren(node, wanted);
}

const filled = new WeakMap();

/** Python writes the same HTML for every view of a widget, but a label, help or radio group belongs to one view. */
function nameApart(content, view) {
  for (const node of content.querySelectorAll("[id], [for], [aria-describedby], [aria-controls], [type=radio]"))
    for (const name of ["id", "for", "aria-describedby", "aria-controls", "name"])
      if (node.hasAttribute(name)) node.setAttribute(name, `${node.getAttribute(name)}-${view}`);
}

/** Fill every slot in `parent` whose HTML has changed, and return those. `view` tells it from other views. */
export function fill(parent, slots, view) {
  const changed = [];
  for (const place of parent.querySelectorAll("[data-slot]")) {
    const html = slots[place.dataset.slot] ?? "";
    if (!parent.contains(place) || filled.get(place) === html) continue;
    const template = document.createElement("template");
    template.innerHTML = html;
    if (view) nameApart(template.content, view);
    morphChildren(place, template.content);
    filled.set(place, html);
    changed.push(place, ...fill(place, slots, view));
  }
  return changed;
}

/** Make an element with these children, of which strings stay text. */
export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), className ? { className } : {});
  made.append(...children);
  return made;
}
