// The page counts for itself, so it is held against the command on many small grammars.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import { cyk, launch, saved, treesLeft } from "./support.js";

const browser = await launch();
afterEach(browser.finishTest);
after(browser.close);

/** The same numbers on every run. */
function seeded(seed) {
  return (bound) => {
    seed = (seed * 48271) % 2147483647;
    return seed % bound;
  };
}

const CASES = {
  pairs: ["S -> S S | 'a'", "a a a a a a a a"],
  "long rules": ["S -> A A A | S A\nA -> 'a' | A A | S", "a a a a a a"],
  repeats: ["S -> (A | B)+\nA -> 'a' 'a'?\nB -> 'a' | S 'a'", "a a a a a"],
  "empty rules": ["S -> A S A | 'a'\nA -> 'a' | B B\nB -> C |\nC ->", "a a a"],
  "finitely many empty nodes": ["S -> A S 'a' A | 'a'\nA -> B B | 'a'\nB -> C |\nC ->", "a a a a"],
  "unit chains": ["S -> A | B | S S\nA -> B | C\nB -> C | 'a'\nC -> 'a' | 'a' 'a'", "a a a"],
  "unit cycles": ["S -> A | 'a' | S S\nA -> B | 'a' 'a'\nB -> S", "a a a"],
  "idle rounds": ["S -> A* B\nA -> 'a' |\nB -> 'a' | A", "a a"],
  precedence: ["%left '+'\nS -> S '+' S | S S | '-' S | A\nA -> 'a'", "a + - a a + a"],
};

for (const [name, [grammar, text]] of Object.entries(CASES)) {
  test(`counts equal those of --require and --forbid: ${name}`, async () => {
    const page = await browser.explore(grammar, text);
    assert.equal(await saved(page, "brackets"), cyk(["parse", grammar], text));
    const nodes = JSON.parse(cyk(["parse", grammar, "--format", "forest"], text)).nodes;
    const names = nodes.filter((it) => it.symbol && !it.text).map((it) => `${it.symbol}@${it.start}..${it.end}`);
    const [random, seen] = [seeded(names.length), new Set()];
    for (let round = 0; round < 40; round++) {
      const conditions = Array.from({ length: round % 5 }, () => {
        return `${random(2) ? "require" : "forbid"}=${names[random(names.length)]}`;
      });
      await page.evaluate((fragment) => {
        history.replaceState(null, "", `#${fragment}`);
        dispatchEvent(new HashChangeEvent("hashchange"));
      }, conditions.join("&"));
      const expected = cyk(["count", grammar, ...conditions.map((it) => `--${it}`)], text).trim();
      assert.equal(await treesLeft(page), expected, conditions.join(" "));
      seen.add(expected);
    }
    assert.ok(seen.size > 1, "no condition changed the count");
  });
}

test("the suggested questions lead to any one of 58,786 trees in 20 clicks", async () => {
  const [grammar, text] = ["S -> S S | 'a'", "a ".repeat(12)];
  const page = await browser.explore(grammar, text);
  for (const index of ["0", "31415", "58785"]) {
    const wanted = cyk(["parse", grammar, "--nth", index], text);
    const spans = (node) => (node.children ? [`${node.start}..${node.end}`, ...node.children.flatMap(spans)] : []);
    const has = spans(JSON.parse(cyk(["parse", grammar, "--nth", index, "--json"], text)).trees[0]);
    let clicks = 0;
    for (; (await treesLeft(page)) !== "1"; clicks++) {
      const answer = has.includes(await page.innerText("#question h2 span")) ? "#yes" : "#no";
      const promised = (await page.innerText(answer)).replace(/\D/g, "");
      await page.click(answer);
      assert.equal(await treesLeft(page), promised);
    }
    assert.ok(clicks <= 20, `${clicks} clicks`);
    assert.equal(await saved(page, "brackets"), wanted);
    const flags = new URL(page.url()).hash.slice(1).split("&");
    assert.equal(cyk(["count", grammar, ...flags.map((it) => `--${it}`)], text), "1\n");
    await page.click("#reset");
  }
});

test("a count of many digits is exact", async () => {
  const [grammar, text] = ["S -> S S | 'a'", "a ".repeat(60)];
  const page = await browser.explore(grammar, text, { fragment: "#require=S@3..9&forbid=S@20..22" });
  const expected = cyk(["count", grammar, "--require", "S@3..9", "--forbid", "S@20..22"], text);
  assert.equal(await page.textContent("#count details"), `All digits${expected.trim()}`);
});

test("with weights the best tree comes first, and a cycle has its probability", async () => {
  const grammar = "S -> S [0.25] | A [0.15] | B [0.6]\nA -> 'a' [1]\nB -> 'a' [1]";
  const page = await browser.explore(grammar, "a");
  assert.equal(await saved(page, "brackets"), "(S (B a))\n");
  assert.deepEqual(await page.locator("#node .amount").allInnerTexts(), ["60%", "↻ 25%", "15%"]);
  await page.click("#option-1");
  assert.equal(await saved(page, "brackets"), "(S (S (B a)))\n");
  await page.goto(`${page.url().split("#")[0]}#forbid=B@0..1`);
  await page.getByText("with 20% of the weight").waitFor();
});

test("a cycle that gains weight still has a tree", async () => {
  const page = await browser.explore("S -> S [2] | 'a' [1]", "a");
  assert.equal(await saved(page, "brackets"), "(S a)\n");
  assert.match(await page.innerText("#node"), /on a cycle/);
});

test("the first tree is the one that Lark or ANTLR would give", async () => {
  const grammars = [
    ["lark", 'start: low | high\nlow.1: "a"\nhigh.2: "a"'],
    ["lark", 'start: low | high\nlow.2: "a"\nhigh.1: "a"'],
    ["antlr", "grammar G; s : one | two ; one : 'a' ; two : 'a' ;"],
    ["antlr", "grammar G; s : two | one ; one : 'a' ; two : 'a' ;"],
  ];
  for (const [notation, text] of grammars) {
    const [grammar, args] = [browser.file(text), ["--notation", notation]];
    const page = await browser.explore(grammar, "a", { args });
    assert.equal(await saved(page, "brackets"), cyk(["parse", grammar, ...args], "a"));
  }
});
