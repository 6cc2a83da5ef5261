#!/usr/bin/env python3
"""Times the way from text to tree beside other tools, on grammars and texts that it generates.

    text_to_tree.py [ANTLR.jar]

It needs flex, Bison and a C compiler. These others are timed if they are there: tree-sitter (its
command, and `pip install tree-sitter`), Lark (`pip install lark`), and ANTLR (its jar, and a JDK).
Every tool gets the same rules and builds a node for each use of one. Each is warm and has the text
in memory. The table is in megabytes a second.
"""

import ctypes
import importlib
import importlib.util
import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from tool_peers import antlr_seconds, our_row, run

SIZE = 2_000_000
WORDS = ["north", "river", "stone", "count", "index", "buffer", "left", "total"]

# By name: the pattern, and the same in ANTLR's notation.
TOKENS = {
    "STRING": (r'"[^"\n]*"', r"""'"' ~["\n]* '"'"""),
    "NUMBER": (r"[0-9]+", r"[0-9]+"),
    "NAME": (r"[A-Z][a-z]*", r"[A-Z] [a-z]*"),
}

JSON = """
document: value
value: mapping | sequence | STRING | NUMBER | 'true' | 'null'
mapping: '{' '}' | '{' entries '}'
entries: entry | entries ',' entry
entry: STRING ':' value
sequence: '[' ']' | '[' items ']'
items: value | items ',' value
"""

JSON_MARKS = """
%drop '{' '}' '[' ']' ',' ':'
%splice entries items
%collapse value
"""

PROGRAM = """
document: statements
statements: statement | statements statement
statement: NAME '=' either ';' | call ';' | 'while' '(' either ')' block | 'return' either ';'
block: '{' '}' | '{' statements '}'
either: both | either 'or' both
both: comparison | both 'and' comparison
comparison: sum | sum '<' sum
sum: product | sum '+' product
product: factor | product '*' factor
factor: atom | '-' factor
atom: NAME | NUMBER | STRING | call | '(' either ')'
call: NAME '(' ')' | NAME '(' operands ')'
operands: either | operands ',' either
"""

PROGRAM_MARKS = """
%drop '{' '}' '(' ')' ',' ';' '='
%splice statements operands
%collapse either both comparison sum product factor atom
"""

# The tree is in one growing array, and a node links to its first child and its next sibling.
BISON_HEAD = """
%{
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#define YYSTYPE unsigned
struct node { unsigned rule, child_or_start, sibling, length; } *tree;
unsigned size, room;
char *content;
static inline unsigned add(unsigned rule, unsigned child_or_start, unsigned length) {
    if (size == room) tree = realloc(tree, (room = 2 * room + 1024) * sizeof *tree);
    tree[size] = (struct node){rule, child_or_start, 0, length};
    return size++;
}
int yylex(void);
void yyerror(const char *message) { fputs(message, stderr); exit(1); }
%}
"""

BISON_TAIL = """
#include "lexer.c"
int main(int count, char **arguments) {
    size_t length = atol(arguments[1]);
    content = calloc(length + 2, 1);
    if (count != 2 || fread(content, 1, length, stdin) != length) return 1;
    double best = 1e9;
    for (int round = 0; round < 50; round++) {
        size = 0;
        clock_t began = clock();
        YY_BUFFER_STATE buffer = yy_scan_buffer(content, length + 2);
        yyparse();
        double seconds = (double)(clock() - began) / CLOCKS_PER_SEC;
        best = seconds < best ? seconds : best;
        yy_delete_buffer(buffer);
    }
    printf("%f %u", best, size);
}
"""


class Language(NamedTuple):
    name: str
    source: str
    marks: str
    text_of: Callable[[int], str]

    def rules(self) -> dict[str, list[list[str]]]:
        lines = (line.split(": ", 1) for line in self.source.strip().splitlines())
        return {name: [body.split() for body in bodies.split(" | ")] for name, bodies in lines}

    def terminals(self) -> list[str]:
        """The literals, and then the names of the patterns."""
        used = {word for bodies in self.rules().values() for body in bodies for word in body}
        return sorted(used - self.rules().keys())

    def written(self, form: str, spell: Callable[[str], str] = str) -> list[str]:
        """Each nonterminal's rules, where `form` has a gap for its name and one for its bodies."""
        return [
            form.format(name, " | ".join(" ".join(map(spell, body)) for body in bodies))
            for name, bodies in self.rules().items()
        ]


def pieces(size: int, make: Callable[[], str]) -> Iterator[str]:
    while size > 0:
        piece = make()
        size -= len(piece)
        yield piece


def json_text(size: int) -> str:
    rng = random.Random(1)

    def value(levels: int) -> object:
        kind = rng.randrange(7 if levels else 5)
        if kind < 5:
            return [*rng.choices(WORDS, k=2), rng.randrange(10_000), True, None][kind]
        keys = rng.sample(WORDS, rng.randrange(7))
        return {key: value(levels - 1) for key in keys} if kind == 5 else [value(0) for _ in keys]

    return "[" + ",\n".join(pieces(size, lambda: json.dumps(value(4)))) + "]"


def program_text(size: int) -> str:
    rng = random.Random(1)

    def name() -> str:
        return rng.choice(WORDS).title()

    def expression(levels: int) -> str:
        forms = ["{n}", "{n}", "17", '"a few words"', "{a} + {b}", "{a} * -{b}", "{n}({a}, {b})"]
        form = rng.choice([*forms, "({a} < {b} and {n} or {n})"] if levels else forms[:4])
        a, b = (expression(levels - 1) if "{a}" in form else "" for _ in "ab")
        return form.format(n=name(), a=a, b=b)

    def statement(levels: int) -> str:
        forms = ["{n} = {e};", "{n} = {e};", "{n}({e});", "return {e};"]
        form = rng.choice([*forms, "while ({e}) {{\n{b}\n}}"] if levels else forms)
        body = (statement(levels - 1) for _ in range(rng.randrange(5) if "{b}" in form else 0))
        return form.format(n=name(), e=expression(3), b="\n".join(body))

    return "\n".join(pieces(size, lambda: statement(3)))


def best_seconds(work: Callable[[], object]) -> float:
    def once() -> float:
        began = time.perf_counter()
        tree = work()
        seconds = time.perf_counter() - began
        del tree
        return seconds

    return min(once() for _ in range(3))


def native_grammar(language: Language) -> str:
    rules = language.written("{} -> {}", lambda it: f"/{TOKENS[it][0]}/" if it in TOKENS else it)
    return "\n".join([*rules, language.marks])


def lark_grammar(language: Language) -> str:
    tokens = [f"{name}: /{TOKENS[name][0]}/" for name in language.terminals() if name in TOKENS]
    rules = language.written("!{}: {}", lambda word: word.replace("'", '"'))
    return "\n".join([*rules, *tokens, r"%ignore /[ \n]+/"])


def ours(name: str, source: str, text: Path) -> dict[str, str]:
    grammar = text.with_name(name)
    grammar.write_text(source)
    return our_row(str(grammar), "document", str(text))


def bison(language: Language, text: Path) -> tuple[float, int]:
    """The seconds, and the nodes of the tree."""
    names = {terminal: f"TOKEN{index}" for index, terminal in enumerate(language.terminals())}
    lexer = ["%option noyywrap", "%%", r"[ \n]+ ;"]
    for terminal, name in names.items():
        pattern = TOKENS[terminal][0].replace('"', r"\"") if terminal in TOKENS else f'"{terminal[1:-1]}"'
        lexer.append(f"{pattern} {{ yylval = add(0, yytext - content, yyleng); return {name}; }}")
    parser = [BISON_HEAD, "%expect 0", "%token " + " ".join(names.values()), "%%"]
    for name, bodies in language.rules().items():
        for body in bodies:
            action = "".join(f"tree[${at}].sibling = ${at + 1}; " for at in range(1, len(body)))
            symbols = " ".join(names.get(word, word) for word in body)
            parser.append(f"{name}: {symbols} {{ {action}$$ = add({len(parser)}, $1, 0); }};")
    lexer_l, parser_y, program = (text.with_name(it) for it in ["lexer.l", "parser.y", "bison"])
    lexer_l.write_text("\n".join(lexer) + "\n")
    parser_y.write_text("\n".join([*parser, "%%", BISON_TAIL]))
    run("flex", "-CF", "-8", "-o", lexer_l.with_suffix(".c"), lexer_l)
    run("bison", "-o", parser_y.with_suffix(".c"), parser_y)
    run("cc", "-O2", "-o", program, parser_y.with_suffix(".c"))
    content = text.read_bytes()
    seconds, nodes = subprocess.check_output([program, str(len(content))], input=content).split()
    return float(seconds), int(nodes)


def tree_sitter(language: Language, text: Path, nodes: int) -> float:
    def symbol(word: str) -> object:
        is_literal = word.startswith("'")
        return {"type": "STRING", "value": word[1:-1]} if is_literal else {"type": "SYMBOL", "name": word}

    rules: dict[str, object] = {}
    for name, bodies in language.rules().items():
        members = [{"type": "SEQ", "members": [*map(symbol, body)]} for body in bodies]
        rules[name] = {"type": "CHOICE", "members": members}
    for name in TOKENS.keys() & language.terminals():
        rules[name] = {"type": "PATTERN", "value": TOKENS[name][0]}
    grammar = {"name": "timed", "rules": rules, "extras": [{"type": "PATTERN", "value": r"\s"}]}
    text.with_name("grammar.json").write_text(json.dumps(grammar))
    generate = ["tree-sitter", "generate", "--abi", "14", "grammar.json"]
    subprocess.run(generate, cwd=text.parent, check=True, capture_output=True)
    source, library = text.with_name("src"), text.with_name("timed.so")
    run("cc", "-O2", "-shared", "-fPIC", "-I", source, "-o", library, source / "parser.c")

    entry, capsule = ctypes.CDLL(str(library)).tree_sitter_timed, ctypes.pythonapi.PyCapsule_New
    entry.restype, capsule.restype = ctypes.c_void_p, ctypes.py_object
    binding, content = importlib.import_module("tree_sitter"), text.read_bytes()
    tables = capsule(ctypes.c_void_p(entry()), b"tree_sitter.Language", None)
    parser = binding.Parser(binding.Language(tables))
    root = parser.parse(content).root_node
    if root.has_error or root.descendant_count != nodes:
        sys.exit(f"{language.name}: tree-sitter has another tree")
    return best_seconds(lambda: parser.parse(content))


def antlr(language: Language, text: Path, jar: str) -> float:
    """The seconds in the quicker of its two modes."""
    tokens = [f"{name}: {TOKENS[name][1]};" for name in language.terminals() if name in TOKENS]
    grammar = text.with_name("Timed.g4")
    head, space = ["grammar Timed;", "whole: document EOF;"], r"SPACE: [ \n]+ -> skip;"
    grammar.write_text("\n".join([*head, *language.written("{}: {};"), *tokens, space]))
    return min(antlr_seconds(jar, grammar, "whole", str(text)).values())


def lark_speed(language: Language, algorithm: str, size: int) -> float:
    """Bytes a second, on a shorter text."""
    grammar, text = lark_grammar(language), language.text_of(size)
    parser = importlib.import_module("lark").Lark(grammar, start="document", parser=algorithm)
    return len(text) / best_seconds(lambda: parser.parse(text))


def speeds(language: Language, text: Path, jar: str | None) -> dict[str, float]:
    """By tool: bytes a second."""
    size = text.write_text(language.text_of(SIZE))
    row = ours("plain.cfg", native_grammar(language), text)
    # The parser now has to be asked at each line end whether that is a token.
    steered = ours("steered.cfg", native_grammar(language) + "document -> '#' /\\n/", text)
    for_lark = ours("grammar.lark", lark_grammar(language), text)
    seconds, nodes = bison(language, text)
    if any(int(it["nodes"]) != nodes for it in [row, steered, for_lark]):
        sys.exit(f"{language.name}: Bison has another tree")
    found = {
        "flex and Bison": size / seconds,
        "cyk-forest, to the forest": size / float(row["forest"]) * 1000,
        "the same, with a line end as a terminal": size / float(steered["forest"]) * 1000,
        "the same, from a Lark grammar": size / float(for_lark["forest"]) * 1000,
        "cyk-forest, to a `Tree`": size / float(row["first tree"]) * 1000,
        "cyk-forest, to a shaped `Tree`": size / float(row["shaped tree"]) * 1000,
    }
    if jar:
        found["ANTLR"] = size / antlr(language, text, jar)
    if shutil.which("tree-sitter") and importlib.util.find_spec("tree_sitter"):
        found["tree-sitter"] = size / tree_sitter(language, text, nodes)
    if importlib.util.find_spec("lark"):
        found["Lark, LALR"] = lark_speed(language, "lalr", SIZE // 20)
        found["Lark, Earley"] = lark_speed(language, "earley", SIZE // 200)
    return found


def main(jar: str | None = None) -> None:
    languages = [
        Language("JSON", JSON, JSON_MARKS, json_text),
        Language("program", PROGRAM, PROGRAM_MARKS, program_text),
    ]
    columns = {}
    for language in languages:
        with tempfile.TemporaryDirectory() as folder:
            columns[language.name] = speeds(language, Path(folder, "text"), jar)
    print("| MB a second | " + " | ".join(columns) + " |\n|---|" + "---:|" * len(columns))
    for tool in columns["JSON"]:
        cells = (f"{column[tool] / 1e6:.3g}" for column in columns.values())
        print(f"| {tool} | " + " | ".join(cells) + " |")


if __name__ == "__main__":
    if len(sys.argv) > 2 or not all(Path(jar).is_file() for jar in sys.argv[1:]):
        sys.exit(__doc__)
    main(*sys.argv[1:])
