#!/usr/bin/env python3
"""Compares `cyk ambiguous --conflicts` with `bison -Wcounterexamples`, as rows of a Markdown table.

Usage: bison_counterexamples.py CYK GRAMMAR.y...
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RUNS = 3
# A command that has taken this many seconds is not run again.
LONG = 5.0


def best_run(command: list[str]) -> tuple[float, subprocess.CompletedProcess[str]]:
    """The shortest time of a command in seconds, and its last result."""
    times: list[float] = []
    while True:
        began = time.perf_counter()
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        times.append(time.perf_counter() - began)
        if len(times) == RUNS or times[-1] > LONG:
            return min(times), result


def bison_cells(grammar: Path) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        output = str(Path(folder, "parser.c"))
        seconds, result = best_run(["bison", "-Wcounterexamples", "-o", output, str(grammar)])
    # One example with two derivations shows an ambiguity. Two examples leave the question open.
    ambiguous = len(re.findall(r"^ +Example: ", result.stderr, re.MULTILINE))
    undecided = len(re.findall(r"^ +First example: ", result.stderr, re.MULTILINE))
    return [f"{ambiguous} ambiguous, {undecided} open", f"{1000 * seconds:,.0f}"]


def cyk_cells(cyk: str, grammar: Path) -> list[str]:
    seconds, result = best_run([cyk, "ambiguous", "--conflicts", "--json", str(grammar)])
    answer = json.loads(result.stdout)
    verdicts = [conflict["verdict"] for conflict in answer["conflicts"]]
    found = ", ".join(f"{verdicts.count(name)} {name}" for name in sorted(set(verdicts)))
    return ["unambiguous" if answer["proved"] else found, f"{1000 * seconds:,.0f}"]


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    for grammar in map(Path, sys.argv[2:]):
        cells = [grammar.stem, *bison_cells(grammar), *cyk_cells(sys.argv[1], grammar)]
        print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
