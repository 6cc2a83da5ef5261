"""Stand-ins for NLTK's parsers of context-free grammars.

Write `from cyk_forest.nltk import ChartParser` in place of `from nltk import ChartParser`. They
take NLTK's grammars, and yield its trees. They also take a `cyk_forest.Grammar`, such as one that
was learned from a treebank, and then yield its shaped trees.
"""

from __future__ import annotations

import math
import sys
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any

import nltk

from . import _native
from ._errors import Rejection
from ._grammar import Grammar, NativeRule, build
from ._limits import Limits
from ._native import Forest, Tree
from ._records import Terminal
from ._stored import new_parser

__all__ = ["ChartParser", "EarleyChartParser", "InsideChartParser", "ViterbiParser"]


class _Parser(nltk.ParserI):  # type: ignore[misc]
    """What the stand-ins share: an NLTK grammar compiled, and its symbols by their names here."""

    def __init__(self, grammar: nltk.CFG | Grammar, trace: int, limits: Limits) -> None:
        is_free = not isinstance(grammar, nltk.grammar.FeatureGrammar)
        if not (isinstance(grammar, nltk.CFG | Grammar) and is_free):
            raise TypeError(f"the grammar must be a CFG or a PCFG, not `{type(grammar).__name__}`")
        self._grammar: Any = grammar
        self._limits = limits
        self._compile()
        self.trace(trace)

    def _compile(self) -> None:
        if isinstance(self._grammar, Grammar):
            self._parser = new_parser(self._grammar._native, limits=self._limits)
            return
        # A rule that is written twice counts once, as its likelier copy.
        weights: dict[tuple[Any, ...], float] = {}
        is_weighted = isinstance(self._grammar, nltk.PCFG)
        for production in self._grammar.productions():
            rule = (production.lhs(), *production.rhs())
            weights[rule] = max(weights.get(rule, 0.0), production.prob() if is_weighted else 1.0)
        start = self._grammar.start()
        if not any(rule[0] == start for rule in weights):
            # This derives nothing either, and gives the start symbol a rule.
            weights[start, start] = 1.0

        symbols = dict.fromkeys(symbol for rule in weights for symbol in rule)
        nonterminals = _unique_names(filter(nltk.grammar.is_nonterminal, symbols))
        terminals = _unique_names(symbol for symbol in symbols if symbol not in nonterminals)
        named = {it: (name, it in terminals) for it, name in (nonterminals | terminals).items()}
        rules: list[NativeRule] = [
            (nonterminals[lhs], [named[it] for it in rhs], weight if is_weighted else None, None)
            for (lhs, *rhs), weight in weights.items()
        ]
        self._parser = new_parser(build(rules, nonterminals[start]), limits=self._limits)
        self._labels = {name: symbol.symbol() for symbol, name in nonterminals.items()}
        self._terminals = {word: Terminal(name) for word, name in terminals.items()}

    def grammar(self) -> nltk.CFG | Grammar:
        """The grammar that it was made from."""
        return self._grammar

    def trace(self, trace: int = 2) -> None:
        """Warn that there are no edges to print, unless `trace` is 0."""
        if trace:
            warnings.warn("`trace` prints nothing here; look at `forest(tokens)`", stacklevel=2)

    def forest(self, tokens: Iterable[Hashable]) -> Forest:
        """Every parse of the tokens, to count, sample or draw.

        Raises:
            ValueError: If the grammar lacks a word.
            cyk_forest.Rejection: If there is no parse.
        """
        words = list(tokens)
        if isinstance(self._grammar, Grammar):
            return self._parser.parse([str(word) for word in words])
        self._grammar.check_coverage(words)
        return self._parser.parse([self._terminals[word] for word in words])

    def _parses(
        self,
        tokens: Iterable[Hashable],
        choose: Callable[[Forest], Iterable[Tree]],
        convert: Callable[[Tree, list[Hashable]], nltk.Tree],
    ) -> Iterator[nltk.Tree]:
        """The trees that `choose` gives, each converted with the caller's own tokens as leaves."""
        words = list(tokens)
        try:
            forest = self.forest(words)
        except Rejection:
            return iter(())
        return (convert(tree, words) for tree in choose(forest))

    def _probabilistic_tree(self, tree: Tree, words: list[Hashable]) -> nltk.ProbabilisticTree:
        if isinstance(self._grammar, Grammar):
            return _shaped_with_probabilities(tree, words)

        def convert(node: Tree, children: list[Any]) -> Any:
            if (rule := node.rule) is None:
                return words[node.start]
            return _probabilistic_node(self._labels[rule.lhs], children, rule.weight)

        return tree.fold(convert)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        # An old pickle has only NLTK's grammar.
        if "_parser" not in state:
            self._compile()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} for {self._grammar!r}>"


class ChartParser(_Parser):
    """Yields every tree of a sentence, lazily.

    NLTK's arguments that only say how its chart is filled or printed make no difference here.
    After `max_time` seconds, a parse raises `TimeoutError`.
    """

    def __init__(
        self,
        grammar: nltk.CFG | Grammar,
        strategy: object = None,
        trace: int = 0,
        trace_chart_width: int = 50,
        use_agenda: bool = True,
        chart_class: object = None,
        *,
        max_time: float | None = None,
        limits: Limits | None = None,
    ) -> None:
        super().__init__(grammar, trace, _limits(limits, max_time))

    def parse(
        self, tokens: Iterable[Hashable], tree_class: Callable[..., nltk.Tree] = nltk.Tree
    ) -> Iterator[nltk.Tree]:
        """The trees, of which there may be none. An unknown word raises `ValueError`."""

        def convert(tree: Tree, words: list[Hashable]) -> nltk.Tree:
            if isinstance(self._grammar, Grammar):
                return _shaped(tree, words, lambda node, children: tree_class(node.name, children))
            return _native.relabelled(tree, tree_class, self._labels, words)

        return self._parses(tokens, iter, convert)


class EarleyChartParser(ChartParser):
    """The same as `ChartParser`, since NLTK's two differ only in how they find the trees."""


class ViterbiParser(_Parser):
    """Yields the most probable tree of a sentence.

    After `max_time` seconds, a parse raises `TimeoutError`.
    """

    def __init__(
        self,
        grammar: nltk.PCFG | Grammar,
        trace: int = 0,
        max_time: float | None = None,
        *,
        limits: Limits | None = None,
    ) -> None:
        super().__init__(_probabilistic(grammar), trace, _limits(limits, max_time))

    def parse(self, tokens: Iterable[Hashable]) -> Iterator[nltk.ProbabilisticTree]:
        """That tree, if there is any. An unknown word raises `ValueError`."""
        return self._parses(tokens, lambda forest: forest.best(1), self._probabilistic_tree)


class InsideChartParser(_Parser):
    """Yields every tree of a sentence, lazily, the most probable first.

    It prunes nothing, so a `beam_size` only gets a warning.
    """

    def __init__(
        self,
        grammar: nltk.PCFG | Grammar,
        beam_size: int = 0,
        trace: int = 0,
        *,
        limits: Limits | None = None,
    ) -> None:
        super().__init__(_probabilistic(grammar), trace, _limits(limits, None))
        if beam_size:
            warnings.warn("`beam_size` prunes nothing here: all trees come", stacklevel=2)

    def parse(self, tokens: Iterable[Hashable]) -> Iterator[nltk.ProbabilisticTree]:
        """The trees, of which there may be none. An unknown word raises `ValueError`."""
        return self._parses(tokens, _ranked_without_cycles, self._probabilistic_tree)


def _shaped(tree: Tree, words: list[Hashable], make: Callable[[Tree, list[Any]], Any]) -> Any:
    def convert(node: Tree, children: list[Any]) -> Any:
        if node.is_null:
            return None
        return words[node.start] if node.is_leaf else make(node, children)

    return tree.shaped().fold(convert)


def _shaped_with_probabilities(tree: Tree, words: list[Hashable]) -> nltk.ProbabilisticTree:
    """A node's probability includes the rules of the nodes that were spliced into it."""
    log_probabilities: dict[tuple[Any, int, int], float] = {}

    def weigh(node: Tree, below: list[float]) -> float:
        weight = node.rule.weight if node.rule else 1.0
        total = sum(below) + (math.log2(weight) if weight else -math.inf)
        log_probabilities[node.rule, node.start, node.end] = total
        return total

    def make(node: Tree, children: list[Any]) -> nltk.ProbabilisticTree:
        logprob = log_probabilities[node.rule, node.start, node.end]
        return nltk.ProbabilisticTree(node.name, children, logprob=logprob)

    whole = tree.fold(weigh)
    root = _shaped(tree, words, make)
    root.set_logprob(whole)
    return root


def _probabilistic_node(label: Any, children: list[Any], weight: float) -> nltk.ProbabilisticTree:
    subtrees = [child for child in children if isinstance(child, nltk.ProbabilisticTree)]
    prob = math.prod((subtree.prob() for subtree in subtrees), start=weight)
    if prob >= sys.float_info.min:
        return nltk.ProbabilisticTree(label, children, prob=prob)
    # The product is too small for a float, but its logarithm is not.
    own = math.log2(weight) if weight else -math.inf
    logprob = own + sum(subtree.logprob() for subtree in subtrees)
    return nltk.ProbabilisticTree(label, children, logprob=logprob)


def _ranked_without_cycles(forest: Forest) -> Iterator[Tree]:
    """By falling weight, the trees in which no node is its own descendant, as NLTK has them."""
    if not forest.is_infinite:
        yield from forest.ranked()
        return
    # The ranking never ends, so the wanted trees are listed beside it. When that list is whole,
    # it has the rest.
    listed, given = [], set()
    for unranked, tree in zip(forest, forest.ranked(), strict=False):
        listed.append(unranked)
        if not _has_cycle(tree):
            given.add(tree)
            yield tree
    yield from sorted((it for it in listed if it not in given), key=lambda it: -it.log_weight)


def _has_cycle(tree: Tree) -> bool:
    def same_span_symbols(node: Tree, below: list[set[str] | None]) -> set[str] | None:
        """Those of the node and of its descendants with its span; `None` once one repeats."""
        symbols: set[str] = set()
        for child, found in zip(node.children, below, strict=True):
            if found is None:
                return None
            if (child.start, child.end) == (node.start, node.end) and not child.is_leaf:
                symbols |= found
        return None if node.symbol in symbols else symbols | {node.symbol}

    return tree.fold(same_span_symbols) is None


def _unique_names(symbols: Iterable[Any]) -> dict[Any, str]:
    """A name for each symbol, which can be any object. It is its `str` wherever that will do."""
    names: dict[Any, str] = {}
    taken = {""}
    for symbol in symbols:
        name = str(symbol).encode(errors="backslashreplace").decode()
        while name in taken:
            name += f"#{len(names)}"
        names[symbol] = name
        taken.add(name)
    return names


def _probabilistic(grammar: nltk.PCFG | Grammar) -> nltk.PCFG | Grammar:
    if not isinstance(grammar, nltk.PCFG | Grammar):
        raise ValueError(f"the grammar must be a PCFG, not `{type(grammar).__name__}`")
    return grammar


def _limits(limits: Limits | None, max_time: float | None) -> Limits:
    given = vars(limits or Limits())
    return Limits(**(given if max_time is None else given | {"seconds": max_time}))
