#!/usr/bin/env python3
"""Compares `cyk repair` with the error recovery of grmtools, on programs with planted slips.

    repair_peers.py

It needs `cyk` and `nimbleparse` on the path: `cargo install --path .` and `cargo install nimbleparse`.
The language is the small one of `text_to_tree.py`. A slip drops, adds or changes one token, each as
often as the others. Times are those of whole processes, in milliseconds.
"""

import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from text_to_tree import PROGRAM, TOKENS, Language, native_grammar, program_text

LANGUAGE = Language("program", PROGRAM, "", program_text)
SIZE = 8_000
TEXTS_BY_SLIPS = {1: 300, 10: 100}


class Outcome(NamedTuple):
    terminals: list[str] | None
    """Those of the mended text, if all of it was mended."""
    edits: int
    seconds: float


def terminal_of(token: str) -> str:
    kinds = (name for name, (pattern, _) in TOKENS.items() if re.fullmatch(pattern, token))
    return next(kinds, f"'{token}'")


def tokens_of(text: str) -> list[str]:
    patterns = [pattern for pattern, _ in TOKENS.values()]
    return re.findall("|".join([*patterns, "[a-z]+", r"\S"]), text)


def slipped(rng: random.Random, tokens: list[str], slips: int) -> list[str]:
    changed = list(tokens)
    for position in sorted(rng.sample(range(len(tokens)), slips), reverse=True):
        other = rng.choice(tokens)
        changed[position : position + 1] = rng.choice([[], [other, tokens[position]], [other]])
    return changed


def timed(*command: str | Path) -> tuple[subprocess.CompletedProcess[str], float]:
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done, time.perf_counter() - began


def ours(text: Path) -> Outcome:
    done, seconds = timed("cyk", "repair", text.with_name("grammar.cfg"), "--input", text, "--json")
    repair = json.loads(done.stdout)
    return Outcome([*map(terminal_of, tokens_of(repair["text"]))], repair["cost"], seconds)


def nimbleparse(text: Path) -> Outcome:
    """At each error it lists repairs, and goes on with the first."""
    files = ["-y", "original", text.with_name("lexer.l"), text.with_name("parser.y"), text]
    _, seconds = timed("nimbleparse", "-q", *map(str, files))
    done, _ = timed("nimbleparse", *map(str, files))
    report = done.stdout + done.stderr
    if "No repair sequences found" in report:
        return Outcome(None, 0, seconds)
    leaves = re.findall(r"(?m)^ *TOKEN([0-9]+) ", done.stdout)
    # It has no replacement, so an insertion and a deletion side by side count as one edit.
    taken = [run for line in re.findall(r"(?m)^ +1: (.*)$", report) for run in line.split("Shift")]
    edits = sum(max(run.count("Insert "), run.count("Delete ")) for run in taken)
    terminals = LANGUAGE.terminals()
    return Outcome([terminals[int(number)] for number in leaves], edits, seconds)


def write_grammars(folder: Path) -> None:
    names = {terminal: f'"TOKEN{index}"' for index, terminal in enumerate(LANGUAGE.terminals())}
    lexer = ["%%", r"[ \n]+ ;"]
    for terminal, name in names.items():
        lexer.append(f"{TOKENS[terminal][0] if terminal in TOKENS else literal(terminal)} {name}")
    rules = LANGUAGE.written("{}: {};", lambda word: names.get(word, word))
    (folder / "lexer.l").write_text("\n".join(lexer) + "\n")
    (folder / "parser.y").write_text("\n".join(["%start document", "%%", *rules]) + "\n")
    (folder / "grammar.cfg").write_text(native_grammar(LANGUAGE))


def literal(terminal: str) -> str:
    return "".join(f"[{character}]" for character in terminal[1:-1])


def row(tool: Callable[[Path], Outcome], text: Path, slips: int) -> list[str]:
    rng = random.Random(slips)
    tokens = tokens_of(program_text(SIZE))
    outcomes: list[Outcome] = []
    while len(outcomes) < TEXTS_BY_SLIPS[slips]:
        text.write_text(" ".join(slipped(rng, tokens, slips)))
        if timed("cyk", "check", text.with_name("grammar.cfg"), "--input", text)[0].returncode:
            outcomes.append(tool(text))
    meant = [*map(terminal_of, tokens)]
    shares = [
        statistics.mean(it.terminals is not None for it in outcomes),
        statistics.mean(it.terminals is not None and it.edits <= slips for it in outcomes),
        statistics.mean(it.terminals == meant for it in outcomes),
    ]
    times = [1000 * it.seconds for it in outcomes]
    return [*(f"{share:.0%}" for share in shares), f"{statistics.median(times):.0f}", f"{max(times):.0f}"]


def main() -> None:
    print("| slips | tool | mended whole | no more edits than slips | restored | median | slowest |")
    print("|---:|---|---:|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        write_grammars(Path(folder))
        for slips in TEXTS_BY_SLIPS:
            for name, tool in [("cyk repair", ours), ("nimbleparse", nimbleparse)]:
                cells = [str(slips), f"`{name}`", *row(tool, Path(folder, "text"), slips)]
                print("| " + " | ".join(cells) + " |")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        sys.exit(__doc__)
    main()
