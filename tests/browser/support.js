// Running `cyk`, and opening its pages and the playground in a browser.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, firefox } from "playwright-core";

export const ROOT = resolve(import.meta.dirname, "../..");
export const PLAYGROUND = join(ROOT, "web/dist/index.html");
export const PHONE = { width: 390, height: 740 };
const CYK = process.env.CYK ?? resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "debug/cyk");

/** What the command prints. A rejected sentence is no failure. */
export function cyk(args, input = "") {
  const done = spawnSync(CYK, args, { cwd: ROOT, input, encoding: "utf8", maxBuffer: 1 << 28 });
  assert.ok(done.status === 0 || done.status === 1, done.stderr ?? `${CYK} has not been built`);
  return done.stdout;
}

/** The browser that `BROWSER` names: `chromium`, the default, or `firefox`. */
const IS_FIREFOX = process.env.BROWSER === "firefox";

/** The options of a test that needs something which Firefox's driver cannot do. */
export function notInFirefox(feat) {
  return { skip: IS_FIREFOX && `Firefox's driver cannot ${feat}` };
}

function program(variable, names) {
  const folders = process.env.PATH.split(delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const path = process.env[variable] ?? candidates.find(existsSync);
  assert.ok(path, `install ${names[0]}, or give its path in ${variable}`);
  return path;
}

function startBrowser() {
  if (!IS_FIREFOX) return chromium.launch({ executablePath: program("CHROMIUM", ["chromium"]) });
  // This channel drives a Firefox as it is shipped, through WebDriver BiDi.
  return firefox.launch({ channel: "moz-firefox", executablePath: program("FIREFOX", ["firefox-esr", "firefox"]) });
}

export async function launch() {
  const browser = await startBrowser();
  const folder = mkdtempSync(join(tmpdir(), "cyk-pages-"));
  /** Script errors, dialogs, and requests for anything but the page. */
  const faults = [];
  const pages = [];
  let files = 0;

  async function open(address, options = {}) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
    pages.push(page);
    page.setDefaultTimeout(20_000);
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("dialog", (dialog) => faults.push("a dialog") && dialog.dismiss());
    page.on("request", (request) => {
      const isOwn = request.isNavigationRequest() || /^(blob|data):/.test(request.url());
      if (!isOwn) faults.push(request.url());
    });
    await page.goto(address);
    return page;
  }

  function explore(grammar, text, { args = [], fragment = "", ...options } = {}) {
    const path = join(folder, `${files++}.html`);
    cyk(["explore", grammar, "-o", path, ...args], text);
    return open(pathToFileURL(path) + fragment, options);
  }

  /** The built playground, once it has done what the state asks for. */
  async function playground(state, options) {
    assert.ok(existsSync(PLAYGROUND), "run web/build first");
    const fragment = state ? `#${new URLSearchParams(state)}` : "";
    return settled(await open(pathToFileURL(PLAYGROUND) + fragment, options));
  }

  /** Closes the pages, and checks that none had a fault. */
  async function finishTest() {
    for (const page of pages.splice(0)) await page.close();
    assert.deepEqual(faults.splice(0), []);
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
  return { open, explore, playground, file, finishTest, close };
}

/** Waits until the playground has no work left. */
export async function settled(page) {
  await page.locator("#parsing[hidden]").waitFor({ state: "attached" });
  await page.locator("#asking[hidden]").waitFor({ state: "attached" });
  return page;
}

/** The count that the page shows, as `cyk count` writes it. */
export async function treesLeft(page) {
  const last = (await page.innerText("#count")).split("→").at(-1);
  return last.includes("infinitely") ? "infinite" : /[\d,]+/.exec(last)[0].replaceAll(",", "");
}

/** The content of the file that a button saves: "brackets" or "svg". */
export async function saved(page, kind) {
  if (IS_FIREFOX) return page.$eval(`#save-${kind}`, interceptedFile);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(`#save-${kind}`)]);
  return readFileSync(await download.path(), "utf8");
}

/** Firefox does not tell its driver of a download, so the file is caught on its way. This runs in the page. */
function interceptedFile(button) {
  let file;
  URL.createObjectURL = (blob) => (file = blob);
  HTMLAnchorElement.prototype.click = () => {};
  button.click();
  return file.text();
}
