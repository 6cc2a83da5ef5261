"""The stand-ins against NLTK's own parsers."""

import itertools
import math
import pickle
import random

import nltk
import pytest
from nltk import CFG, PCFG, Nonterminal, Production

from cyk_forest import Grammar, Parser
from cyk_forest.nltk import ChartParser, EarleyChartParser, InsideChartParser, ViterbiParser

SENTENCE = "I saw the fox with a telescope with a telescope".split()


@pytest.fixture
def weighted(root):
    return PCFG.fromstring((root / "examples/grammars/english.pcfg").read_text())


def in_order(trees):
    return sorted(trees, key=repr)


def random_grammar(rng):
    """Its unit rules lead only to later symbols, since NLTK loses trees beside a cycle."""
    names, rules = "SABC", []
    for index, lhs in enumerate(names):
        bodies = {f"'{rng.choice('ab')}'" if index else "'a' 'b'"}
        bodies |= set(rng.sample(names[index + 1 :], min(1, 3 - index)))
        for _ in range(2):
            bodies.add(" ".join(rng.choices([*names, "'a'", "'b'"], k=rng.randint(2, 3))))
        weights = [rng.random() + 0.1 for _ in bodies]
        for body, weight in zip(sorted(bodies), weights, strict=True):
            rules.append(f"{lhs} -> {body} [{weight / sum(weights):.6f}]")
    return PCFG.fromstring("\n".join(rules))


@pytest.mark.parametrize("seed", range(25))
def test_random_grammars_give_nltk_s_trees_and_probabilities(seed):
    rng = random.Random(seed)
    grammar = random_grammar(rng)
    for words in (rng.choices("ab", k=length) for length in range(6)):
        wanted = in_order(nltk.ChartParser(grammar).parse(words))
        assert in_order(ChartParser(grammar).parse(words)) == wanted
        ranked = InsideChartParser(grammar).parse_all(words)
        assert in_order(ranked) == in_order(nltk.InsideChartParser(grammar).parse(words))
        assert all(a.prob() >= b.prob() * (1 - 1e-12) for a, b in itertools.pairwise(ranked))
        best = [tree.prob() for tree in nltk.ViterbiParser(grammar).parse(words)]
        assert [tree.prob() for tree in ViterbiParser(grammar).parse(words)] == pytest.approx(best)


@pytest.mark.parametrize("cls", [ChartParser, EarleyChartParser, ViterbiParser, InsideChartParser])
def test_each_is_a_parser_of_nltk_and_can_be_pickled(cls, weighted):
    ours, theirs = pickle.loads(pickle.dumps(cls(weighted))), getattr(nltk, cls.__name__)(weighted)
    assert isinstance(ours, nltk.ParserI)
    assert ours.grammar().productions() == weighted.productions()
    (trees,) = ours.parse_sents([iter(SENTENCE[:7])])
    assert in_order(trees) == in_order(theirs.parse(SENTENCE[:7]))
    assert ours.parse_one(["saw", "I"]) is None and ours.parse_all([]) == []
    assert ours.forest(SENTENCE).count() == 5
    with pytest.raises(ValueError, match="does not cover some of the input words: \"'wug'\""):
        ours.parse(["I", "saw", "wug"])


def test_trees_come_lazily():
    trees = ChartParser(CFG.fromstring("S -> S S | 'a'")).parse(["a"] * 200)
    assert next(trees) != next(trees)


def test_symbols_can_be_any_objects():
    labels = [("NP", 1), "a b -> |", 1, "1", "", "a"]
    words = [1, "1", "", " a", "a", "é", "e\u0301", ("dog", "NN"), "\ud800", "\0", "a\r\n"]
    parts = [Nonterminal(label) for label in labels]
    rules = [Production(Nonterminal(None), parts)]
    rules += [Production(part, [word]) for part in parts for word in words]
    grammar = CFG(Nonterminal(None), rules)
    for sentence in (words[:6], words[5:]):
        wanted = nltk.ChartParser(grammar).parse_one(sentence)
        assert ChartParser(grammar).parse_all(sentence) == [wanted]


def test_empty_rules_repeated_rules_and_a_start_without_rules():
    grammar = CFG.fromstring("S -> A 'a' A | A 'a' A\nA -> 'a' |")
    wanted = in_order(nltk.EarleyChartParser(grammar).parse("aa"))
    assert in_order(EarleyChartParser(grammar).parse("aa")) == wanted and len(wanted) == 2
    assert ChartParser(CFG(Nonterminal("T"), grammar.productions())).parse_all("a") == []
    twice = PCFG.fromstring("S -> 'a' [0.7] | 'a' [0.3]")
    assert ViterbiParser(twice).parse_one("a") == nltk.ViterbiParser(twice).parse_one("a")


def test_the_ranking_ends_beside_a_cycle():
    rules = "S -> S [0.9] | A [0.07] | B [0.03] | 'a' [0.0]\nA -> 'a' [1.0]\nB -> 'a' [1.0]"
    trees = InsideChartParser(PCFG.fromstring(rules)).parse_all("a")
    assert [tree.prob() for tree in trees] == [0.07, 0.03, 0.0]


def test_a_probability_too_small_for_a_float_keeps_its_logarithm():
    tree = ViterbiParser(PCFG.fromstring("S -> S 'a' [0.001] | 'b' [0.999]")).parse_one(
        "b" + "a" * 200
    )
    assert tree.logprob() == pytest.approx(200 * math.log2(0.001) + math.log2(0.999))


def test_nltk_s_further_arguments(weighted):
    parser = ChartParser(weighted, nltk.parse.chart.TD_STRATEGY, use_agenda=False)
    (tree,) = parser.parse(SENTENCE[:4], tree_class=nltk.ParentedTree)
    assert tree[0].parent() is tree
    assert ChartParser(weighted, chart_class=nltk.parse.chart.Chart).grammar() is weighted
    with pytest.warns(UserWarning, match="trace"):
        ViterbiParser(weighted, trace=2)
    with pytest.warns(UserWarning, match="beam_size"):
        InsideChartParser(weighted, beam_size=5)
    with pytest.raises(TimeoutError):
        ChartParser(CFG.fromstring("S -> S S S | S S | 'a'"), max_time=0.2).parse("a" * 100_000)


def test_other_kinds_of_grammar_are_refused():
    with pytest.raises(TypeError, match="FeatureGrammar"):
        ChartParser(nltk.grammar.FeatureGrammar.fromstring("S[n=?n] -> 'a'"))
    with pytest.raises(ValueError, match="must be a PCFG"):
        ViterbiParser(CFG.fromstring("S -> 'a'"))


def test_a_learned_grammar_parses_new_words_into_the_labels_of_its_treebank():
    tree = nltk.Tree.fromstring("(S (NP (PRP$ our) (J old) (J red) (N hen)) (V ran))")
    grammar = Grammar.learn([tree], parents=True, siblings=1, rare=1)
    words = ["our", "old", "red", "goat", "ran"]
    best = ViterbiParser(grammar).parse_one(words)
    assert best.pos() == list(zip(words, ["PRP$", "J", "J", "N", "V"], strict=True))
    assert [child.label() for child in best[0]] == ["PRP$", "J", "J", "N"]
    assert best.prob() == pytest.approx(best[0].prob() * best[1].prob())
    assert best.prob() == pytest.approx(math.exp(Parser(grammar).parse(words).best().log_weight))
    assert ChartParser(grammar).parse_one(tree.leaves()) == tree
