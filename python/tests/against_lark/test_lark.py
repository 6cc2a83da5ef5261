"""The stand-in against Lark itself."""

import gc
import io
import itertools
import pickle
import re
import weakref

import lark
import pytest
from lark.exceptions import ConfigurationError
from lark.reconstruct import Reconstructor
from like_lark import PROGRAM, PROGRAMS, assert_same, details, outcome

from cyk_forest import LimitError, Limits
from cyk_forest.lark import Lark, Transformer, v_args


def is_no_semicolon(child):
    return child != ";"


@pytest.mark.parametrize("lexer", ["dynamic", "basic"])
@pytest.mark.parametrize("positions", [False, True, is_no_semicolon])
@pytest.mark.parametrize(("placeholders", "keep"), list(itertools.product([False, True], repeat=2)))
def test_trees_and_errors_are_lark_s_under_each_option(lexer, positions, placeholders, keep):
    options = {"maybe_placeholders": placeholders, "keep_all_tokens": keep}
    assert_same(PROGRAM, PROGRAMS, lexer=lexer, propagate_positions=positions, **options)


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ('!start: "==" (("!=" | /x/)? "<=") [">="] "=>"+ "->" -> it | "::"', "==!=<=>==>->"),
        ('!start: t{"<<"} u{">>"} "**"\nu{x}: "&&" x\nt{x}: "||" x', "||<<&&>>**"),
        ('!start: "==" | "=="\n%extend start: "<=" "a" "A" "a"i "a_1" "1a" "é"', "<=aAaa_11aé"),
        ('!start: "+" "-" PLUS "if" IF\nPLUS: "p"\nIF: "i"\nDASH: "-"', "+-pifi"),
        ('!start: "a" "~" "b"\n%ignore "!"\n%ignore "~"', "a~b"),
        ('start: INT "," /[0-9]+/ "," /[0-9]/\n%import common (INT, DIGIT)', "1,2,3"),
    ],
)
def test_tokens_without_a_name_get_the_one_that_lark_makes_up(grammar, text):
    assert not isinstance(outcome(Lark(grammar), text)[1], tuple)
    assert_same(grammar, [text])


@pytest.mark.parametrize("lexer", ["dynamic", "basic"])
@pytest.mark.parametrize("flags", [0, re.I, re.S | re.M, re.X, re.A, re.U])
def test_flags_apply_to_every_terminal(lexer, flags):
    grammar = r'!start: "go on" | /<.>$/ /\s/? | /a b/ | /=\w+/'
    assert_same(grammar, ["GO ON", "<\n>", "<x>\n", "ab", "=é"], g_regex_flags=flags, lexer=lexer)


def test_the_basic_lexer_has_keywords():
    grammar = 'start: "if" NAME | NAME NAME\nNAME: /[a-z]+/\n%ignore " "\nunused: "in"'
    assert_same(grammar, ["if if", "iffy x", "ifx", "in in"], lexer="basic")


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ('?start: start "+" start -> add | start "*" start -> mul | /[0-9]/', "1+2*3+4"),
        ('start: e ";"\n!e: e "+" e | /[0-9]/ | "(" e ")"', "(1+2+3);"),
        ('start: "<" _x _x ">"\n_x: a | b\na: "x"\nb: "x"', "<xx>"),
        ('start: a | b | c\na: "x"\nb.2: "x"\nc: "x" "y"?', "x"),
        ('start: a\na: "x" | b\nb: a | "x"', "x"),
        ('start: a\na: "x"', "x"),
    ],
)
@pytest.mark.parametrize("keep", [False, True])
def test_explicit_ambiguity_is_laid_out_as_in_lark(grammar, text, keep):
    assert_same(grammar, [text], ambiguity="explicit", keep_all_tokens=keep)


def test_explicit_ambiguity_shares_its_parts_and_has_a_limit():
    tree = Lark('start: start start | "a"', ambiguity="explicit").parse("a" * 40)
    assert (tree.data, len(tree.children)) == ("_ambig", 39)
    spliced = Lark("start: _x\n_x: _x _x | /a/", ambiguity="explicit", limits=Limits(memory=10**7))
    with pytest.raises(LimitError, match="_ambig"):
        spliced.parse("a" * 40)
    assert gc.isenabled()


def test_a_start_is_chosen_among_several():
    grammar, starts = '?a: "(" B ")"\n_b: B B\nB: "b"', ["a", "_b"]
    ours, theirs = Lark(grammar, start=starts), lark.Lark(grammar, start=starts)
    for start, text in itertools.product(starts, ["(b)", "bb"]):
        assert outcome(ours, text, start=start) == outcome(theirs, text, start=start)
    for start in (None, "c"):
        with pytest.raises(ConfigurationError, match="start"):
            ours.parse("bb", start=start)


@pytest.mark.parametrize("lexer", ["dynamic", "basic"])
def test_imports_are_found_where_lark_finds_them_and_are_pickled(tmp_path, lexer):
    files = {
        "own/main.lark": 'start: item INT NAME "b" SIGN\n%import .sub.items.item\n'
        "%import common.INT\n%import python.NAME\n%import loaded.SIGN\n%ignore /,/",
        "own/sub/items.lark": "item: part\npart: AB\n%import .letters.AB",
        "own/sub/letters.lark": 'AB: "<" B\nB: "b"',
        "own/python.lark": 'NAME: "not this one"',
        "paths/common.lark": 'INT: "#"',
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    def loader(_, path):
        if path != "loaded.lark":
            raise FileNotFoundError(path)
        return "in memory", 'SIGN: "!"'

    options = {"import_paths": [tmp_path / "paths", loader], "lexer": lexer}
    arguments = "main.lark", str(tmp_path / "own/script.py")
    wanted = details(lark.Lark.open(*arguments, keep_all_tokens=True, **options).parse("<b#x,b!"))
    saved = pickle.dumps(Lark.open(*arguments, keep_all_tokens=True, **options))
    (tmp_path / "own/sub/letters.lark").unlink()
    assert details(pickle.loads(saved).parse("<b#x,b!")) == wanted
    with pytest.raises(FileNotFoundError, match=r"letters\.lark"):
        Lark.open(*arguments, **options)


def test_a_grammar_comes_from_a_package_or_an_open_file():
    arguments, text = ("lark", "lark.lark", ["grammars"]), 'a: "b" C*\n'
    wanted = lark.Lark.open_from_package(*arguments).parse(text)
    assert Lark.open_from_package(*arguments).parse(text) == wanted
    assert Lark(io.StringIO("start: /a/")).parse("a").children == ["a"]


@pytest.mark.parametrize(
    "option",
    [
        {"lexer": "contextual"},
        {"priority": "upside down"},
        {"transformer": Transformer()},
        {"cache": True},
        {"propagate_positions": "yes"},
        {"no_such_option": 1},
    ],
)
def test_an_option_that_lark_refuses_is_refused_by_its_name(option):
    with pytest.raises(ConfigurationError, match=next(iter(option))):
        Lark('start: "a"', **option)


def test_every_default_of_lark_can_be_spelled_out():
    assert Lark('start: "a"', **lark.lark.LarkOptions._defaults).parse("a").data == "start"


def test_debugging_gets_a_warning():
    with pytest.warns(UserWarning, match="debug"):
        assert Lark('start: "a"', debug=True).parse("a").data == "start"


def test_a_parser_that_its_own_function_holds_is_collected():
    class Owner:
        def __init__(self):
            self.parser = Lark('start: "a"', propagate_positions=lambda _: self)

    owner = weakref.ref(Owner())
    gc.collect()
    assert owner() is None


def test_a_broken_grammar_raises_lark_s_error_with_its_place():
    with pytest.raises(lark.GrammarError, match="<string>:2:4: `c` is not defined"):
        Lark("start: b\nb: c")
    with pytest.raises(lark.GrammarError, match="`start` has no rules"):
        Lark('other: "a"')


def test_transformers_and_error_examples_work_unchanged():
    @v_args(meta=True)
    class Sum(Transformer):
        def start(self, meta, numbers):
            return meta.end_pos, sum(numbers)

        def INT(self, token):
            return int(token)

    parser = Lark('start: "[" INT ("," INT)* "]"\n%import common.INT', propagate_positions=True)
    assert Sum().transform(parser.parse("[40,2]")) == (6, 42)
    with pytest.raises(lark.UnexpectedCharacters) as caught:
        parser.parse("[1,2,]")
    examples = {"no comma": ["[1x"], "no number": ["[1,,"]}
    assert caught.value.match_examples(parser.parse, examples) == "no number"
    assert parser.get_terminal("COMMA").pattern.value == ","
    assert [token.type for token in parser.lex("]1")] == ["RSQB", "INT"]


@pytest.mark.parametrize("lexer", ["dynamic", "basic"])
def test_the_forest_has_every_parse(lexer):
    forest = Lark("start: start start | /[a-zé]/\n%ignore / /", lexer=lexer).forest(" é b c d e")
    assert (forest.count(), forest.text, forest.offsets) == (14, "é b c d e", (1, 10))


def test_a_collector_that_was_off_stays_off():
    gc.disable()
    try:
        Lark('start: "a"').parse("a")
        assert not gc.isenabled()
    finally:
        gc.enable()


def test_lark_s_reconstructor_takes_the_parser():
    parser = Lark('start: "[" /[a-z]/ ("," /[a-z]/)* "]"\n%ignore " "', maybe_placeholders=False)
    assert Reconstructor(parser).reconstruct(parser.parse("[ a, b ]")) == "[a,b]"


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ('start: word tail+\nword: /w/ [/!/]\ntail: [/!/] "-" word', "w!-w-w"),
        ('start: part ("+" part)* "."\npart: /p/ | run\nrun: part ("+" part)+', "p+p+p+p."),
    ],
)
def test_a_loop_begins_where_it_does_in_lark(grammar, text):
    assert Lark(grammar).forest(text).count() > 1
    assert_same(grammar, [text])


class Marked(lark.Tree):
    pass


def narrow(terminal):
    if terminal.name == "WORD":
        terminal.pattern.value = "[ab]+"


@pytest.mark.parametrize(
    "options",
    [
        {"lexer": "dynamic_complete"},
        {"priority": "invert"},
        {"priority": None},
        {"tree_class": Marked, "propagate_positions": True},
        {"edit_terminals": narrow},
        {"edit_terminals": narrow, "lexer": "basic"},
        {
            "import_paths": [],
            "lexer": "basic",
            "lexer_callbacks": {"WORD": lambda it: it.update(value="w")},
        },
    ],
)
def test_the_rarer_options_of_earley(options):
    grammar = 'start: low | high | WORD "b" "!"\nlow: WORD\nhigh.2: WORD\nWORD: /[a-z]+/'
    assert_same(grammar, ["ab", "ba"], **options)
    assert (
        outcome(Lark(grammar, **options), "abc")[0]
        is outcome(lark.Lark(grammar, **options), "abc")[0]
    )


def test_the_complete_lexer_also_ends_a_terminal_early():
    grammar = 'start: /[a-z]+/ "b" /x(?!y)x*/ /x!/'
    assert_same(grammar, ["aabxxx!"], lexer="dynamic_complete")
    assert Lark(grammar, lexer="dynamic_complete").parse("aabxxx!").children == ["aa", "xx", "x!"]


def test_cyk_gives_the_same_tree_and_its_own_error():
    parser = Lark("start: /a/ start /b/ | /c/", parser="cyk")
    assert parser.parse("acb") == lark.Lark(parser.source_grammar, parser="cyk").parse("acb")
    with pytest.raises(lark.ParseError):
        parser.parse("ac")


@pytest.mark.parametrize("options", [{}, {"lexer": "basic"}, {"parser": "lalr"}])
def test_a_lone_surrogate_is_text_like_any_other(options):
    assert_same('start: /[^,]+/ "," /x/', ["a\ud800,x", "\udfff,y"], **options)


def test_no_import_paths_are_none():
    assert Lark("start: INT\n%import common.INT", import_paths=None).parse("1").children == ["1"]


def test_the_forest_classes_are_lark_s_own():
    forest = Lark('start: "a"', ambiguity="forest").parse("a")
    assert isinstance(forest, lark.parsers.earley_forest.SymbolNode)
