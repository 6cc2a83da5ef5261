#!/usr/bin/env python3
"""Times `cyk` beside a Python parser, on your files. It needs `pip install nltk abnf`.

    python_peers.py chart GRAMMAR.cfg SENTENCES      NLTK's LeftCornerChartParser; `cyk count`
    python_peers.py viterbi GRAMMAR.pcfg SENTENCES   NLTK's ViterbiParser; `cyk parse --best 1`
    python_peers.py abnf GRAMMAR.abnf RULE TEXT      the abnf package; `cyk parse`

Loading the grammar is timed only for `cyk count`, as part of the process. `cyk` is from the PATH.
"""

import json
import math
import re
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

RUNS = 10
CORE_RULES = "ALPHA|BIT|CHAR|CR|CRLF|CTL|DIGIT|DQUOTE|HEXDIG|HTAB|LF|LWSP|OCTET|SP|VCHAR|WSP"


def read(path: str) -> str:
    data = Path(path).read_bytes()
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def cyk(*arguments: str) -> tuple[float, float, str]:
    """The least time of the whole process, the least without loading, and the output."""
    command = ["cyk", *arguments, "--threads", "1", "--stats"]
    whole, unloaded = math.inf, math.inf
    for _ in range(RUNS):
        seconds, done = timed(lambda: subprocess.run(command, capture_output=True, text=True))
        if done.returncode > 1:
            sys.exit(done.stderr)
        stats = json.loads(done.stderr.splitlines()[-1])
        whole = min(whole, seconds)
        unloaded = min(unloaded, stats["split_s"] + stats["parse_s"] + stats["answer_s"])
    return whole, unloaded, done.stdout


def report(name: str, ours: float, theirs: float, agree: bool) -> None:
    if not agree:
        sys.exit(f"{name}: the two disagree")
    print(f"{name}: cyk {ours * 1e3:.2f} ms, Python {theirs * 1e3:.0f} ms, {theirs / ours:.0f}x")


def chart(grammar_path: str, sentences_path: str) -> None:
    import nltk

    grammar = nltk.CFG.fromstring(read(grammar_path))
    parser = nltk.parse.LeftCornerChartParser(grammar, max_time=None)

    def accepts(words: list[str]) -> bool:
        try:
            edges = parser.chart_parse(words).select(start=0, end=len(words), lhs=grammar.start())
        except ValueError:  # an unknown word
            return False
        return any(edge.is_complete() for edge in edges)

    sentences = [line.split() for line in read(sentences_path).splitlines()]
    theirs, verdicts = timed(lambda: [accepts(words) for words in sentences])
    ours, _, counts = cyk("count", grammar_path, "--lines", sentences_path, "--split", "words")
    agree = verdicts == [count != "0" for count in counts.split()]
    report(f"{len(sentences)} sentences", ours, theirs, agree)


def viterbi(grammar_path: str, sentences_path: str) -> None:
    import nltk

    parser = nltk.ViterbiParser(nltk.PCFG.fromstring(read(grammar_path)), max_time=None)
    for line in read(sentences_path).splitlines():
        theirs, tree = timed(lambda: next(parser.parse(line.split())))
        _, ours, output = cyk("parse", grammar_path, line, "--split=words", "--best=1", "--json")
        weight = json.loads(output)["log_weights"][0]
        agree = math.isclose(weight, math.log(tree.prob()))
        report(f"{len(line.split())} words", ours, theirs, agree)


def abnf(grammar_path: str, rule: str, text_path: str) -> None:
    from abnf import Rule

    class Rules(Rule):
        """The package keeps each grammar's rules in a class of its own."""

    # The package refuses a grammar's own definition of a core rule, so those are renamed.
    source = "\r\n".join(read(grammar_path).splitlines()) + "\r\n"
    for name in re.findall(rf"(?im)^({CORE_RULES})\s*=", source):
        source = re.sub(rf"(?i)(?<![a-z-]){name}(?![\w-])", f"own-{name}", source)
    Rules.load_grammar(source)
    text = Path(text_path).read_bytes().decode()
    sys.setrecursionlimit(100_000)
    theirs, _ = timed(lambda: Rules(rule).parse_all(text))
    _, ours, tree = cyk("parse", grammar_path, "--start", rule, "--input", text_path)
    report(f"{len(text)} characters", ours, theirs, tree.startswith("("))


if __name__ == "__main__":
    peers: dict[str, Callable[..., None]] = {"chart": chart, "viterbi": viterbi, "abnf": abnf}
    if len(sys.argv) < 4 or sys.argv[1] not in peers:
        sys.exit(__doc__)
    peers[sys.argv[1]](*sys.argv[2:])
