// Running `cyk`, and opening its pages in Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = resolve(import.meta.dirname, "../..");
const CYK = process.env.CYK ?? resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "debug/cyk");

/** What the command prints. A rejected sentence is no failure. */
export function cyk(args, input = "") {
  const done = spawnSync(CYK, args, { cwd: ROOT, input, encoding: "utf8", maxBuffer: 1 << 28 });
  assert.ok(done.status === 0 || done.status === 1, done.stderr ?? `${CYK} has not been built`);
  return done.stdout;
}

export async function launch() {
  const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  assert.ok(executablePath, "install chromium, or give its path in CHROMIUM");
  const browser = await chromium.launch({ executablePath });
  const folder = mkdtempSync(join(tmpdir(), "cyk-pages-"));
  /** Script errors, dialogs, and requests for anything but the page. */
  const faults = [];
  let files = 0;

  async function explore(grammar, text, { args = [], fragment = "", ...options } = {}) {
    const path = join(folder, `${files++}.html`);
    cyk(["explore", grammar, "-o", path, ...args], text);
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
    page.setDefaultTimeout(20_000);
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("dialog", (dialog) => faults.push("a dialog") && dialog.dismiss());
    page.on("request", (request) => request.isNavigationRequest() || faults.push(request.url()));
    await page.goto(pathToFileURL(path) + fragment);
    return page;
  }

  /** The path of a new file. */
  function file(content) {
    const path = join(folder, `${files++}.txt`);
    writeFileSync(path, content);
    return path;
  }

  async function close() {
    await browser.close();
    rmSync(folder, { recursive: true });
  }
  return { explore, file, faults, close };
}

/** The count that the page shows, as `cyk count` writes it. */
export async function treesLeft(page) {
  const last = (await page.innerText("#count")).split("→").at(-1);
  return last.includes("infinitely") ? "infinite" : /[\d,]+/.exec(last)[0].replaceAll(",", "");
}

/** The content of the file that a button saves: "brackets" or "svg". */
export async function saved(page, kind) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(`#save-${kind}`)]);
  return readFileSync(await download.path(), "utf8");
}
