// Making elements. Text only ever becomes a text node, so none of it can be taken for markup.

/**
 * @typedef {Record<string, string | number | boolean | (() => void)>} Attributes A function listens.
 * @typedef {Node | string | false | undefined} Content
 */

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Content[]} content
 */
function dressed(element, attributes, content) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (name === "disabled") element.toggleAttribute(name, Boolean(value));
    else element.setAttribute(name, String(value));
  }
  for (const part of content) if (part) element.append(part);
  return element;
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Content[]} content
 */
export function html(tag, attributes, ...content) {
  return dressed(document.createElement(tag), attributes, content);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Content[]} content
 */
export function svg(tag, attributes, ...content) {
  return dressed(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, content);
}

/**
 * Gives a part of the page new content. The keyboard's focus stays on the element with the same id,
 * or else in that part.
 * @param {string} id
 * @param {Content[]} content
 */
export function refill(id, ...content) {
  const [part, focused] = [byId(id), document.activeElement];
  const hadFocus = focused !== part && part.contains(focused);
  part.replaceChildren();
  dressed(part, {}, content);
  if (!focused || !hadFocus) return;
  (document.getElementById(focused.id) ?? part.querySelector("button") ?? byId("tree")).focus();
}

/**
 * Scrolls just enough to show a rectangle of the window, and leaves the page where it is.
 * @param {Element} container
 * @param {DOMRect} wanted
 */
export function scrollWithin(container, wanted) {
  const frame = container.getBoundingClientRect();
  const shift = (/** @type {number} */ before, /** @type {number} */ after, /** @type {number} */ size) =>
    before < 0 || (after > 0 && before > size / 3) ? before - size / 3 : 0;
  container.scrollBy(
    shift(wanted.left - frame.left, wanted.right - frame.right, frame.width),
    shift(wanted.top - frame.top, wanted.bottom - frame.bottom, frame.height),
  );
}

/**
 * @param {string} name
 * @param {string} type
 * @param {string} content
 */
export function download(name, type, content) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
