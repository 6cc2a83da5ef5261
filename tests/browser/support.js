// Running `cyk`, and opening its pages in Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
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
  let pages = 0;

  async function explore(grammar, text, { args = [], fragment = "", ...options } = {}) {
    const file = join(folder, `${pages++}.html`);
    cyk(["explore", grammar, "-o", file, ...args], text);
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
    page.setDefaultTimeout(20_000);
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("dialog", (dialog) => faults.push("a dialog") && dialog.dismiss());
    page.on("request", (request) => request.isNavigationRequest() || faults.push(request.url()));
    await page.goto(pathToFileURL(file) + fragment);
    return page;
  }

  async function close() {
    await browser.close();
    rmSync(folder, { recursive: true });
  }
  return { explore, faults, close };
}
