#!/usr/bin/env python3
"""Times this library beside ANTLR or Lark, from text to the first tree, on your files.

    tool_peers.py antlr ANTLR.jar GRAMMAR.g4 RULE TEXT   ANTLR's generated parser; it needs a JDK
    tool_peers.py lark GRAMMAR.lark RULE TEXT...         Lark's Earley; it needs `pip install lark`

Both sides are warm, and loading the grammar is not timed. This library's time comes from
`cargo bench --bench speed -- tree`. A split grammar is given by its parser's file.
"""

import importlib
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MANIFEST = Path(__file__).resolve().parent.parent / "Cargo.toml"

# The first rounds warm up the JVM and ANTLR's caches. SLL is ANTLR's faster but weaker prediction.
DRIVER = """
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.atn.PredictionMode;

public class Driver {
    public static void main(String[] arguments) throws Exception {
        String text = java.nio.file.Files.readString(java.nio.file.Path.of(arguments[0]));
        long best = Long.MAX_VALUE, end = System.nanoTime() + 30_000_000_000L;
        for (int round = 0; round < 3 || round < 20 && System.nanoTime() < end; round++) {
            long began = System.nanoTime();
            var parser = new PARSER(new CommonTokenStream(new LEXER(CharStreams.fromString(text))));
            parser.getInterpreter().setPredictionMode(PredictionMode.valueOf(arguments[1]));
            parser.setErrorHandler(new BailErrorStrategy());
            parser.RULE();
            best = Math.min(best, System.nanoTime() - began);
        }
        System.out.println(best / 1e9);
    }
}
"""


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=True)


def our_row(grammar: str, rule: str, *texts: str) -> dict[str, str]:
    """The row of the benchmark's table, by column. Its times are in milliseconds."""
    grammar, *files = (str(Path(name).resolve()) for name in [grammar, *texts])
    bench = ["cargo", "bench", "--manifest-path", str(MANIFEST), "--bench", "speed", "--", "tree"]
    heading, _, row = run(*bench, grammar, rule, *files).stdout.splitlines()[-3:]
    return {name.strip(): cell for name, cell in zip(heading.split("|"), row.split("|"))}


def report(name: str, theirs: float, ours: float) -> None:
    print(f"{name}: {1000 * theirs:,.1f} ms; cyk-forest: {1000 * ours:,.3f} ms; {theirs / ours:,.1f}×")


def antlr_seconds(jar: str, path: Path, rule: str, text: str) -> dict[str, float]:
    """By each mode of prediction that accepts the text."""
    seconds = {}
    vocabulary = re.search(r"tokenVocab\s*=\s*(\w+)", path.read_text())
    lexer = vocabulary[1] if vocabulary else path.stem + "Lexer"
    parser = path.stem if vocabulary else path.stem + "Parser"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file in path.parent.glob("*.g4"):
            shutil.copy(file, folder)
        for stem in [lexer, path.stem] if vocabulary else [path.stem]:
            run("java", "-cp", jar, "org.antlr.v4.Tool", "-no-listener", folder / f"{stem}.g4")
        driver = DRIVER.replace("PARSER", parser).replace("LEXER", lexer).replace("RULE", rule)
        (folder / "Driver.java").write_text(driver)
        run("javac", "-cp", jar, *folder.glob("*.java"))
        for mode in ["LL", "SLL"]:
            try:
                done = run("java", "-Xss64m", "-cp", f"{jar}:{folder}", "Driver", text, mode)
                seconds[mode] = float(done.stdout)
            except subprocess.CalledProcessError:
                print(f"ANTLR, {mode}: rejected")
    return seconds


def antlr(jar: str, grammar: str, rule: str, text: str) -> None:
    ours = float(our_row(grammar, rule, text)["first tree"]) / 1000
    for mode, theirs in antlr_seconds(jar, Path(grammar), rule, text).items():
        report(f"ANTLR, {mode}", theirs, ours)


def lark(grammar: str, rule: str, *texts: str) -> None:
    parser = importlib.import_module("lark").Lark.open(grammar, start=rule)

    def once(text: str) -> float:
        began = time.perf_counter()
        parser.parse(text)
        return time.perf_counter() - began

    theirs = sum(min(once(Path(text).read_text()) for _ in range(3)) for text in texts)
    report("Lark", theirs, float(our_row(grammar, rule, *texts)["shaped tree"]) / 1000)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["antlr", jar, grammar, rule, text]:
            antlr(jar, grammar, rule, text)
        case ["lark", grammar, rule, *texts] if texts:
            lark(grammar, rule, *texts)
        case _:
            sys.exit(__doc__)
