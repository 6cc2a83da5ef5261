"""A grammar, compiled."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, BinaryIO, overload

from . import _native
from ._errors import warn
from ._grammar import Grammar, Split, Trees, treebank
from ._lattice import Lattice
from ._limits import Limits
from ._native import Coverage, Forest, Progress, Search, Sentences, Tree
from ._records import Comparison, Evaluation, Surprisal, Terminal, Training
from ._repair import Repair
from ._stored import new_parser

Sentence = str | bytes | Iterable[str] | Iterable[Terminal] | Lattice


class Parser:
    """A grammar, compiled. Threads can share it, and it can be pickled.

    A sentence is a text, a list of tokens, a list of `Terminal`s, or a `Lattice`.

    Args:
        grammar: A `Grammar`, or the text of one.
        split: How a text becomes tokens, in place of the grammar's way.
        sentential: Whether a token that names a nonterminal also stands for it.
        wildcard: A token that stands for any terminal.
        unknown: The terminal that an unknown word stands for, or `True` for any.
        limits: Bounds on compiling, on parsing, and on all that is asked of the forests.
    """

    def __init__(
        self,
        grammar: Grammar | str,
        *,
        split: Split | None = None,
        sentential: bool = False,
        wildcard: str | None = None,
        unknown: str | bool = False,
        limits: Limits | None = None,
    ) -> None:
        if isinstance(grammar, str):
            grammar = Grammar(grammar, split=split, limits=limits)
        elif not isinstance(grammar, Grammar):
            raise TypeError(
                f"a parser takes a Grammar or its text, not `{type(grammar).__name__}`;"
                " for NLTK's grammars, use cyk_forest.nltk"
            )
        self._grammar = grammar
        self._options: dict[str, Any] = {
            "split": split,
            "sentential": sentential,
            "wildcard": wildcard,
            "unknown": unknown,
            "limits": limits,
        }
        self._native = new_parser(grammar._native, **self._options)
        warn(self._native.warnings())

    @property
    def grammar(self) -> Grammar:
        """The grammar that it was made from."""
        return self._grammar

    def parse(self, sentence: Sentence) -> Forest:
        """Every parse of a sentence. Raises `Rejection` if it is not in the language."""
        return self._native.parse(sentence)

    def accepts(self, sentence: Sentence) -> bool:
        """Whether a sentence is in the language. This takes less time and memory than parsing."""
        return self._native.accepts(sentence)

    def check(self, file: BinaryIO) -> None:
        """Reads a binary file, and raises `Rejection` if its text is not in the language.

        The text is UTF-8, unless the split is into bytes. It is not kept, so on a deterministic
        grammar the memory follows its nesting, not its length.
        """
        if isinstance(file.read(0), str):
            raise TypeError('the file must be binary: open it with "rb"')
        self._native.check(file.read)

    def repair(
        self, sentence: Sentence, *, costs: Mapping[str, int] | None = None, effort: float = 1.0
    ) -> Repair:
        """The fewest edits that make a text a sentence, and of those the likeliest.

        A sentence comes back as it is. Raises `Error` if the language is empty.

        Args:
            costs: What it costs to insert or delete a terminal, by its name; otherwise 1.
            effort: A factor on the budget of the search.
        """
        return self._native.repairs(sentence, list((costs or {}).items()), effort, False)[0]

    def repairs(
        self, sentence: Sentence, *, costs: Mapping[str, int] | None = None, effort: float = 1.0
    ) -> list[Repair]:
        """Like `repair`, but one for each sentence of the least cost, the likeliest first."""
        return self._native.repairs(sentence, list((costs or {}).items()), effort, True)

    def table(self, sentence: Sentence) -> dict[tuple[int, int], dict[str, float]]:
        """The CYK table, whether or not the sentence is in the language.

        Each `(start, end)` that is not empty has the nonterminals that derive those tokens, each
        with the natural logarithm of its best tree's weight.
        """
        return {(start, end): dict(cell) for start, end, cell in self._native.table(sentence)}

    def begin(self) -> Progress:
        """A parse that takes its input piece by piece, and tells what may follow."""
        return self._native.begin()

    def search_ambiguity(self, max_length: int = 20) -> Search:
        """Look for sentences with two trees, of up to so many tokens.

        It can take time exponential in that length. Nothing is done until you iterate.
        """
        return self._native.search_ambiguity(max_length)

    def generate(self, length: int | None = None, *, max_length: int | None = None) -> Sentences:
        """The sentences of so many terminals, to list, count or sample; by default the shortest.

        With `max_length`, they are those of every length up to that.
        """
        if max_length is None:
            return self._native.generate(length, False)
        if length is not None:
            raise TypeError("give a length or a max_length, not both")
        return self._native.generate(max_length, True)

    @overload
    def sample(self, k: None = None, *, seed: int | None = None) -> Tree: ...
    @overload
    def sample(self, k: int, *, seed: int | None = None) -> list[Tree]: ...
    def sample(self, k: int | None = None, *, seed: int | None = None) -> Tree | list[Tree]:
        """A tree of any length, drawn by the grammar's weights, or a list of `k` such draws."""
        return self._native.sample(k, seed)

    def sample_distinct(self, k: int, *, seed: int | None = None) -> list[str]:
        """The texts of `k` different sentences, drawn as by `sample`; of all if there are fewer."""
        return self._native.sample_distinct(k, seed)

    def surprisal(self, sentence: Sentence) -> Surprisal:
        """How surprising each token is after those before it. Raises `Error` if weights diverge."""
        return self._native.surprisal(sentence)

    def train(
        self,
        sentences: Iterable[Sentence],
        rounds: int = 10,
        *,
        on_round: Callable[[float], object] | None = None,
    ) -> Training:
        """Fit the grammar's weights to raw sentences by inside-outside, on all cores.

        `on_round` is called with the log-likelihood after each round, on another thread.
        """
        if isinstance(sentences, str | bytes):
            raise TypeError("training takes a list of sentences, not one text")
        weights, log_likelihoods, skipped = self._native.train(list(sentences), rounds, on_round)
        # A parser for sentential forms has more rules.
        grammar = self._grammar.with_weights(weights[: len(self._grammar.rules)])
        return Training(grammar, tuple(log_likelihoods), dict(skipped))

    def evaluate(self, trees: Trees) -> Evaluation:
        """Parse the words of a treebank on all cores, and score the best trees against its own.

        The `trees` are given as for `Grammar.learn`.
        """
        return self._native.evaluate(treebank(trees, self._options["limits"]))

    def generate_cover(self) -> tuple[list[str], Coverage]:
        """A few texts that use every rule and branch between them, and their `Coverage`.

        That tells what is left, such as a rule that no sentence can use.
        """
        return self._native.generate_cover()

    def coverage(self, sentences: Iterable[Sentence] = ()) -> Coverage:
        """Which rules and branches these sentences use. Raises `Rejection` as `parse` does."""
        if isinstance(sentences, str | bytes):
            raise TypeError("a coverage takes a list of sentences, not one text")
        coverage = self._native.coverage()
        for sentence in sentences:
            coverage.add(self.parse(sentence))
        return coverage

    def compare(
        self,
        other: Parser | Grammar | str,
        *,
        trees: bool = False,
        max_length: int = 20,
        timeout: float | None = None,
    ) -> Comparison:
        """Whether another grammar has the same sentences. It may be in another notation.

        Args:
            trees: Whether a sentence with different numbers of trees is a difference too.
            max_length: The length up to which it tries to cover every sentence.
            timeout: The seconds after which it tells what it knows. By default it does a fixed
                amount of work, so its answer is the same on every machine.
        """
        second = other if isinstance(other, Parser) else Parser(other)
        return self._native.compare(second._native, max_length, timeout, trees)

    def __repr__(self) -> str:
        return f"<Parser for {self._grammar.start}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # Only its own constructor knows what else a subclass needs.
        if type(self) is not Parser:
            return partial(type(self), self._grammar, **self._options), ()
        return around, (self._grammar, self._native)


def around(grammar: Grammar, native: _native.Parser) -> Parser:
    """The `Parser` for one that has been compiled. Pickles call this, so it must stay."""
    parser = Parser.__new__(Parser)
    parser._grammar = grammar
    parser._native = native
    return parser
