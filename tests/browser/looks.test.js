// How the page and its pictures look: directions of text, colours and sizes.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, afterEach, test } from "node:test";
import { PHONE, launch, notInFirefox, saved } from "./support.js";

const DUCKS = ["examples/grammars/ducks.txt", "young ducks like water"];

const browser = await launch();
afterEach(browser.finishTest);
after(browser.close);

/** The characters of an element of one line, from left to right as they are painted. */
function asPainted(page, selector) {
  return page.$eval(selector, (element) => {
    const characters = [];
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    for (let node; (node = walker.nextNode());) {
      for (let at = 0; at < node.length; at++) {
        const range = new Range();
        range.setStart(node, at);
        range.setEnd(node, at + 1);
        characters.push({ text: node.data[at], x: range.getBoundingClientRect().x });
      }
    }
    const painted = characters.filter((it) => it.text !== " ").sort((a, b) => a.x - b.x);
    return painted.map((it) => it.text).join("");
  });
}

test("Hebrew leaves spans and rules in their order", async () => {
  const page = await browser.explore("א -> ב ג | ג ב\nב -> 'ד'\nג -> 'ד'", "ד ד", { args: ["--notation", "cfg"] });
  assert.equal(await asPainted(page, "#node h2"), "א@0..2");
  assert.equal(await page.textContent("#node h2"), "א@0..2", "nothing invisible is copied with it");
  assert.match(await asPainted(page, "#pointer-0 code"), /^א->(בג|גב)\(line1\)$/);
  assert.equal(await asPainted(page, "#pointer-0 code"), (await page.textContent("#pointer-0 code")).replace(/ /g, ""));
  assert.match(await asPainted(page, "#pointer-0 .muted"), /^from.@0\.\.1and.@1\.\.2$/);
  assert.match(await asPainted(page, "#question h2"), /one.\?\d\.\.\d$/);
  assert.equal(await asPainted(page, "#tree .ambiguous text"), "א·2");
});

test("a long token is cut between characters", async () => {
  for (const character of ["😀", "👩‍🔬", "🇳🇴"]) {
    const page = await browser.explore("S -> /[^ ]+/", character.repeat(12));
    for (const part of ["#word-0", "#tree .words"]) {
      assert.match((await page.textContent(part)).replaceAll(character, "c"), /^(c{12}|c+ … c+)$/);
    }
  }
});

test("a saved picture has its colours in a program that is no browser", async () => {
  const page = await browser.explore("S -> S S | 'a'", "a a a");
  const file = await saved(page, "svg");
  assert.doesNotMatch(file, /var\(|<style|style=/);
  const picture = execFileSync("rsvg-convert", { input: file }).toString("base64");
  const blank = await browser.open("about:blank");
  const shares = await blank.evaluate(async (data) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(data), (it) => it.charCodeAt(0))]));
    const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
    canvas.drawImage(image, 0, 0);
    const reds = canvas.getImageData(0, 0, image.width, image.height).data.filter((_, at) => at % 4 === 0);
    const share = (isWanted) => reds.filter(isWanted).length / reds.length;
    return { dark: share((red) => red < 100), filled: share((red) => red === 0xfb) };
  }, picture);
  assert.ok(shares.dark > 0.002 && shares.dark < 0.05 && shares.filled > 0.01, JSON.stringify(shares));
});

for (const colorScheme of ["light", "dark"]) {
  const options = colorScheme === "dark" ? notInFirefox("set the theme") : {};
  test(`marked cells have enough contrast in the ${colorScheme} theme`, options, async () => {
    const page = await browser.explore(...DUCKS, { colorScheme });
    await page.click("#cell-0-3");
    const marked = '#cells .source *, #cell [aria-pressed="true"] *';
    const ratios = await page.locator(marked).evaluateAll((all) => {
      const linear = (part) => (part <= 10 ? part / 3294.6 : ((part / 255 + 0.055) / 1.055) ** 2.4);
      const luminance = (colour) => {
        const [red, green, blue] = colour.match(/\d+/g).map(linear);
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
      };
      return all.map((it) => {
        const ink = luminance(getComputedStyle(it).color);
        const paper = luminance(getComputedStyle(it.closest("button")).backgroundColor);
        return Math.max(ink / paper, paper / ink);
      });
    });
    assert.ok(ratios.length > 3 && Math.min(...ratios) >= 4.5, String(ratios));
  });
}

test("on a phone, every button is large enough to tap", async () => {
  const page = await browser.explore("S -> S S | 'a'", "a a a a", { viewport: PHONE });
  await page.click("#yes");
  const boxes = await page.locator("button:visible, summary:visible").evaluateAll((all) => {
    return all.map((it) => Math.min(it.offsetWidth, it.offsetHeight));
  });
  assert.ok(boxes.length > 20 && Math.min(...boxes) >= 44, String(boxes));
});
