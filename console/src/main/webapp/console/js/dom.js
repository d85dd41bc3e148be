// Builds and updates the page. Every string becomes a text node, so users' text is never markup.

export const byId = (id) => document.getElementById(id);

const SVG_TAGS = new Set(['svg', 'path']);

/** An element. Attributes and children that are false, null or undefined are left out. */
export function el(tag, attributes = {}, ...children) {
  const element = SVG_TAGS.has(tag)
    ? document.createElementNS('http://www.w3.org/2000/svg', tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name === 'onclick') {
      element.onclick = value;
    } else if (isPresent(value)) {
      element.setAttribute(name, value);
    }
  }
  element.append(...children.flat(Infinity).filter(isPresent));
  return element;
}

const isPresent = (value) => value !== false && value !== null && value !== undefined;

/**
 * Gives `parent` these children, and changes only what differs, so that a refresh takes away
 * neither the focus nor a selection. Rows are matched by `data-key`.
 */
export function show(parent, ...children) {
  patchChildren(parent, el('div', {}, children));
}

function patchChildren(parent, model) {
  const wanted = [...model.childNodes];
  const keys = new Set(wanted.map(keyOf));
  [...parent.childNodes].filter((node) => !keys.has(keyOf(node))).forEach((node) => node.remove());
  wanted.forEach((node, index) => {
    const present = parent.childNodes[index];
    if (present?.nodeName === node.nodeName && keyOf(present) === keyOf(node)) {
      patch(present, node);
    } else {
      parent.insertBefore(node, present ?? null);
    }
  });
  while (parent.childNodes.length > wanted.length) {
    parent.lastChild.remove();
  }
}

const keyOf = (node) => node.dataset?.key;

function patch(node, model) {
  if (node.nodeType === Node.TEXT_NODE) {
    if (node.data !== model.data) {
      node.data = model.data;
    }
    return;
  }
  // Whether <details> are open is the reader's choice.
  const dropped = node.getAttributeNames().filter((name) => name !== 'open' && !model.hasAttribute(name));
  dropped.forEach((name) => node.removeAttribute(name));
  for (const { name, value } of model.attributes) {
    if (node.getAttribute(name) !== value) {
      node.setAttribute(name, value);
    }
  }
  node.onclick = model.onclick;
  patchChildren(node, model);
}

/** The terms and values of a <dl>, without those that have no value. */
export const facts = (pairs) =>
  pairs.filter(([, value]) => value).map(([term, value]) => [el('dt', {}, term), el('dd', {}, value)]);

/** A line to paste into a shell. */
export function command(...words) {
  const quoted = (word) => (/^[\w@:+.,=/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return el('code', { class: 'command' }, words.map((word, i) => [i > 0 && ' ', el('span', {}, quoted(word))]));
}

export function onSubmit(form, handler) {
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    handler();
  });
}

// A question is about the page on which it was asked, and the browser's Back leaves that.
addEventListener('hashchange', () => byId('confirm').close());

/** Asks before something that cannot be undone, and resolves to whether the operator agreed. */
export const confirmed = async (title, text, verb) => (await choice(title, text, verb)) === verb;

/** The same with a second action, if any. It resolves to the verb that was chosen, or to ''. */
export function choice(title, text, verb, otherVerb) {
  const dialog = byId('confirm');
  show(byId('confirm-title'), title);
  show(byId('confirm-text'), text);
  show(byId('confirm-yes'), verb);
  byId('confirm-yes').onclick = () => dialog.close(verb);
  byId('confirm-no').onclick = () => dialog.close();
  byId('confirm-other')?.remove();
  if (otherVerb) {
    byId('confirm-yes').before(el('button', { id: 'confirm-other', onclick: () => dialog.close(otherVerb) }, otherVerb));
  }
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue);
  });
}
