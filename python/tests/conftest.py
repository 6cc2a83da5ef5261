import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from cyk_forest import Grammar, Parser

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def catalan():
    return Parser("S -> S S | 'a'")


@pytest.fixture
def english():
    return Parser(Grammar.from_file(ROOT / "examples/grammars/english.pcfg"))


@pytest.fixture
def run_script(tmp_path):
    """Runs a program in a new interpreter, and gives what it prints. The timeout guards a hang."""

    def run(source):
        script = tmp_path / "script.py"
        script.write_text(textwrap.dedent(source), encoding="utf-8")
        done = subprocess.run(
            [sys.executable, script], capture_output=True, text=True, timeout=300, check=False
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run
