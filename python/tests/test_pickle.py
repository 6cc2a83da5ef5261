"""Trees and forests in pickles and in other processes."""

import copy
import multiprocessing
import pickle
import subprocess
import sys

import nltk
import pytest

from cyk_forest import Grammar, Lattice, Parser, Rejection, Terminal
from cyk_forest.lark import Lark
from cyk_forest.nltk import ChartParser

SUMS = "%collapse E\nE -> left:E ~'-' right:E %as Minus [0.5] | N\nN -> /[0-9é]+/"


def again(value):
    return pickle.loads(pickle.dumps(value))


def facts(node):
    return node.symbol, node.text, node.start, node.end, node.offsets, node.line, node.column


def ranking(forest):
    return sorted((str(tree), round(tree.log_weight, 9)) for tree in forest)


def lattice():
    words = Lattice(["7", "less", "é"], "7 less\né")
    for at, terminal in enumerate(["N", "-", "N"]):
        words.add(terminal, at, weight=0.25)
    return words


@pytest.mark.parametrize(
    "sentence",
    ["é1 -\n 2 - 3", "é - 2".encode(), ["1", "-", "2"], [Terminal("N")], lattice()],
    ids=["text", "bytes", "words", "terminals", "lattice"],
)
def test_every_kind_of_sentence_comes_back(sentence):
    forest = Parser(SUMS).parse(sentence)
    assert (facts(again(forest)), ranking(again(forest))) == (facts(forest), ranking(forest))
    for tree in (forest.tree(), forest.tree().shaped()):
        loaded = again(tree)
        assert (loaded, hash(loaded), loaded.log_weight) == (tree, hash(tree), tree.log_weight)
        assert loaded.to_dict() == tree.to_dict()
        for one, other in zip(loaded.nodes(), tree.nodes(), strict=True):
            assert (facts(one), one.rule) == (facts(other), other.rule)


def test_a_deep_tree_is_pickled_once_for_all_its_nodes():
    tree = Parser("S -> '(' S ')' | 'x'").parse("(" * 50_000 + "x" + ")" * 50_000).tree()
    leaves = tree.leaves()[:1000]
    assert len(pickle.dumps(leaves)) < 1.1 * len(pickle.dumps(tree))
    assert again(leaves)[1].parent.parent == tree


def test_a_copy_is_the_same_since_nothing_can_change(catalan):
    forest = catalan.parse("a a a")
    tree = forest.tree()
    assert copy.copy(tree) == copy.deepcopy([tree])[0] == tree
    assert copy.copy(forest) == copy.deepcopy([forest])[0] == forest


def test_a_filtered_forest_needs_no_function(catalan):
    whole = catalan.parse("a" * 6)
    narrowed = whole.filter(lambda it: it.is_leaf or it.end < 6 or it.children[-1].start != 3)
    scored = narrowed.score(lambda it: -float("inf") if (it.start, it.end) == (0, 2) else it.start)
    required = scored.require(lambda node: (node.start, node.end) == (2, 5))
    part = max(required.nodes()[:-1], key=lambda node: node.count())
    last = part.score(lambda it: it.node.count())
    for forest in (narrowed, scored, required, part, last):
        assert 1 < forest.count() < whole.count()
        assert ranking(again(again(forest))) == ranking(forest)


def test_nodes_of_one_symbol_and_span_stay_apart():
    whole = Parser("S -> S S | 'a'").parse("a" * 5)
    forest = whole.require(lambda node: (node.start, node.end) in [(1, 3), (3, 5)])
    nodes = forest.nodes()
    assert len({(it.symbol, it.start, it.end) for it in nodes}) < len(nodes)
    assert [ranking(it) for it in again(nodes)] == [ranking(it) for it in nodes]


def test_forests_from_every_source_come_back(catalan):
    progress = catalan.begin()
    progress.push("a a")
    progress.push(["a"])
    lark = Lark('start: start start | A\nA: /a/\n%ignore " "')
    chart = ChartParser(nltk.CFG.fromstring("S -> S S | 'a'"))
    found = next(catalan.search_ambiguity()).forest
    for forest in (progress.forest(), found, lark.forest("a a a"), chart.forest("aaa")):
        assert len(ranking(forest)) == 2
        assert ranking(again(forest)) == ranking(forest)
    sample = catalan.generate(4).sample(seed=1)
    assert again(sample) == sample


def test_a_damaged_pickle_is_refused(catalan):
    stored = pickle.dumps(catalan.parse("a  a").tree())
    with pytest.raises(ValueError, match="damaged"):
        pickle.loads(stored.replace(b"a  a", b"a a "))


def test_a_process_compiles_a_grammar_once(english, run_script):
    program = f"""
        import pickle
        first, second = (pickle.loads({pickle.dumps(english)!r}) for _ in range(2))
        print(first._native is second._native, first.accepts("she saw a fox"))
    """
    assert run_script(program) == "True True"


def first_tree(parser, text):
    return parser.parse(text).tree()


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_pool_sends_back_trees_and_forests(method):
    parser, texts = Parser(SUMS), ["1 - 2", "1 - 2 - 3"]
    with multiprocessing.get_context(method).Pool(2) as pool:
        trees = pool.starmap_async(first_tree, [(parser, text) for text in texts]).get(120)
        forests = pool.map_async(parser.parse, texts).get(120)
    assert trees == [first_tree(parser, text) for text in texts]
    assert [forest.count() for forest in forests] == [1, 2]


class Calculator(Parser):
    def __init__(self, grammar, **options):
        super().__init__(grammar, **options)
        self.value = lambda text: int(self.parse(text).text)


def test_a_subclass_is_made_by_its_own_constructor():
    assert again(Calculator(Grammar(SUMS))).value("12") == 12


def test_a_rejection_keeps_the_names_that_people_see():
    with pytest.raises(Rejection) as caught:
        Parser(SUMS).parse("1 - ")
    assert again(caught.value).expected_names == ["N"]


def test_the_pickles_of_an_earlier_release_open(root):
    # A new process has no parser at hand, so it must follow the stored recipes.
    program = """
import pickle, sys
tree, node, filtered, lark, chart = pickle.load(open(sys.argv[1], "rb"))
print(tree, tree.parent["right"].offsets, node.count(), filtered.best(), lark.tree(), chart.count())
"""
    stored = root / "python/tests/stored/trees.pickle"
    printed = subprocess.check_output([sys.executable, "-c", program, stored], encoding="utf-8")
    assert printed == "(N 1) (4, 5) 2 (S (S a) (S (S a) (S a))) (start a) 2\n"
