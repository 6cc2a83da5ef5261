// The page as a person uses it.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import { cyk, launch, notInFirefox, saved, treesLeft } from "./support.js";

const ENGLISH = "examples/grammars/english.cfg";
const FIVE_READINGS = "I saw the fox on the hill with a telescope";

const browser = await launch();
afterEach(browser.finishTest);
after(browser.close);

const box = (page, name) => page.locator(`#tree [aria-label^="${name}"]`);
const chosen = (page) => page.innerText("#node h2");
const marked = (page, kind) => page.evaluate((it) => [...(CSS.highlights.get(it) ?? [])].join(), kind);

test("picking an alternative redraws the tree, and is undone and kept in the address", async () => {
  const page = await browser.explore(ENGLISH, FIVE_READINGS);
  const first = await saved(page, "brackets");
  assert.equal(await page.locator("#tree .ambiguous").count(), 2);
  assert.deepEqual(await page.locator("#node .amount").allInnerTexts(), ["2 trees", "2 trees", "1 tree"]);
  await page.getByRole("button", { name: /saw the fox\] \[PP on the hill with a telescope\]/ }).click();
  const picked = cyk(["parse", ENGLISH, "--require", "PP@4..10", "--require", "VP@1..4"], FIVE_READINGS);
  assert.equal(await saved(page, "brackets"), picked);
  assert.equal(await treesLeft(page), "5");
  await page.reload();
  assert.equal(await saved(page, "brackets"), picked);
  await page.click("#undo");
  assert.equal(await saved(page, "brackets"), first);
});

test("requiring and forbidding show the count fall, and each can be taken back", async () => {
  const page = await browser.explore(ENGLISH, FIVE_READINGS);
  await box(page, "VP@1..4").click();
  await page.click("#forbid-chosen");
  await box(page, "NP@2..7").click();
  await page.click("#require-chosen");
  assert.equal(await page.innerText("#count"), "5 → 3 → 2 trees");
  await page.getByLabel("Take back: forbid VP@1..4").click();
  assert.equal(await page.innerText("#count"), "5 → 2 trees");
  await box(page, "S@0..10").click();
  await page.click("#forbid-chosen");
  assert.match(await page.innerText("#question"), /No tree is left/);
  await page.keyboard.press("u");
  assert.equal(await treesLeft(page), "2");
});

test("what an address has that the forest lacks is named", async () => {
  const page = await browser.explore(ENGLISH, FIVE_READINGS, { fragment: "#require=XP@0..1&forbid=VP@1..4&%E0" });
  assert.match(await page.innerText("#notice"), /require=XP@0..1/);
  assert.equal(await treesLeft(page), "3");
});

test("pointing at a node marks its text, and selecting text finds its nodes", async () => {
  const page = await browser.explore(ENGLISH, FIVE_READINGS);
  await box(page, "PP@4..7").hover();
  assert.equal(await marked(page, "pointed"), "on the hill");
  assert.match(await page.innerText("#pointed"), /PP -> P NP +\(line \d+\)/);
  await page.evaluate(() => {
    const text = document.getElementById("text").firstChild;
    getSelection().setBaseAndExtent(text, "I saw t".length, text, "I saw the fox on the hi".length);
  });
  await page.getByText("Nodes over “the fox on the hill”").waitFor();
  await page.locator("#found").getByText("Require").click();
  assert.equal(await treesLeft(page), "2");
  assert.equal(await box(page, "NP@2..7").count(), 1);
});

test("the keyboard alone reaches the text, the tree and the alternatives", async () => {
  const page = await browser.explore(ENGLISH, FIVE_READINGS);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const tabTo = async (id) => {
    for (let tabs = 0; (await page.evaluate(() => document.activeElement.id)) !== id; tabs++) {
      assert.ok(tabs < 30, `Tab does not reach ${id}`);
      await press("Tab");
    }
  };
  await tabTo("text");
  await press("ArrowRight", "ArrowRight", "ArrowRight", "Shift+ArrowRight");
  assert.equal(await marked(page, "chosen"), "the fox");
  assert.equal(await chosen(page), "NP@2..4");
  await tabTo("tree");
  await press("ArrowLeft");
  assert.equal(await chosen(page), "V@1..2");
  await press("ArrowUp", "Enter");
  assert.equal(await box(page, "VP@1..4").getAttribute("aria-expanded"), "false");
  await press("Home", "n");
  assert.equal(await chosen(page), "VP@1..10");
  await tabTo("no");
  await press("Enter", "Enter");
  assert.equal(await page.locator("#choices li").count(), 2, "the focus stays on the answer");
});

test("the empty sentence has a page", async () => {
  const page = await browser.explore("S -> A | B\nA ->\nB ->", "");
  await page.click("#yes");
  assert.equal(await page.innerText("#count"), "2 → 1 tree");
  assert.equal(await (await browser.explore("S -> 'a'", "")).innerText("#count"), "Rejected");
});

test("users' text stays text", async () => {
  const [one, other] = ["img src=x onerror=alert(1)", "script"];
  const grammar = `<s> ::= <${one}> | <${other}>\n<${one}> ::= <w>\n<${other}> ::= <w>
    <w> ::= "</script>" "<img onerror=alert(2) src=x>" "<!--" "{{}}" "😀(\\\\" "&amp;"`;
  const text = "</script> <img onerror=alert(2) src=x> <!-- {{}} 😀(\\ &amp;";
  const page = await browser.explore(grammar, text);
  assert.equal(await page.innerText("#text"), text);
  assert.equal(await saved(page, "brackets"), cyk(["parse", grammar], text));
  assert.match(await page.textContent("#tree"), /<\/script>.*<!--.*&amp;/);
  await page.locator("#tree .words").last().hover();
  assert.equal(await marked(page, "pointed"), "&amp;");
  await page.click("#yes");
  await page.reload();
  assert.equal(await page.innerText("#count"), "2 → 1 tree");
  assert.equal(await page.locator("img").count(), 0);

  const named = "S -> '</script><img src=x onerror=alert(3)>'";
  const rejected = await browser.explore(named, "<img src=x onerror=alert(4)>");
  assert.match(await rejected.innerText("#error"), /<\/script><img/);
});

test("a saved picture is an SVG file that stands alone", async () => {
  const page = await browser.explore("S -> /[^ ]+/+", "<b> & \u0007");
  const texts = await page.evaluate(
    (file) => {
      const picture = new DOMParser().parseFromString(file, "image/svg+xml");
      return [...picture.querySelectorAll("text, parsererror")].map((it) => it.textContent);
    },
    await saved(page, "svg"),
  );
  assert.deepEqual(texts, ["S", "<b>", "&", "\\u{7}"]);
});

test("a long text starts folded at its first ambiguity, however deep or wide its tree", async () => {
  const statements = Array.from({ length: 10_000 }, (_, at) => (at % 4000 === 3999 ? "n + n + n ;" : "n + n ;"));
  const text = statements.join("\n");
  for (const list of ["L -> L T | T", "L -> T L | T", "L -> T+"]) {
    const grammar = `${list}\nT -> E ';'\nE -> E '+' E | 'n'`;
    const page = await browser.explore(grammar, text);
    assert.equal(await chosen(page), "E@15996..16001");
    assert.ok((await page.locator("#tree g").count()) < 100);
    await page.click("#next");
    assert.equal(await page.innerText("#progress"), "2 of 2 in this tree");
    await page.click("#yes");
    assert.equal(await page.innerText("#count"), "4 → 2 trees");
    await page.focus("#tree");
    for (const key of ["ArrowUp", "ArrowUp", "Home"]) await page.keyboard.press(key);
    assert.ok((await page.locator("#tree g").count()) < 100);
    await page.click("#reset");
    assert.equal(await saved(page, "brackets"), cyk(["parse", grammar], text));
    assert.ok(await page.isHidden("#chart"));
  }
});

test("a node with a great many alternatives lists them a few at a time", async () => {
  const page = await browser.explore("S -> A+\nA -> 'a' | 'a' 'a'", "a ".repeat(60));
  assert.match(await page.innerText("#node"), /2,504,730,781,961 alternatives/);
  await page.getByText("Show more").click();
  assert.ok((await page.locator("#node .option").count()) >= 150);
  await page.click("#option-100");
  assert.equal(await page.locator('#node [aria-pressed="true"]').count(), 1);
});

test("it follows a dark theme, and fits a narrow window", notInFirefox("set the theme"), async () => {
  const options = { colorScheme: "dark", viewport: { width: 340, height: 700 } };
  const page = await browser.explore(ENGLISH, FIVE_READINGS, options);
  const lightness = (selector, property) =>
    page.$eval(selector, (it, name) => Number(getComputedStyle(it)[name].match(/\d+/)[0]), property);
  assert.ok((await lightness("body", "backgroundColor")) < 50 && (await lightness("#tree text", "fill")) > 200);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
});

test("long alternatives show where they differ, even in white space", async () => {
  const grammar = "S -> 'x'+ A B 'x'+\nA -> 'a' ' '?\nB -> ' '? 'b'";
  const page = await browser.explore(grammar, `${"x".repeat(20)}a b${"x".repeat(20)}`, { args: ["--split", "exact"] });
  const shown = (await page.locator("#node .option").allTextContents()).map((it) => /x .*…/.exec(it)[0]);
  assert.deepEqual(shown.sort(), ["x … x [A a] [B ␣b] x …", "x … x [A a␣] [B b] x …"]);
});

test("a sentential form is saved as the command writes it", async () => {
  const [text, args] = ["NP saw NP PP PP", ["--sentential"]];
  const page = await browser.explore(ENGLISH, text, { args });
  assert.equal(await saved(page, "brackets"), cyk(["parse", ENGLISH, ...args], text));
});

test("a repaired text shows what was put in and what was taken out", async () => {
  const page = await browser.explore("S -> 'a' 'b' 'c' '<d>'", "x a b c", { args: ["--repair"] });
  assert.equal(await marked(page, "missing"), "<d>");
  assert.match(await page.innerText("#repair"), /Taken out: ‘x’/);
  assert.equal(await page.locator("#tree text", { hasText: "missing '<d>'" }).count(), 1);
});
