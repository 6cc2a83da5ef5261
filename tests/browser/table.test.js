// The CYK table, as a student uses it.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import { PHONE, launch } from "./support.js";

const ENGLISH = "examples/grammars/english.cfg";
const DUCKS = ["examples/grammars/ducks.txt", "young ducks like water"];
const PAIRS = "S -> S S | 'a'";

const browser = await launch();
afterEach(browser.finishTest);
after(browser.close);

const sources = (page) => page.locator("#cells .source").evaluateAll((all) => all.map((it) => it.id).sort());
const lines = async (page) => (await page.locator("#cell code").allInnerTexts()).map((it) => it.split(" (line")[0]);
const names = (page, cell) => page.locator(`#cell-${cell} .name`).allInnerTexts();

/** Steps to the end, and lists each part whose middle was off the screen or covered. This runs in the page. */
function partsOutOfView(steps) {
  const canBeSeen = (selector) => {
    const element = document.querySelector(selector);
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  };
  return Array.from({ length: steps }, (_, step) => {
    document.getElementById("step").click();
    const parts = ['#cells [aria-pressed="true"]', "#pointer-0", "#step"];
    return parts.filter((part) => !canBeSeen(part)).map((part) => `${part} at step ${step + 1}`);
  }).flat();
}

test("the table fills step by step, and shows where a cell comes from", async () => {
  const page = await browser.explore(...DUCKS);
  await page.click("#restart");
  assert.equal(await page.locator("#cells .unfilled").count(), 10);
  for (let step = 0; step < 5; step++) await page.click("#step");
  assert.deepEqual(await names(page, "0-2"), ["NP", "S"]);
  await page.reload();
  assert.equal(await page.locator("#cells .unfilled").count(), 5);
  await page.click("#cell-0-4");
  assert.match(await page.innerText("#cell"), /S → NP VP.*\sfrom NP@0..2 and VP@2..4/);
  assert.deepEqual(await sources(page), ["cell-0-2", "cell-2-4"]);
});

test("rules come in the order in which they apply, and a unit rule does not mark its own cell", async () => {
  const page = await browser.explore("E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | 'n'", "n * n");
  assert.deepEqual(await lines(page), ["T -> T '*' F", "E -> T"]);
  assert.deepEqual(await sources(page), ["cell-0-1", "cell-2-3", "word-1"]);
  await page.click("#pointer-1");
  assert.deepEqual(await sources(page), []);
  assert.equal(await page.getAttribute("#cell-0-3", "aria-pressed"), "true");
  assert.deepEqual(await page.locator("#cells .cited").allInnerTexts(), ["T"]);
  await page.click("#cell-0-1");
  assert.deepEqual(await lines(page), ["F -> 'n'", "T -> F", "E -> T"]);
});

test("a cell shows all its names, or of very many the start symbol and those that the step uses", async () => {
  const levels = "Sum -> Sum '+' Product | Product\nProduct -> Power\nPower -> Atom\nAtom -> '(' Sum ')' | 'n'";
  const page = await browser.explore(levels, "( n + n )");
  assert.deepEqual(await names(page, "0-5"), ["Atom", "Power", "Product", "Sum"]);

  const chain = Array.from({ length: 20 }, (_, at) => `A${at} -> A${at + 1}`).join("\n");
  const many = await browser.explore(`Z -> A0 | Y 'b' 'c'\n${chain}\nA20 -> 'a'\nY -> 'a'\nX -> Y 'b'`, "a b");
  assert.match(await many.innerText("#cell-0-1"), /^Z\s.*\sY\s+\+12$/s);
});

test("on a phone, Step stays under the finger", async () => {
  const page = await browser.explore(ENGLISH, "I saw the fox with a telescope", { viewport: PHONE });
  await page.click("#restart");
  for (let step = 0; step < 3; step++) await page.click("#step");
  await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
  const { x, y } = await page.locator("#step").boundingBox();
  for (let filled = 4; filled <= 28; filled++) {
    await page.mouse.click(x + 10, y + 10);
    assert.match(await page.innerText("#filled"), new RegExp(`^${filled} of`));
  }
});

for (const [tokens, viewport] of [
  [13, PHONE],
  [25, { width: 1280, height: 720 }],
]) {
  test(`each step through ${tokens} tokens is in view in a window ${viewport.width} wide`, async () => {
    const page = await browser.explore(PAIRS, "a ".repeat(tokens), { viewport });
    await page.click("#chart-title");
    await page.click("#restart");
    const steps = (tokens * (tokens + 1)) / 2;
    assert.deepEqual(await page.evaluate(partsOutOfView, steps), []);
    assert.match(await page.innerText("#filled"), new RegExp(`^${steps} of`));
  });
}

test("positions are numbered, each at the edge of its word", async () => {
  const page = await browser.explore(...DUCKS);
  assert.deepEqual(await page.locator(".positions td").allInnerTexts(), ["0", "1", "2", "3", "4"]);
  const left = async (id) => (await page.locator(id).boundingBox()).x;
  assert.equal(await left("#position-2"), await left("#word-2"));
});

test("the back-pointer whose cells are marked stands out", async () => {
  const page = await browser.explore(PAIRS, "a a a");
  const colour = (id) => page.$eval(id, (it) => getComputedStyle(it).backgroundColor);
  const before = [await colour("#pointer-0"), await colour("#pointer-1")];
  const marked = await sources(page);
  assert.notEqual(...before);
  await page.hover("#pointer-1");
  assert.deepEqual([await colour("#pointer-1"), await colour("#pointer-0")], before);
  assert.notDeepEqual(await sources(page), marked);
});

test("an empty cell lists the splits that were tried", async () => {
  const page = await browser.explore(...DUCKS);
  await page.click("#cell-0-3");
  assert.deepEqual(await lines(page), ["{Adj, NP} and ∅", "{NP, S} and {V}"]);
  await page.click("#pointer-1");
  assert.deepEqual(await sources(page), ["cell-0-2", "cell-2-3"]);
});

test("terminals and empty parts are marked too", async () => {
  const page = await browser.explore("S -> aSb | ε", "aabb");
  await page.click("#cell-1-3");
  assert.match(await page.innerText("#cell"), /S@2..2/);
  assert.deepEqual(await sources(page), ["cell-2-2", "word-1", "word-2"]);
  await page.click("#cell-2-2");
  assert.match(await page.innerText("#cell"), /^2..2 “ε”.*from nothing/s);
});

test("a rejected sentence has its error in words, in the text and in the table", async () => {
  const page = await browser.explore(ENGLISH, "I saw the the fox");
  assert.match(await page.innerText("#error"), /^Line 1, column 11: expected .* found 'the'/);
  assert.equal(await page.evaluate(() => [...CSS.highlights.get("wrong")].join()), "the");
  assert.equal(await page.getAttribute("#cells .wrong", "id"), "word-3");
  assert.deepEqual(await names(page, "3-5"), ["NP"]);
  assert.ok(await page.isHidden("#forest"));

  const short = await browser.explore(ENGLISH, "I saw the");
  assert.match(await short.innerText("#text"), /ends too soon/);
  assert.equal(await short.innerText("#cells .wrong"), "✗ the end");
});

test("a long sentence is told why it has no table", async () => {
  const page = await browser.explore(PAIRS, "a ".repeat(26));
  assert.match(await page.innerText("#no-table"), /up to 25 tokens, and this text has 26/);
});

test("an arrow moves into an unfilled cell, and only Enter fills it", async () => {
  const page = await browser.explore(...DUCKS, { fragment: "#step=1" });
  await page.focus("#cell-0-1");
  await page.keyboard.press("ArrowUp");
  assert.equal(await page.evaluate(() => document.activeElement.id), "cell-0-2");
  assert.equal(await page.locator("#cells .unfilled").count(), 9);
  await page.keyboard.press("Enter");
  assert.equal(await page.locator("#cells .unfilled").count(), 5);
});

test("a screen reader is told each cell's span and symbols", async () => {
  const page = await browser.explore(...DUCKS, { fragment: "#step=6" });
  const label = (cell) => page.getAttribute(`#cell-${cell}`, "aria-label");
  const labels = [await label("0-2"), await label("1-3"), await label("0-4")];
  assert.deepEqual(labels, ["0..2: NP, S", "1..3: empty", "0..4: not filled yet"]);
});
