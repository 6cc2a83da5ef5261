// The playground, as `web/build` has left it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import { PHONE, PLAYGROUND, ROOT, cyk, launch, notInFirefox, saved, settled, treesLeft } from "./support.js";

const SUMS = "E -> E '+' E | 'n'";
const PAIRS = "S -> S S | 'a'";

const browser = await launch();
afterEach(browser.finishTest);
after(browser.close);

const editor = (page, name) => page.locator(`#${name}-editor .cm-content`);
const content = async (page, name) => (await editor(page, name).locator(".cm-line").allTextContents()).join("\n");
const verdict = async (page) => (await settled(page)).innerText("#verdict");
const answer = async (page) => (await settled(page)).innerText("#answer");
const underlined = (page, name) => page.locator(`#${name}-editor .cm-lintRange`).allTextContents();
const rules = (count, rule) => Array.from({ length: count }, (_, at) => rule(at)).join("\n");

async function retype(page, name, text) {
  await editor(page, name).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type(text);
}

test("it opens on a working example, and every other example works", async () => {
  const page = await browser.playground();
  assert.equal(await verdict(page), "Accepted, with 2 trees");
  assert.ok(await page.isVisible("#tree svg"));
  const names = (await page.locator("#example option").allTextContents()).slice(1);
  assert.ok(names.length > 5);
  for (const name of names) {
    await page.selectOption("#example", name);
    assert.match(await verdict(page), name.includes("errors") ? /^Rejected/ : /^Accepted/, name);
    assert.equal(await page.locator("#grammar-problems li").count(), 0, name);
    assert.doesNotMatch(await page.textContent("#answer"), /No answer/, name);
  }
});

test("it works from a static host, which is asked for nothing else", async () => {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.setHeader("content-type", "text/html").end(readFileSync(PLAYGROUND));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  after(() => server.close());
  const page = await browser.open(`http://127.0.0.1:${server.address().port}/course/`);
  assert.match(await verdict(page), /^Accepted/);
  assert.deepEqual(requests, ["/course/"]);
});

test("typing gives the verdict, the count and the command's tree, and presses no shortcut", async () => {
  const page = await browser.playground({ grammar: SUMS, text: "n + n + n" });
  await page.click("#yes");
  await retype(page, "text", "n + n + n + n");
  assert.equal(await verdict(page), "Accepted, with 5 trees");
  assert.equal(await treesLeft(page), "5");
  assert.equal(await saved(page, "brackets"), cyk(["parse", SUMS, "n + n + n + n"]));
  await retype(page, "grammar", "E -> E '+' 'n' | 'n'");
  assert.equal(await verdict(page), "Accepted, with 1 tree");
});

test("every notation gives the command's count", async () => {
  const samples = [
    ["english.pcfg", "I saw the fox with a telescope"],
    ["ducks.txt", "young ducks like water"],
    ["Alarm.g4", "when door then when night then ring 3 otherwise ring 1"],
    ["shopping.lark", "2 kg flour"],
    ...["colours.gbnf", "command.bnf", "sums.y", "tag.ebnf", "time.ebnf", "version.abnf"].map((it) => [
      `notations/${it}`,
    ]),
  ];
  const notations = new Set();
  for (const [name, given] of samples) {
    const path = join(ROOT, "examples/grammars", name);
    const text = given ?? JSON.parse(cyk(["generate", path, "--json"]).trim().split("\n").at(-1)).text;
    const page = await browser.playground({ grammar: readFileSync(path, "utf8"), text });
    assert.equal(await treesLeft(page), cyk(["count", path], text).trim(), name);
    notations.add(/read as (\w+)/.exec(await page.innerText("#grammar-problems"))[1]);
    await page.close();
  }
  assert.equal(notations.size, 10, [...notations].join());
});

test("a grammar that imports a file gets an editor for it", async () => {
  const page = await browser.playground({
    grammar: "parser grammar P;\noptions { tokenVocab=L; }\ns : A+ ;",
    text: "aa",
  });
  assert.match(await page.innerText("#grammar-problems"), /`L.g4`: paste it into the editor below/);
  await retype(page, "imported", "lexer grammar L; A : 'a ;");
  assert.match(await (await settled(page)).innerText("#grammar-problems"), /L.g4:1:22: /);
  await retype(page, "imported", "lexer grammar L; A : 'a' ;");
  await page.click("#share");
  await page.reload();
  assert.equal(await verdict(page), "Accepted, with 1 tree");
  assert.equal(await page.innerText("#imported-title"), "L.g4");

  const two = await browser.playground({ grammar: "%import .a.A\n%import .b.B\nstart: A B", imported: 'A: "a"' });
  assert.match(await two.innerText("#grammar-problems"), /holds only one file, `a.lark`/);
});

test("the menus choose the notation, the start and the split", async () => {
  const page = await browser.playground({ grammar: "S -> A A\nA -> 'a'", text: "a a" });
  await page.selectOption("#split", "exact");
  assert.match(await verdict(page), /^Rejected/);
  await retype(page, "text", "a");
  await page.selectOption("#start", "A");
  assert.match(await verdict(page), /^Accepted/);
  await page.selectOption("#notation", "antlr");
  assert.equal(await verdict(page), "The grammar cannot be read.");
});

test("a grammar's warnings and errors are underlined where they are", async () => {
  const page = await browser.playground({ grammar: "S -> '😀' Nope | 'a'\nT -> 'b'", text: "a" });
  assert.deepEqual(await underlined(page, "grammar"), ["Nope"]);
  assert.match(await page.innerText("#grammar-problems"), /1:10\s+Warning: .*Nope/);
  await retype(page, "grammar", "S -> 'a' 'b");
  assert.equal(await verdict(page), "The grammar cannot be read.");
  assert.deepEqual(await underlined(page, "grammar"), ["'b"]);
  assert.ok(await page.isHidden("#explorer"));
});

test("a text's errors are underlined, one click repairs them, and the editor undoes that", async () => {
  const text = "😀 + n n + + n";
  const page = await browser.playground({ grammar: `${SUMS} | '😀'`, text });
  assert.equal(await verdict(page), "Rejected");
  assert.match(await page.innerText("#text-problems"), /1:7\s+expected '\+' or the end, found 'n'/);
  assert.ok((await underlined(page, "text")).includes("n"));
  await page.click("#apply-repair");
  assert.match(await verdict(page), /^Accepted/);
  assert.equal(await content(page, "text"), cyk(["repair", `${SUMS} | '😀'`, text]).trimEnd());
  await page.keyboard.press("ControlOrMeta+z");
  assert.equal(await verdict(page), "Rejected");
  assert.equal(await content(page, "text"), text);
});

test("a found ambiguity opens as the text, and the search follows the grammar", async () => {
  const page = await browser.playground({ grammar: SUMS, text: "n" });
  await page.click("#ask-ambiguity");
  assert.match(await answer(page), /Ambiguous.*%left '\+'/s);
  await page.click("#answer .sentence");
  assert.equal(await verdict(page), "Accepted, with 2 trees");
  await retype(page, "grammar", "E -> E '+' 'n' | 'n'");
  assert.match(await answer(page), /^Unambiguous/);
  await retype(page, "grammar", "S -> 'a' S 'a' | 'b' S 'b' | 'a' | 'b' |");
  assert.match(await answer(page), /^(No ambiguous sentence of up to 20 tokens|Unambiguous)/);
});

test("sentences are listed shortest first, and one with a carriage return opens whole", async () => {
  const page = await browser.playground({ grammar: "S -> 'a' S 'b' |", question: "sentences" });
  assert.deepEqual((await page.locator(".sentence").allInnerTexts()).slice(0, 3), ["ε", "a b", "a a b b"]);
  await page.click("#more");
  assert.equal(await (await settled(page)).locator(".sentence").count(), 120);

  const mail = await browser.playground({ grammar: 'line = "a" CRLF\n', notation: "abnf", question: "sentences" });
  await mail.locator(".sentence").first().click();
  assert.match(await verdict(mail), /^Accepted/);
});

test("each normal form has the command's steps, and its result can be compared and opened", async () => {
  const grammar = "S -> S 'a' | 'b' S 'c' | 'b' 'd' | T\nT -> 'e' |";
  const page = await browser.playground({ grammar, text: "b c a", question: "form" });
  for (const form of await page.locator("#form option").evaluateAll((all) => all.map((it) => it.value))) {
    await page.selectOption("#form", form);
    await settled(page);
    const expected = cyk(["convert", grammar, "--to", form, "--steps"]).match(/Step \d+: .*/g) ?? [];
    assert.deepEqual(await page.locator("#answer h2").allInnerTexts(), expected, form);
  }
  await page.selectOption("#form", "cnf");
  await (await settled(page)).click("#compare-result");
  assert.match(await answer(page), /^(Proved equal|No difference up to 20)/);
  await page.click("#ask-form");
  await page.click("#use-result");
  assert.match(await verdict(page), /^Accepted/);
  assert.match(await content(page, "grammar"), /^%start/);
});

test("LL(1) has its sets and its clashes", async () => {
  const page = await browser.playground({ grammar: "E -> E '+' 'n' | 'n'", question: "ll1" });
  assert.match(await answer(page), /not LL\(1\).*1 clash.*left recurs/is);
  await retype(page, "grammar", "S -> 'a' S 'b' |");
  assert.match(await answer(page), /^It is LL\(1\)/);
  assert.match(await page.innerText(".sets tr:last-child"), /^S\s+'a'.*'b'/);
});

test("a second grammar is compared, and a difference opens as the text", async () => {
  const page = await browser.playground({ grammar: "S -> 'a' S 'b' |", question: "compare" });
  await page.click("#copy-first");
  assert.match(await answer(page), /^Proved equal/);
  await retype(page, "other", "S -> 'a' S 'b' | 'a' 'b' | 'c'");
  assert.match(await answer(page), /They differ.*Only the first has ε.*Only the second has c/s);
  await page.locator(".sentence").last().click();
  assert.equal(await content(page, "text"), "c");
  await retype(page, "other", "S -> 'a");
  assert.deepEqual(await underlined(await settled(page), "other"), ["'a"]);
});

test("the address holds the whole state, and Back goes to the one before", async () => {
  const page = await browser.playground({ grammar: SUMS, text: "n" });
  await retype(page, "text", "n + n + n + n");
  await (await settled(page)).click("#ask-compare");
  await retype(page, "other", "E -> 'n & #%é'");
  await page.click("#yes");
  const left = await treesLeft(page);
  await page.click("#back");
  await page.click("#share");
  const sent = await settled(await browser.open(await page.evaluate(() => location.href)));
  await page.reload();
  for (const copy of [sent, await settled(page)]) {
    assert.equal(await content(copy, "other"), "E -> 'n & #%é'");
    assert.match(await answer(copy), /They differ/);
    assert.equal(await treesLeft(copy), left);
    assert.match(await copy.innerText("#filled"), /^27 of 28/);
  }
  await page.evaluate(() => history.back());
  await page.locator("#count", { hasText: /^5 trees$/ }).waitFor();
});

test("a long grammar is packed into its link, and links that were sent still open", async () => {
  const grammar = `S -> W0\n${rules(300, (at) => `W${at} -> 'word${at}' | W${at + 1}`)}\nW300 -> 'last'`;
  const page = await browser.playground({ grammar, text: "last" });
  await page.click("#share");
  const link = await page.evaluate(() => location.href);
  assert.ok(link.includes("#packed=") && link.length < grammar.length);
  assert.match(await verdict(await browser.open(link)), /^Accepted/);

  const sent = await browser.open(
    link.replace(/#.*/, "#packed=Sy9KzM1NLLIN1tZVNXbVDtYO1lY1d9ZWNTJPVDUyVytJrSixTdRO1E5UK0otLM0sSrUNdjDQ0zMCAA"),
  );
  assert.equal(await verdict(sent), "Accepted, with 2 trees");
  assert.equal(await treesLeft(sent), "1");
  const cut = await settled(await browser.open(link.slice(0, -200)));
  assert.match(await cut.innerText("#link"), /damaged/);
});

test("typing cancels long work, and so does Stop", async () => {
  const page = await browser.playground({ grammar: "S -> 'a'*", text: "a".repeat(2500) });
  await retype(page, "grammar", PAIRS);
  await page.click("#stop-parsing");
  assert.match(await verdict(page), /^Stopped/);
  await page.keyboard.press("Tab");
  await retype(page, "grammar", `${PAIRS} `);
  await page.locator("#stop-parsing").waitFor();
  await retype(page, "text", "a a a");
  assert.equal(await verdict(page), "Accepted, with 2 trees");
});

test("what is too large is said to be, and the page goes on", async () => {
  const doubling = `${rules(40, (at) => `A${at} -> A${at + 1} A${at + 1}`)}\nA40 -> B | C\nB ->\nC ->`;
  const page = await browser.playground({ grammar: doubling, text: "" });
  assert.match(await verdict(page), /too many trees to count/);
  assert.match(await page.innerText("#notice"), /past the limit of 10000 digits/);

  const pairs = await browser.playground({ grammar: PAIRS, text: "a".repeat(100) });
  assert.match(await verdict(pairs), /about 2.27e56 trees/);
  assert.match(await pairs.innerText("#part"), /only what its \d+ best trees use/);

  const repeats = await browser.playground({ grammar: "s = 100000000(100000000(t))\nt = %x61\n", notation: "abnf" });
  assert.match(await repeats.innerText("#grammar-problems"), /past the limit/);
});

test("users' text stays text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const grammar = `S -> '${markup}' | B | B B\nB -> '${markup}' | Undefined`;
  for (const question of ["ambiguity", "sentences", "form", "ll1", "compare"]) {
    const other = "S -> '</script><img src=x>'";
    const page = await browser.playground({ grammar, other, text: `${markup} <img src=y>`, question });
    assert.match(await answer(page), /<img src=x/, question);
    assert.equal(await page.locator("img[src]").count(), 0);
    await page.close();
  }
});

test("Tab goes through the editors to the questions and the tree", async () => {
  const page = await browser.playground({ grammar: SUMS, text: "n + n + n" });
  const reached = [];
  for (let tabs = 0; tabs < 30 && reached.at(-1) !== "tree"; tabs++) {
    await page.keyboard.press("Tab");
    reached.push(await page.evaluate(() => document.activeElement.id || document.activeElement.ariaLabel));
  }
  for (const part of ["example", "notation", "Grammar", "Text", "ask-ambiguity", "tree"]) {
    assert.ok(reached.includes(part), `${part} is not among ${reached}`);
  }
});

test("no answer is wider than a phone", async () => {
  const page = await browser.playground(undefined, { viewport: PHONE });
  for (const question of ["ambiguity", "sentences", "form", "ll1", "compare"]) {
    await page.click(`#ask-${question}`);
    await settled(page);
    assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= PHONE.width, question);
  }
});

test("the editors follow a dark theme", notInFirefox("set the theme"), async () => {
  const page = await browser.playground(undefined, { colorScheme: "dark" });
  const red = (selector, name) => page.$eval(selector, (it, key) => +getComputedStyle(it)[key].match(/\d+/)[0], name);
  assert.ok((await red(".cm-gutters", "backgroundColor")) < 50 && (await red(".cm-line", "color")) > 200);
});
