// Making elements. Text only ever becomes a text node, so none of it can be taken for markup.

/**
 * @typedef {Record<string, string | number | boolean | ((event: Event) => void)>} Attributes A function listens.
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
  for (const part of content) {
    if (typeof part === "string") appendText(element, part);
    else if (part) element.append(part);
  }
  return element;
}

/**
 * What `words.js` has isolated gets an element of its own, so that no invisible character is copied with it.
 * @param {Element} element
 * @param {string} text
 */
function appendText(element, text) {
  for (const [index, piece] of text.split(/[\u2068\u2069]/).entries()) {
    if (!piece) continue;
    if (index % 2 === 0) element.append(piece);
    else if (element instanceof SVGElement) element.append(svg("tspan", { "unicode-bidi": "plaintext" }, piece));
    else element.append(html("bdi", {}, piece));
  }
}

/**
 * A listener for a button that gives way to another, which the rest of a double click must not press.
 * @param {() => void} action
 */
export function onceAClick(action) {
  return (/** @type {Event} */ event) => {
    if (/** @type {UIEvent} */ (event).detail <= 1) action();
  };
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
  (document.getElementById(focused.id) ?? part.querySelector("button") ?? document.getElementById("tree"))?.focus();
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
