// Choosing among trees: the browser's history, bookmarks, and picks.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import { PHONE, cyk, launch, notInFirefox, saved, treesLeft } from "./support.js";

const ENGLISH = "examples/grammars/english.cfg";
const WEIGHTED = "examples/grammars/english.pcfg";
const FIVE_READINGS = "I saw the fox on the hill with a telescope";
const LONGER = "I saw the fox on the hill in a garden with a telescope";

const browser = await launch();
afterEach(browser.finishTest);
after(browser.close);

const fragmentOf = (page) => page.evaluate(() => location.hash);
const listed = (page) => page.locator("#choices li code").allInnerTexts();
const lowAttachment = (page) => page.getByRole("button", { name: /\[V saw\] \[NP the fox on/ });

/** Goes through the page's history, or to another fragment, and waits until the page has heard of it. */
function go(page, target) {
  return page.evaluate(async (it) => {
    const arrival = new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }));
    if (typeof it === "number") history.go(it);
    else location.hash = it;
    await arrival;
  }, target);
}

test("the browser's Back and Forward go through the choices", async () => {
  const page = await browser.explore(ENGLISH, FIVE_READINGS);
  const first = await saved(page, "brackets");
  await lowAttachment(page).click();
  const picked = await saved(page, "brackets");
  await page.click("#no");
  const left = await treesLeft(page);
  await go(page, -1);
  assert.deepEqual([await treesLeft(page), await saved(page, "brackets")], ["5", picked]);
  await go(page, -1);
  assert.equal(await saved(page, "brackets"), first);
  await go(page, 2);
  assert.equal(await treesLeft(page), left);
});

test("a tie among the best trees is told, and without one the tree is the command's", async () => {
  const conditions = ["forbid=VP@1..7", "forbid=PP@4..10", "require=VP@1..4"];
  const page = await browser.explore(WEIGHTED, LONGER, { fragment: `#${conditions.join("&")}` });
  const flags = conditions.map((it) => `--${it}`);
  const weights = JSON.parse(cyk(["parse", WEIGHTED, "--best", "2", "--json", ...flags], LONGER)).log_weights;
  assert.ok(Math.abs(weights[0] - weights[1]) < 1e-9);
  assert.ok(await page.isVisible("#tie"));
  await page.click("#reset");
  assert.ok(await page.isHidden("#tie"));
  assert.equal(await saved(page, "brackets"), cyk(["parse", WEIGHTED], LONGER));
});

test("no two alternatives read alike, however long they are and however often they differ", async () => {
  const grammar = "S -> (T | ';')+\nT -> 'x' | 'x' 'x' | 'y'";
  for (const text of ["y ; x x ; ".repeat(14), `${"y ; ".repeat(20)}x x x x x x${" ; y".repeat(20)}`]) {
    const page = await browser.explore(grammar, text);
    const rows = await page.locator("#node .option").allTextContents();
    assert.ok(rows.length >= 13);
    assert.equal(new Set(rows).size, rows.length);
    assert.equal(await page.locator("#node .option:has(mark)").count(), rows.length);
  }
});

test("a bookmarked pick holds on a page that was written anew, or is said not to", async () => {
  const grammar = "S -> A | B | C\nA -> 'x'\nB -> 'x'\nC -> 'x'";
  const page = await browser.explore(grammar, "x");
  await page.getByRole("button", { name: /\[B x\]/ }).click();
  const fragment = await fragmentOf(page);
  for (const other of ["A", "C"]) {
    const narrowed = await browser.explore(grammar, "x", { fragment, args: ["--forbid", `${other}@0..1`] });
    assert.equal(await saved(narrowed, "brackets"), "(S (B x))\n");
  }
  const without = await browser.explore(grammar, "x", { fragment, args: ["--forbid", "B@0..1"] });
  assert.match(await without.innerText("#choices"), /Void/);
});

test("a bookmark that numbers the symbols of its pick still opens", async () => {
  const page = await browser.explore(ENGLISH, FIVE_READINGS, { fragment: "#forbid=NP@2..7&pick=VP@1..10:10.2_9.10" });
  assert.equal(await page.innerText("#notice"), "");
  assert.equal(
    await saved(page, "brackets"),
    cyk(["parse", ENGLISH, "--forbid=NP@2..7", "--require=NP@2..10"], FIVE_READINGS),
  );
});

test("after a bookmark is opened, Undo takes back its last choice", async () => {
  const page = await browser.explore(ENGLISH, LONGER);
  for (let answer = 0; answer < 3; answer++) await page.click("#no");
  await go(page, "require=NP@2..7&require=VP@1..7");
  await page.click("#undo");
  assert.deepEqual(await listed(page), ["require NP@2..7"]);
});

test("each occurrence of an empty node has its own pick, and there is a question about them", async () => {
  const page = await browser.explore("S -> A A 'x'\nA -> B | C\nB ->\nC ->", "x");
  assert.match(await page.innerText("#question"), /Is the empty text at 0 one [BC]\?/);
  const trees = new Set();
  for (const [first, second] of ["BC", "CC", "CB", "BB"]) {
    for (const [index, name] of [first, second].entries()) {
      await page.locator('#tree [aria-label^="A@0..0"]').nth(index).click();
      await page.locator("#node .option", { hasText: `A -> ${name}` }).click();
    }
    await page.reload();
    trees.add(await saved(page, "brackets"));
    assert.ok(trees.has(`(S (A (${first})) (A (${second})) x)\n`));
  }
  assert.equal(trees.size, 4);
});

test("a click on a filled root shows its alternatives, on a phone too, and Fold folds", async () => {
  const page = await browser.explore("S -> S S | 'a'", "a ".repeat(8), { viewport: PHONE });
  const root = page.locator('#tree [aria-label^="S@0..8"]');
  await root.click();
  assert.equal(await root.getAttribute("aria-expanded"), "true");
  const { y } = await page.locator("#option-0").boundingBox();
  assert.ok(y > 0 && y < PHONE.height);
  await page.click("#fold");
  assert.equal(await root.getAttribute("aria-expanded"), "false");
});

test("a double click is one answer", notInFirefox("make a double click"), async () => {
  const page = await browser.explore(ENGLISH, LONGER);
  await page.dblclick("#yes");
  assert.equal((await listed(page)).length, 1);
});

test("a pick names its alternative, and is void once that is forbidden", async () => {
  const page = await browser.explore(ENGLISH, FIVE_READINGS);
  await lowAttachment(page).click();
  assert.match(await page.innerText("#choices li"), /pick VP@1..10 as \[V saw\] \[NP the fox/);
  assert.equal(await page.locator("#choices .void").count(), 0);
  await page.locator('#tree [aria-label^="NP@2..10"]').click();
  await page.click("#forbid-chosen");
  assert.match(await page.innerText("#choices s"), /pick VP@1..10 as \[V saw\]/);
  assert.equal(await page.locator("#choices .void").count(), 1);
});

test("a required terminal is listed as the command takes it", async () => {
  const [grammar, text] = ["S -> 'a' '.' | 'a' /[.!]/", "a ."];
  const page = await browser.explore(grammar, text, { fragment: "#require='.'@1..2" });
  const [name] = await listed(page);
  assert.equal(name, "require '.'@1..2");
  assert.equal(cyk(["count", grammar, ...`--${name}`.split(" ")], text), "1\n");
});

test("a large forest with weights gives a small page of its likelier part", async () => {
  const [grammar, text] = ["S -> S S [0.1] | S W [0.8] | W [0.1]\nW -> 'a' [1]", "a ".repeat(100)];
  assert.ok(cyk(["explore", grammar], text).length < 1_000_000);
  const page = await browser.explore(grammar, text);
  assert.match(await page.innerText("#part"), /only what its 1,000 best trees use, with .*% of the weight/);
  assert.equal(await saved(page, "brackets"), cyk(["parse", grammar], text));
});
