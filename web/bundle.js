// Puts the engine, the scripts and the styles into one file, `dist/index.html`.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { initSync, settings } from "#engine";
import { licences } from "./licences.js";

const MOST_COMPRESSED_BYTES = 1_500_000;
const TEXT_FILES = [".abnf", ".cfg", ".g4", ".lark", ".pcfg", ".txt"];

process.chdir(import.meta.dirname);

/**
 * @param {string} entry
 * @param {Record<string, string>} [define]
 */
function bundled(entry, define) {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    target: "es2024",
    legalComments: "eof",
    loader: Object.fromEntries(TEXT_FILES.map((extension) => [extension, "text"])),
    alias: { "#explorer": "../src/render/page/script", "#examples": "../examples" },
    define,
  });
  return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

initSync({ module: readFileSync("target/bindings/engine_bg.wasm") });
const worker = bundled("page/script/engine/worker.js");
const script = bundled("page/script/main.js", { WORKER_SCRIPT: JSON.stringify(worker.text), SETTINGS: settings() });

/** @type {Record<string, string>} */
const fillings = {
  digest: `sha256-${createHash("sha256").update(script.text).digest("base64")}`,
  style: bundled("page/playground.css").text,
  licences: licences(script.inputs).replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
  explorer: readFileSync("../src/render/page/explorer.html", "utf8"),
  module: readFileSync("target/bindings/engine.xz", "base64"),
  script: script.text,
};
const page = readFileSync("page/index.html", "utf8").replace(/\{\{(\w+)\}\}/g, (_, name) => fillings[name]);

const compressed = gzipSync(page).length;
if (compressed > MOST_COMPRESSED_BYTES) throw new Error(`the page has grown to ${compressed} bytes, compressed`);
mkdirSync("dist", { recursive: true });
writeFileSync("dist/index.html.new", page);
renameSync("dist/index.html.new", "dist/index.html");
console.log(`web/dist/index.html: ${Buffer.byteLength(page)} bytes, ${compressed} compressed`);
