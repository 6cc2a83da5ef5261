import pickle
from typing import get_args

import pytest

from cyk_forest import Grammar, GrammarWarning, LimitError, Limits, Parser
from cyk_forest._grammar import Form

SUMS = "E -> E '+' T | T\nT -> 'n' | '(' E ')'"


@pytest.mark.parametrize("form", get_args(Form))
def test_every_form_keeps_the_sentences_and_can_be_pickled(form):
    grammar = Grammar(SUMS)
    result = grammar.convert(form)
    before, after = (sorted(Parser(it).generate(max_length=5)) for it in (grammar, result))
    assert before == after
    assert len(before) == 8
    last = grammar.convert_in_steps(form)[-1][1]
    assert [str(pickle.loads(pickle.dumps(it))) for it in (result, last)] == [str(result)] * 2


def test_a_conversion_shows_its_steps_and_tells_what_is_wrong():
    hidden = Grammar("S -> N S 'a' | 'b'\nN -> 'n' |")
    steps = hidden.convert_in_steps("no-left-recursion")
    assert [form for form, _ in steps] == ["no-empty", "no-left-recursion"]
    assert "S${}'$" in steps[1][1].latex()
    with pytest.raises(ValueError, match="the choices are " + ", ".join(get_args(Form)) + "$"):
        hidden.convert("gnf")
    with pytest.raises(LimitError):
        hidden.convert("greibach", limits=Limits(expansion=12))
    with pytest.warns(GrammarWarning, match="language is empty"):
        Grammar("S -> S 'a'").convert("greibach")


def test_the_remedy_of_a_clash_removes_it():
    grammar = Grammar(SUMS)
    sets = grammar.analyze_ll1()
    assert (sets.first["E"], sets.follow["T"]) == ({"n", "("}, {"+", ")"})
    assert (sets.nullable, sets.can_end) == (set(), {"E", "T"})
    (clash,) = sets.clashes
    assert (clash.rules, clash.kind) == (grammar.rules[:2], "first-first")
    assert (clash.terminals, clash.is_at_end) == ({"n", "("}, False)
    assert "help: E is left-recursive" in str(clash)
    assert grammar.convert(clash.remedy).analyze_ll1().clashes == ()


def test_sentences_come_up_to_a_length_and_without_repeats():
    parser = Parser("S -> 'a' S [0.5] | 'b' [0.5] | 'c' [0]")
    sentences = parser.generate(max_length=2)
    assert (list(sentences), sentences.count()) == (["b", "c", "a b", "a c"], 4)
    assert repr(sentences) == "<Sentences of length 2 or less>"
    assert sorted(sentences.sample_distinct(9, seed=1)) == sorted(sentences)
    assert sorted(sentences.sample_distinct(9, seed=1, weighted=True)) == ["a b", "b"]
    assert len(set(parser.sample_distinct(20, seed=1))) == 20
    with pytest.raises(TypeError, match="not both"):
        parser.generate(1, max_length=2)


def test_a_treebank_keeps_to_the_limits():
    with pytest.raises(LimitError):
        Grammar.learn("(S a)" * 1000, limits=Limits(memory=1000))
    parser = Parser("S -> 'a' S | 'a'", limits=Limits(tree_nodes=4))
    failures = parser.evaluate("(S a) (S b) (S a (S a (S a)))").failures
    assert {index: type(error) for index, error in failures.items()} == {2: LimitError}
