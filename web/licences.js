// The licences of all that is built into the page, which ask to be passed on with it.

import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";

/** @typedef {{name: string, folder: string}} Package */

/** @returns {Package[]} */
function crates() {
  const cargo = (/** @type {string} */ words) =>
    execFileSync("cargo", words.split(" "), { encoding: "utf8", maxBuffer: 1 << 26 });
  const target = "wasm32-unknown-unknown";
  const tree = cargo(`tree --locked --target ${target} --edges normal,no-proc-macro --prefix none`);
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  /** @type {{packages: {name: string, version: string, manifest_path: string}[]}} */
  const { packages } = JSON.parse(cargo(`metadata --locked --format-version 1 --filter-platform ${target}`));
  const used = packages.filter(({ name, version }) => linked.has(`${name} v${version}`));
  return used.map(({ name, manifest_path }) => ({ name, folder: dirname(manifest_path) }));
}

/**
 * @param {string[]} scripts The paths of the files that were bundled.
 * @returns {Package[]}
 */
function modules(scripts) {
  const names = new Set(scripts.flatMap((path) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []));
  return [...names].map((name) => ({ name, folder: join("node_modules", name) }));
}

/**
 * Where a package offers MIT's licence or Apache's, the shorter is taken.
 * @param {Package} owner
 */
function textOf({ folder }) {
  const files = readdirSync(folder).filter((name) => /^(licen[cs]e|copying)/i.test(name));
  const needed = files.some((name) => /mit/i.test(name)) ? files.filter((name) => !/apache/i.test(name)) : files;
  return needed.map((name) => readFileSync(join(folder, name), "utf8").trim()).join("\n\n");
}

/** @param {string[]} scripts The paths of the files that were bundled. */
export function licences(scripts) {
  /** @type {Map<string, string[]>} */
  const owners = new Map();
  for (const owner of [...crates(), ...modules(scripts)]) {
    const text = textOf(owner);
    if (text) owners.set(text, [...(owners.get(text) ?? []), owner.name]);
  }
  return [...owners].map(([text, names]) => `== ${names.join(", ")}\n\n${text}`).join("\n\n");
}
