#!/usr/bin/env python3
"""Times the Python package beside the parser that it stands in for, on your files.

    python_peers.py lark GRAMMAR.lark START TEXT...   Lark's Earley parser, with positions
    python_peers.py lalr GRAMMAR.lark START TEXT...   Lark's LALR parser, with positions
    python_peers.py chart GRAMMAR.cfg SENTENCES       NLTK's LeftCornerChartParser; all trees
    python_peers.py viterbi GRAMMAR.pcfg SENTENCES    NLTK's ViterbiParser

It needs `pip install './python[lark,nltk]'`. Each side parses each input once, and the two must
agree. Reading the grammar is not timed.
"""

import math
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import cyk_forest.lark
import cyk_forest.nltk
import lark
import nltk


def read(path: str) -> str:
    return Path(path).read_text(encoding="utf-8", errors="replace")


def compare(
    parsers: Sequence[Callable[[Any], Any]],
    inputs: Sequence[Any],
    agree: Callable[[Any, Any], bool],
) -> None:
    """The first parser is this project's."""
    seconds = [0.0, 0.0]
    for each in inputs:
        results = []
        for side, parse in enumerate(parsers):
            began = time.process_time()
            results.append(parse(each))
            seconds[side] += time.process_time() - began
        if not agree(*results):
            sys.exit(f"the two disagree on {str(each)[:80]!r}")
    ours, theirs = seconds
    print(f"{ours * 1000:.1f} ms against {theirs * 1000:.0f} ms: {theirs / ours:.1f}x")


def against_lark(parser: str, grammar: str, start: str, *texts: str) -> None:
    classes = cyk_forest.lark.Lark, lark.Lark
    options: dict[str, Any] = {"parser": parser, "start": start, "propagate_positions": True}
    parsers = [cls.open(grammar, **options).parse for cls in classes]
    compare(parsers, [read(text) for text in texts], lambda one, other: bool(one == other))


def against_chart(file: str, sentences: str) -> None:
    grammar = nltk.CFG.fromstring(read(file))
    classes = cyk_forest.nltk.ChartParser, nltk.LeftCornerChartParser
    compare(
        [cls(grammar).parse_all for cls in classes],
        [line.split() for line in read(sentences).splitlines()],
        lambda one, other: sorted(map(repr, one)) == sorted(map(repr, other)),
    )


def against_viterbi(file: str, sentences: str) -> None:
    grammar = nltk.PCFG.fromstring(read(file))
    classes = cyk_forest.nltk.ViterbiParser, nltk.ViterbiParser
    compare(
        [cls(grammar, max_time=None).parse_one for cls in classes],
        [line.split() for line in read(sentences).splitlines()],
        lambda one, other: math.isclose(one.prob(), other.prob()),
    )


if __name__ == "__main__":
    jobs: dict[str, Callable[..., None]] = {
        "lark": partial(against_lark, "earley"),
        "lalr": partial(against_lark, "lalr"),
        "chart": against_chart,
        "viterbi": against_viterbi,
    }
    if len(sys.argv) < 4 or sys.argv[1] not in jobs:
        sys.exit(__doc__)
    sys.setrecursionlimit(10_000)
    jobs[sys.argv[1]](*sys.argv[2:])
