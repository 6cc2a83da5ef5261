// The whole state of the page, and how its address holds that. Links are kept by their users, so
// whatever has been written here once must still be read.

import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";

/** What is empty is left to its default. `explorer` is the explorer's own fragment. */
export const EMPTY = {
  grammar: "",
  imported: "",
  text: "",
  notation: "",
  split: "",
  start: "",
  question: "",
  form: "",
  other: "",
  explorer: "",
};

/** @typedef {typeof EMPTY} State */

const NAMES = /** @type {(keyof State)[]} */ (Object.keys(EMPTY)).filter((name) => name !== "explorer");
/** A longer fragment is compressed. */
const LONGEST_PLAIN = 1500;
/** Browsers refuse addresses from about a million characters on. */
const LONGEST_PACKED = 400_000;
const MOST_UNPACKED_BYTES = 16 << 20;
/** Browsers ignore a page that changes its address more often, so the last change waits. */
const PAUSE_MS = 150;
/** The fragment of a state that only the browser's history has. */
const TOO_LONG = "too-long-for-a-link";

/**
 * Such as `grammar=S+-%3E+%27a%27&text=a&step=0`.
 * @param {State} state
 */
function plainFragment(state) {
  const given = NAMES.filter((name) => state[name] || name === "grammar");
  const parameters = new URLSearchParams(given.map((name) => [name, state[name]]));
  return [parameters, state.explorer].filter(Boolean).join("&");
}

/** @param {string} fragment */
function packed(fragment) {
  const bytes = strFromU8(deflateSync(strToU8(fragment)), true);
  return `packed=${btoa(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** @param {string} fragment */
function unpacked(fragment) {
  if (!fragment.startsWith("packed=")) return fragment;
  if (fragment.length > LONGEST_PACKED) throw new Error("too long");
  const bytes = atob(fragment.slice("packed=".length).replaceAll("-", "+").replaceAll("_", "/"));
  const plain = inflateSync(strToU8(bytes, true), { out: new Uint8Array(MOST_UNPACKED_BYTES) });
  if (plain.length >= MOST_UNPACKED_BYTES) throw new Error("too long");
  return strFromU8(plain);
}

/**
 * @returns {State | undefined} None if the address has no fragment.
 * @throws If the link is damaged.
 */
export function readAddress() {
  const given = location.hash.slice(1);
  if (!given) return undefined;
  const fragment = given === TOO_LONG ? history.state.fragment : unpacked(given);
  const parameters = new URLSearchParams(fragment);
  if (!parameters.has("grammar")) throw new Error("no grammar");
  const state = { ...EMPTY };
  for (const name of NAMES) state[name] = parameters.get(name) ?? "";
  const isOwn = (/** @type {string} */ parameter) => NAMES.some((name) => parameter.startsWith(`${name}=`));
  const others = fragment.split("&").filter((/** @type {string} */ parameter) => !isOwn(parameter));
  return { ...state, explorer: others.join("&") };
}

export class AddressWriter {
  /** @type {State | undefined} It has yet to be written. */
  #waiting;
  #timer = 0;

  /**
   * Changes the present entry of the browser's history.
   * @param {State} state
   */
  replace(state) {
    this.#waiting = state;
    if (!this.#timer) this.flush();
  }

  /**
   * Makes a new entry, which Back undoes.
   * @param {State} state
   */
  push(state) {
    this.flush();
    write(state, "pushState");
  }

  flush() {
    const state = this.#waiting;
    this.forget();
    if (!state) return;
    write(state, "replaceState");
    this.#timer = setTimeout(() => this.flush(), PAUSE_MS);
  }

  /** For when the browser has gone to another entry, which a late change must not overwrite. */
  forget() {
    clearTimeout(this.#timer);
    this.#timer = 0;
    this.#waiting = undefined;
  }

  /** The address with all changes, or none if they do not fit into one. */
  link() {
    this.flush();
    return location.hash === `#${TOO_LONG}` ? undefined : location.href;
  }
}

/**
 * @param {State} state
 * @param {"pushState" | "replaceState"} method
 */
function write(state, method) {
  const plain = plainFragment(state);
  const isHopeless = plain.length > 4 * LONGEST_PACKED;
  const fragment = plain.length <= LONGEST_PLAIN || isHopeless ? plain : packed(plain);
  try {
    if (fragment.length <= LONGEST_PACKED) history[method](null, "", `#${fragment}`);
    else history[method]({ fragment: plain }, "", `#${TOO_LONG}`);
  } catch {
    // A page in a sandboxed frame has no address of its own.
  }
}
