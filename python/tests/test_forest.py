import array
import itertools
import math
import pickle
import random

import pytest

from cyk_forest import Error, LimitError, Limits, Parser, Terminal

TELESCOPE = "I saw the fox with a telescope"
MINUS = "E -> E '-' E | /[0-9]/"


def catalan_number(leaves):
    return math.comb(2 * leaves - 2, leaves - 1) // leaves


def test_the_count_is_an_exact_int(catalan):
    assert catalan.parse("a" * 400).count() == catalan_number(400)
    # It has more digits than Python reads as a decimal.
    assert Parser("S -> X*\nX -> 'a' | Y\nY -> 'a'").parse("a" * 20_000).count() == 2**20_000


def test_a_forest_is_a_sequence_of_its_trees(catalan):
    forest = catalan.parse("a a a a a")
    trees = list(forest)
    assert len(forest) == len(set(trees)) == 14
    assert [forest[index] for index in range(-14, 14)] == trees + trees
    assert forest[12:2:-3] == trees[12:2:-3]
    assert list(reversed(forest)) == trees[::-1]
    assert forest.tree() == trees[0]
    for index in (14, -15):
        with pytest.raises(IndexError):
            forest[index]
    with pytest.raises(TypeError):
        forest[1.0]


def test_a_huge_forest_is_lazy_and_takes_huge_indices(catalan):
    forest = catalan.parse("a" * 100)
    assert forest
    assert list(itertools.islice(forest, 3)) == forest[:3]
    assert forest[catalan_number(100) - 1] == forest[-1] != forest[-2]
    with pytest.raises(OverflowError, match="count"):
        list(forest)


def test_an_endless_forest_lists_the_trees_without_a_cycle():
    forest = Parser("S -> S [0.5] | 'a' [0.5]").parse("a")
    assert forest.is_infinite and forest.count() == math.inf
    assert [str(tree) for tree in list(forest)] == ["(S a)"]
    assert str(forest.best(3)[2]) == "(S (S (S a)))"
    for ask in (forest.sample, lambda: forest[-1]):
        with pytest.raises(Error, match="infinitely many"):
            ask()


def test_weights_rank_the_trees_and_give_the_shares(english):
    forest = english.parse(TELESCOPE)
    best, second = forest.ranked()
    assert forest.best() == best and forest.best(5) == [best, second]
    weights = [math.prod(it.rule.weight for it in t.nodes() if it.rule) for t in (best, second)]
    assert weights[0] > weights[1]
    assert math.isclose(best.log_weight, math.log(weights[0]))
    assert math.isclose(forest.log_total(), math.log(sum(weights)))
    shares = forest.shares()
    assert math.isclose(shares["S", 0, 7], 1) and math.isclose(shares[Terminal("fox"), 3, 4], 1)
    assert math.isclose(min(shares.values()), weights[1] / sum(weights))
    (attaching,) = (it for it in english.grammar.rules if str(it) == "NP -> NP PP")
    assert math.isclose(forest.expected_uses()[attaching.index], weights[1] / sum(weights))


def test_samples_are_uniform_and_follow_their_seed(catalan):
    forest = catalan.parse("a a a a")
    draws = forest.sample(1000, seed=1)
    assert all(150 < draws.count(tree) < 250 for tree in forest)
    assert forest.sample(seed=1) == draws[0]
    random.seed(2)
    first = forest.sample(20)
    assert forest.sample(20) != first
    random.seed(2)
    assert forest.sample(20) == first


def test_a_function_filters_scores_and_requires():
    forest = Parser(MINUS).parse("1 - 2 - 3 - 4")
    (leftward,) = forest.filter(lambda it: it.is_leaf or len(it.children[-1].text) == 1)
    assert leftward.children[0].text == "1 - 2 - 3"
    assert forest.filter(lambda it: it.text != "2 - 3").count() == 3
    assert forest.require(lambda node: node.text == "2 - 3").count() == 2
    assert forest.filter(lambda it: it.text != "4") is None
    scored = forest.score(lambda it: {"1 - 2": 1, "3 - 4": 2.5}.get(it.text, 0))
    assert (scored.count(), scored.best().log_weight) == (5, 3.5)
    with pytest.raises(ValueError, match="finite"):
        forest.score(lambda _: math.nan)


def test_a_judge_that_does_not_look_at_children_leaves_them_packed():
    forest, seen = Parser("S -> X*\nX -> 'a' | 'a' 'a'").parse("a" * 100), []
    assert forest.filter(lambda it: seen.append(it) or True).count() == forest.count() > 10**20
    assert [str(it.rule) for it in seen if it.symbol == "S"] == ["S -> X*"]
    with pytest.raises(RuntimeError, match="while it is being judged"):
        _ = seen[-1].children


@pytest.mark.parametrize("method", ["filter", "score", "require"])
def test_an_exception_from_a_judge_ends_the_call(catalan, method):
    forest, calls = catalan.parse("a" * 30), []
    with pytest.raises(ZeroDivisionError):
        getattr(forest, method)(lambda it: calls.append(it) or 1 / 0)
    assert len(calls) == 1
    assert forest.count() == catalan_number(30)


def test_a_judge_can_ask_questions_of_its_own(catalan):
    def is_kept(it):
        return it.node.filter(lambda inner: len(inner.children) < 3).count() != 2

    assert catalan.parse("a a a a").filter(is_kept).count() == 1


def test_the_nodes_of_a_forest_are_forests():
    forest = Parser(MINUS).parse("7 - 2 - 1")
    readings = sorted([child.text for child in it.children] for it in forest.alternatives())
    assert readings == [["7", "-", "2 - 1"], ["7 - 2", "-", "1"]]
    nodes = forest.nodes()
    assert len(set(nodes)) == 11 and nodes[-1] == forest
    assert [node for node in nodes if node.is_ambiguous] == [forest]
    leaf = next(node for node in nodes if node.text == "-")
    assert (leaf.is_leaf, leaf.count(), str(leaf.tree())) == (True, 1, "-")
    assert list(leaf.alternatives()) == leaf.explain() == []


def test_explain_names_the_cause_and_a_cure():
    (cause,) = Parser(MINUS).parse("4 - 3 - 2 - 1").explain()
    assert ([str(rule) for rule in cause.rules], cause.occurrences) == (["E -> E '-' E"], 3)
    assert (cause.example.text, len(cause.readings)) == ("4 - 3 - 2", 2)
    assert str(cause) == "One rule of E fits in two ways"
    assert cause.advice.endswith("%left '-'") and "┌" in cause.drawing()


def test_a_forest_has_the_limits_of_its_parser():
    forest = Parser("S -> S S | 'a'", limits=Limits(digits=5)).parse("a" * 30)
    with pytest.raises(LimitError, match=r"Limits\(digits="):
        forest.count()


def test_the_search_finds_an_ambiguity_or_proves_that_there_is_none():
    (finding,) = Parser("E -> E '-' E | 'n'").search_ambiguity()
    assert (finding.text, finding.start, finding.end) == ("n - n - n", 0, 5)
    assert (finding.forest.count(), finding.rules[0].index, finding.is_shortest) == (2, 0, True)
    search = Parser("E -> E '-' 'n' | 'n'").search_ambiguity(max_length=9)
    assert search.proof is None
    assert (list(search), search.checked_length) == ([], 9)
    assert "LALR(1)" in search.proof


def test_sentences_are_listed_counted_and_sampled():
    parser = Parser("E -> E '+' E | 'x' | 'y'")
    sentences = parser.generate(5)
    assert (len(set(sentences)), sentences.count()) == (8, 16)
    assert {tree.text for tree in sentences.sample(200, seed=0)} == set(sentences)
    assert sorted(parser.generate()) == ["x", "y"]
    assert not parser.generate(4)
    with pytest.raises(ValueError, match="length 4"):
        parser.generate(4).sample()


@pytest.mark.parametrize("code", "df")
def test_an_array_scores_spans_as_a_function_does(code):
    forest = Parser("S -> S S | A\nA -> 'a'").parse("a a a")
    numbers = array.array(code, [-(index % 7) for index in range(4 * 4 * 2)])
    scores = memoryview(numbers).cast("B").cast(code, (4, 4, 2))
    by_function = forest.score(
        lambda it: scores[it.start, it.end, it.symbol == "A"] if it.rule else 0
    )
    by_array = pickle.loads(pickle.dumps(forest.score(scores)))
    assert by_array.log_total() == pytest.approx(by_function.log_total())
    assert by_array.marginals()[0, 2, 0] == pytest.approx(by_function.shares()["S", 0, 2])
    with pytest.raises(ValueError, match=r"shape \(4, 4, 2\)"):
        forest.score(numbers)
    with pytest.raises(TypeError, match="function"):
        forest.score([1.0])


def test_trees_are_drawn_by_weight_even_round_a_cycle():
    parser = Parser("S -> S [0.5] | 'a' [0.5] | 'b' [0]")
    depths = [str(it).count("S") for it in parser.parse("a").sample(500, seed=1, weighted=True)]
    assert 1.8 < sum(depths) / 500 < 2.2
    drawn = parser.sample(5) + parser.generate(1).sample(5, weighted=True)
    assert {tree.text for tree in drawn} == {"a"}
    with pytest.raises(ValueError, match="above zero"):
        parser.parse("b").sample(weighted=True)


def test_a_notebook_gets_only_the_best_trees_of_a_large_forest():
    parser = Parser("S -> S S [0.5] | 'a' [0.5]")
    assert '"part":null' in parser.parse("a a a").html(most_items=100)
    assert '"part":{"trees":1,' in parser.parse("a a a").html(most_items=5)
    shown = parser.parse("a" * 100)._repr_html_()
    assert "part&quot;:{&quot;trees&quot;:200," in shown and len(shown) < 300_000
