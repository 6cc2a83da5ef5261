import math
import pickle

import pytest

from cyk_forest import Grammar, GrammarError, GrammarWarning, LimitError, Limits, Parser, Terminal


def test_a_grammar_shows_its_rules_and_symbols():
    grammar = Grammar("S -> 'a' S [0.25] %as More | End\nEnd -> 'S'")
    first = grammar.rules[0]
    assert (first.index, first.lhs, first.rhs) == (0, "S", (Terminal("a"), "S"))
    assert (first.weight, first.name, str(first)) == (0.25, "More", "S -> 'a' S")
    assert (grammar.start, grammar.notation) == ("S", "cfg")
    assert (grammar.nonterminals, grammar.terminals) == (("S", "End"), ("a", "S"))
    assert Grammar(str(grammar)).rules == grammar.rules


def test_every_example_notation_is_read_from_its_file(root):
    folder = root / "examples/grammars"
    files = [*(folder / "notations").iterdir(), folder / "Alarm.g4", folder / "shopping.lark"]
    notations = {Grammar.from_file(file).notation for file in files}
    assert notations == {*"cfg textbook bnf w3c gbnf iso abnf yacc lark antlr".split()}


@pytest.mark.parametrize(
    ("saved", "asked"),
    [("utf-8-sig", None), ("utf-16", None), ("cp1252", None), ("cp850", "cp850")],
)
def test_a_file_is_read_in_its_encoding(tmp_path, saved, asked):
    (tmp_path / "g.cfg").write_bytes("S -> A\r\nA -> 'café'\r\n".encode(saved))
    assert Grammar.from_file(tmp_path / "g.cfg", encoding=asked).terminals == ("café",)


@pytest.mark.parametrize(
    ("options", "text", "counts"),
    [
        ({"start": "N"}, "x", (1, 1)),
        ({"start": "N"}, "x - x", (1, 0)),
        ({"ignore_case": True}, "LET x", (0, 1)),
        ({"reserved": True}, "let let", (1, 0)),
        ({"precedence": False}, "x - x - x", (1, 2)),
        ({"split": "words"}, "x-x", (1, 0)),
    ],
)
def test_options_have_their_effect_and_are_pickled(options, text, counts):
    source = "%left '-'\nS -> S '-' S | 'let' N | N\nN -> /[a-z]+/"
    changed = pickle.loads(pickle.dumps(Grammar(source, **options)))
    parsers = Parser(source), Parser(changed)
    assert tuple(it.parse(text).count() if it.accepts(text) else 0 for it in parsers) == counts


def test_a_pickle_holds_the_imported_files(tmp_path):
    (tmp_path / "main.lark").write_text("%import .bits.BIT\nstart: BIT+")
    (tmp_path / "bits.lark").write_text("BIT: /[01]/")
    saved = pickle.dumps(Parser(Grammar.from_file(tmp_path / "main.lark")))
    (tmp_path / "bits.lark").unlink()
    assert pickle.loads(saved).parse("0110").tokens == ["0", "1", "1", "0"]
    with pytest.raises(GrammarError, match=r"main.lark:1:9: .*`bits.lark`, which is not there"):
        Grammar.from_file(tmp_path / "main.lark")


def test_an_exception_from_a_loader_comes_through():
    with pytest.raises(ZeroDivisionError):
        Grammar("%import .bits.BIT\nstart: BIT", notation="lark", imports=lambda _: 1 / 0)


def test_rules_from_code_tell_terminals_from_nonterminals():
    rules = [("a", [Terminal("a")], 0.5), ("S", ["a", Terminal("a")]), ("S", [])]
    parser = pickle.loads(pickle.dumps(Parser(Grammar.from_rules(iter(rules), start="S"))))
    assert [str(parser.parse(text).tree()) for text in ("a a", "")] == ["(S (a a) a)", "(S)"]
    with pytest.raises(TypeError, match="list of symbols"):
        Grammar.from_rules([("S", "NP VP")])


def test_an_error_has_its_place_and_can_be_pickled():
    with pytest.raises(GrammarError) as caught:
        Grammar("S -> A\nA -> 'a' [-1]", filename="g.cfg")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line) == ("g.cfg", 2)
    assert str(error).startswith("g.cfg:2:") and "zero or more" in str(error)


def test_usual_mistakes_are_explained(root):
    with pytest.raises(GrammarError, match="from_file"):
        Parser(str(root / "examples/grammars/english.cfg"))
    with pytest.raises(ValueError, match="textbook"):
        Grammar("S -> 'a'", notation="nltk3")
    with pytest.raises(TypeError, match="not `int`"):
        Parser(3)


def test_what_is_probably_not_meant_gets_one_warning():
    with pytest.warns(GrammarWarning, match=r"(?s)`A0` has no rules.*and 2 more") as seen:
        grammar = Parser("S -> 'a' " + " ".join(f"A{n}" for n in range(12))).grammar
    assert (len(seen), seen[0].filename, len(grammar.warnings)) == (1, __file__, 12)


def test_a_limit_says_how_to_raise_it():
    with pytest.raises(LimitError, match=r"Limits\(nesting=") as caught:
        Grammar("S -> ((('a')*)*)*", limits=Limits(nesting=2))
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.limit, error.value) == ("nesting", 2)
    with pytest.raises(ValueError, match="memory"):
        Limits(memory=-1)


OPERATORS = "S -> 'a'+ ('b' | 'c') T [0.5]\nT -> U* %as Many\nU -> digits:/[0-9]+/ | 'x'i"


@pytest.mark.parametrize(
    "given", [lambda rule: rule, lambda rule: (rule.lhs, list(rule.rhs), rule.weight)]
)
def test_a_grammar_of_another_s_rules_keeps_their_operators_and_patterns(given):
    rules = pickle.loads(pickle.dumps(Grammar(OPERATORS).rules))
    parser = Parser(pickle.loads(pickle.dumps(Grammar.from_rules(map(given, rules)))))
    assert [parser.accepts(it) for it in ("a a c 12 X", "a b", "a b c")] == [True, True, False]
    assert parser.parse("a b 7").tree()[-1][0]["digits"].text == "7"


def test_a_rule_that_loses_its_operators_says_so():
    first = Grammar("S -> 'a'+").rules[0]
    with pytest.warns(GrammarWarning, match="loses its operators"):
        changed = Grammar.from_rules([("S", [*first.rhs, Terminal("b")])])
    assert str(changed.rules[0]) == "S -> 'a' 'b'"
    with pytest.warns(GrammarWarning, match="become plain terminals"):
        Grammar.from_rules(Grammar("start: N\nN: /[0-9]/", notation="lark").rules)


def test_it_names_the_rules_that_the_start_does_not_reach():
    assert Grammar("A -> 'a'\nB -> A A").out_of_reach == ["B"]


def test_a_table_has_the_best_weight_of_each_symbol():
    table = Parser("S -> S S [0.5] | 'a' [0.25] | S S S [0.75]").table("a a a b")
    assert table[0, 3] == {"S": pytest.approx(math.log(0.75 * 0.25**3))}
    assert (2, 4) not in table


def test_a_comparison_proves_or_shows_a_difference():
    model = Parser("S -> S ',' /[0-9]+/ | /[0-9]+/")
    assert model.compare("S -> N (',' N)*\nN -> /[0-9][0-9]*/").is_proved
    comparison = model.compare(Grammar("S -> /[0-9]+/ (',' /[0-9]+/)?"))
    witness = comparison.only_first
    assert comparison.differs and comparison.is_second_within_first and not comparison.only_second
    assert (len(witness.tokens), witness.rejection.position, witness.is_shortest) == (5, 3, True)
    assert witness.forest.count() == 1 and witness.rules[0].lhs == "S"


def test_a_comparison_of_trees_finds_new_ambiguity():
    difference = Parser("S -> 'a'+").compare("S -> S S | 'a'", trees=True).count_difference
    assert (difference.text, difference.counts) == ("a a a", (1, 2))


def test_coverage_tells_what_sentences_leave_unused():
    parser = Parser("S -> 'a' ('b' | 'c')\nS -> 'd'")
    coverage = parser.coverage(["a b"])
    unused = [(str(part), part.line, part.column) for part in coverage.unused()]
    assert unused == [("'c'", 1, 17), ("S -> 'd'", 2, 6)]
    coverage.add(parser.parse("d"))
    assert "SF:g.cfg\n" in coverage.lcov("g.cfg") and "DA:2,1\n" in coverage.lcov("g.cfg")
    with pytest.raises(TypeError, match="list of sentences"):
        parser.coverage("a b")
    texts, complete = parser.generate_cover()
    assert (sorted(texts), complete.unused()) == (["a b", "a c", "d"], [])


def test_a_treebank_can_be_texts_files_or_folders(tmp_path):
    (tmp_path / "a.mrg").write_text("( (S (PRP$ our) (N dog)) )")
    (tmp_path / "README").write_text("(Two) trees.")
    (tmp_path / "notes").write_text("None yet.")
    with pytest.warns(GrammarWarning, match="no tree"):
        grammar = Grammar.learn([tmp_path, "(S (PRP$ our) (N cat))"])
    parser = Parser(pickle.loads(pickle.dumps(grammar)))
    assert str(parser.parse("our cat").best().shaped()) == "(S (PRP$ our) (N cat))"
    assert parser.surprisal(["our", "dog"]).bits == (0, 1)
    assert parser.evaluate(tmp_path / "a.mrg").f1 == 1
    with pytest.raises(GrammarError, match="no tree") as raised:
        Grammar.learn(str(tmp_path / "a.mrg"))
    assert "pathlib.Path" in raised.value.hints[-1]


def test_training_gives_a_grammar_that_can_be_pickled_and_tells_its_rounds():
    heard = []
    training = Parser("S -> 'a'+ | 'b'").train(
        ["a a", "c", ["a"], "b", "a"], 2, on_round=heard.append
    )
    assert [rule.weight for rule in pickle.loads(pickle.dumps(training.grammar)).rules] == [
        0.75,
        0.25,
    ]
    assert tuple(heard) == training.log_likelihoods and training.skipped[1].found == "c"
    with pytest.raises(ZeroDivisionError):
        Parser("S -> 'a'").train(["a"], 10**9, on_round=lambda _: 1 / 0)


def test_new_weights_must_fit_the_rules():
    grammar = Grammar("S -> 'a' 'b'? | 'c'")
    progress = Parser(grammar.with_weights([1, 2])).begin()
    assert progress.probabilities() == {"a": 0.5, "c": 0.5}
    assert progress.push(["a"]) and progress.probabilities() == {None: 0.5, "b": 0.5}
    for wrong in [1], [1, 2, 3], [1, -1]:
        with pytest.raises(GrammarError):
            grammar.with_weights(wrong)
