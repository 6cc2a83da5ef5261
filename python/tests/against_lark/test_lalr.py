"""The stand-in against Lark's LALR parser."""

import io
import itertools
import pickle
import random
import re
import subprocess
import sys
import textwrap

import lark
import pytest
from lark.indenter import DedentError, Indenter, PythonIndenter
from lark.lexer import Lexer
from lark.utils import TextSlice
from like_lark import PROGRAM, PROGRAMS, assert_same, details, outcome

from cyk_forest import Grammar, Parser
from cyk_forest.lark import Lark, Token, Transformer

CLASSES = Lark, lark.Lark
LIST = 'start: "[" [item ("," item)*] "]"\n?item: NAME | start\nNAME: /[a-zé]+/\n%ignore /\\s+/'
OUTLINE = r"""
start: _NL? entry*
entry: NAME ["(" NAME* ")"] _NL [INDENT entry+ DEDENT]
NAME: /[a-z]+/
_NL: /(\n[\t ]*)+/
%ignore " "
%declare INDENT DEDENT
"""


class Outline(Indenter):
    NL_type, INDENT_type, DEDENT_type, tab_len = "_NL", "INDENT", "DEDENT", 4
    OPEN_PAREN_types, CLOSE_PAREN_types = ("LPAR",), ("RPAR",)


class Unchanged(Transformer):
    """With this, a parse goes token by token."""


@pytest.mark.parametrize("lexer", ["contextual", "basic"])
@pytest.mark.parametrize("transformer", [None, Unchanged()])
@pytest.mark.parametrize("flags", list(itertools.product([False, True], repeat=3)))
def test_trees_and_errors_are_lark_s_under_each_option(lexer, transformer, flags):
    names = "propagate_positions", "maybe_placeholders", "keep_all_tokens"
    options = dict(zip(names, flags, strict=True))
    assert_same(PROGRAM, PROGRAMS, parser="lalr", lexer=lexer, transformer=transformer, **options)


def random_grammar(rng):
    terminals = ['"a"', '"b"', '"ab"', '","', "A", "_C", "NAME", "/[bc]+/", '"A"i', "/a(?=b)/"]
    symbols = [*rng.sample(terminals, 5), "start", "x", "_y"]

    def part(depth):
        shape = rng.choice(["{}"] * 6 + ["({})", "[{}]"]) if depth < 1 else "{}"
        text = shape.format(rng.choice(symbols) if shape == "{}" else choice(depth + 1))
        return text + rng.choice([""] * 8 + ["?", "*", "+", "~0..2"]) * (shape != "[{}]")

    def choice(depth):
        lengths = rng.choices([1, 2, 3], k=rng.randint(1, 2))
        return " | ".join(" ".join(part(depth) for _ in range(n)) for n in lengths)

    heads = [rng.choice(["", "?", "!"]) + "start", "x", "_y"]
    rules = "".join(f"{head}: {choice(0)}\n" for head in heads)
    return rules + 'A: "a"+\n_C: "c"\nNAME: /[a-c]\\w?/\n%ignore " "'


def test_random_grammars_have_lark_s_conflicts_trees_and_errors_and_the_chart_agrees():
    accepted = refused = 0
    for seed in range(250):
        rng = random.Random(seed)
        grammar = random_grammar(rng)
        try:
            theirs = lark.Lark(grammar, parser="lalr")
        except lark.GrammarError:
            refused += 1
            with pytest.raises(lark.GrammarError):
                Lark(grammar, parser="lalr")
            continue
        ours, on_chart = Lark(grammar, parser="lalr"), Parser(Grammar(grammar, lark="lalr"))
        for _ in range(40):
            text = "".join(rng.choices("aabc, ", k=rng.randint(0, 4)))
            wanted = outcome(theirs, text)
            assert outcome(ours, text) == wanted, (grammar, text)
            is_accepted = wanted is None or not issubclass(wanted[0], Exception)
            assert on_chart.accepts(text) == is_accepted, (grammar, text)
            accepted += is_accepted
    assert accepted > 100
    assert refused > 10


@pytest.mark.parametrize("count", ["50", "0..50", "7..123"])
def test_a_long_repeat_has_its_bounds(count):
    texts = ["a" * length for length in (0, 6, 7, 49, 50, 51, 123, 124)]
    assert_same(f"start: /a/~{count}", texts, parser="lalr")


def test_equal_loops_share_a_helper_that_keeps_what_the_first_does():
    grammar = 'start: "<" "a"+ kept\n!kept: ">" "a"+'
    assert_same(grammar, ["<aa>aa"], parser="lalr")
    assert Lark(grammar, parser="lalr").parse("<a>a").children[0].children == [">"]


def test_lines_are_counted_only_in_the_terminals_where_lark_looks_for_them():
    grammar, texts = "start: /a.b/ /c/", ["a\nbc"]
    assert_same(grammar, texts, parser="lalr", g_regex_flags=re.S)


def test_several_starts_share_one_automaton():
    grammar = 'a: x "1"\nb: x "2"\nx: /x/'
    ours, theirs = (cls(grammar, parser="lalr", start=["a", "b"]) for cls in CLASSES)
    for start, text in itertools.product("ab", ["x1", "x2", "x"]):
        assert outcome(ours, text, start=start) == outcome(theirs, text, start=start)


@pytest.mark.parametrize("parser", ["lalr", "earley"])
def test_the_indenter_gives_lark_s_tokens_and_errors(parser):
    texts = ["a\n  b (c\nd)\n\te\nf\n", "a\n b\n", "a\n b\n ", "a\n b", "\n a\n", "a\n  b\n"]
    assert_same(OUTLINE, texts, parser=parser, postlex=Outline(), propagate_positions=True)
    with pytest.raises(DedentError):
        Lark(OUTLINE, parser=parser, postlex=Outline()).parse("a\n  b\n c\n")


def test_a_plain_indenter_runs_natively_and_a_changed_one_is_called():
    class Flat(Outline):
        def handle_NL(self, token):
            yield token

    plain = Outline()
    plain.indent_level = None
    assert len(Lark(OUTLINE, parser="lalr", postlex=plain).parse("a\n b\n").children) == 1
    assert plain.indent_level is None
    assert len(Lark(OUTLINE, parser="lalr", postlex=Flat()).parse("a\n b\n").children) == 2


def test_python_s_own_grammar_reads_a_module():
    arguments = "lark", "python.lark", ["grammars"]
    options = {"parser": "lalr", "start": "file_input", "propagate_positions": True}
    with open(textwrap.__file__, encoding="utf-8") as file:
        text = file.read()
    ours, theirs = (
        cls.open_from_package(*arguments, postlex=PythonIndenter(), **options) for cls in CLASSES
    )
    assert details(ours.parse(text)) == details(theirs.parse(text))


def test_callbacks_come_in_lark_s_order():
    def calls(cls):
        log = []

        class Noting(Transformer):
            def start(self, children):
                log.append(("start", len(children)))
                return children

            def NAME(self, token):
                log.append(("shift", str(token)))
                return token.upper()

        class Watching:
            always_accept = ()

            def process(self, stream):
                for token in stream:
                    log.append(("postlex", str(token)))
                    yield token

        def seen(token):
            log.append(("lex", str(token), token.column))
            return token

        callbacks = {"NAME": seen, "__IGNORE_0": seen}
        options = {"transformer": Noting(), "postlex": Watching(), "lexer_callbacks": callbacks}
        return cls(LIST, parser="lalr", **options).parse("[é, [b, []], c]"), log

    assert calls(Lark) == calls(lark.Lark)
    assert calls(Lark)[0] == ["É", ["B", [None]], "C"]


def test_a_parse_goes_on_after_an_error_and_can_be_steered():
    def work(parser):
        tree = parser.parse("[é, ,b $ ]", on_error=lambda _: True)
        steps = parser.parse_interactive("[a, [b")
        seen = [
            (sorted(steps.accepts()), repr(steps.parser_state.value_stack))
            for _ in steps.iter_parse()
        ]
        for _ in range(2):
            steps.feed_token(Token("RSQB", "]"))
        return details(tree), seen, details(steps.feed_eof())

    ours, theirs = (work(cls(LIST, parser="lalr")) for cls in CLASSES)
    assert ours == theirs


def test_a_slice_bytes_and_a_lexer_of_one_s_own_are_read():
    class Given(Lexer):
        def __init__(self, _):
            pass

        def lex(self, data):
            return (Token(name, "x") for name in data)

    for options, text in [
        ({}, TextSlice("é\n [a] ]", 3, 6)),
        ({"lexer": Given}, ["LSQB", "NAME", "RSQB"]),
    ]:
        ours, theirs = (cls(LIST, parser="lalr", **options).parse(text) for cls in CLASSES)
        assert details(ours) == details(theirs)
    ours, theirs = (
        cls("start: /a+/", parser="lalr", use_bytes=True).parse(b"aa") for cls in CLASSES
    )
    assert details(ours) == details(theirs)


def test_the_forest_has_what_lalr_throws_away_and_a_repair_has_every_error():
    parser = Lark('?start: start "-" start | /[0-9]/\n%ignore " "', parser="lalr")
    assert parser.forest("1 - 2 - 3 - 4").count() == 5
    assert len(parser.repair("1 - - 2 - 3 - 4 5").edits) == 2
    with pytest.raises(lark.UnexpectedToken):
        parser.forest("1 -")
    indented = Lark(OUTLINE, parser="lalr", postlex=Outline())
    assert indented.repair("a\n  b\n  c (d\n").cost == 1


def test_a_saved_parser_loads_in_both_classes_and_a_pickle_too():
    parser, file = Lark(LIST, parser="lalr", cache=True), io.BytesIO()
    parser.save(file)
    loaded = [cls.load(io.BytesIO(file.getvalue())) for cls in CLASSES]
    for other in [*loaded, pickle.loads(pickle.dumps(parser))]:
        assert other.parse("[a, []]") == parser.parse("[a, []]")
    assert loaded[0].forest("[a]").count() == 1


def test_it_is_a_lark_with_lark_s_attributes():
    parser = Lark(LIST, parser="lalr")
    assert isinstance(parser, lark.Lark)
    assert parser.ignore_tokens == ["__IGNORE_0"]
    assert len(parser.grammar.rule_defs) == 2


def test_install_reaches_a_library_that_imports_lark():
    program = """
        import cyk_forest.lark
        cyk_forest.lark.install()
        cyk_forest.lark.install()
        from lark import Lark
        parser = Lark("start: /a/", parser="lalr")
        print(parser.forest("a").count(), len(parser.rules))
    """
    command = [sys.executable, "-c", textwrap.dedent(program)]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "1 1\n"


def test_reductions_in_a_circle_end_in_an_error():
    with pytest.raises(lark.UnexpectedToken):
        Lark('start: c "!"\nc: a\na: b | /x/\nb.2: a', parser="lalr").parse("x!")
