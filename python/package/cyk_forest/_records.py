"""Plain values that the package hands out."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._errors import Rejection
    from ._grammar import Form, Grammar
    from ._native import Forest


@dataclass(frozen=True)
class Terminal:
    """A terminal by its name, where a plain `str` would be a nonterminal or a token's text.

    A parser also knows a pattern by the name that messages give it, such as `Number`.
    """

    name: str


@dataclass(frozen=True, repr=False)
class Rule:
    """A nonterminal with one right-hand side. `str` gives it in the grammar's notation."""

    index: int
    """Its place among `Grammar.rules`."""
    lhs: str
    rhs: tuple[str | Terminal, ...]
    """The symbols in the order written. Any operators and groups between them are left out."""
    weight: float
    """Its weight, which is 1 where none was given. At a node, the weight that applies there."""
    name: str | None
    """The name that the grammar gives this alternative."""
    text: str
    line: int | None = field(default=None, compare=False)
    """Where its right side begins in the grammar's text, from 1; `None` if there was no text."""
    column: int | None = field(default=None, compare=False)
    file: str | None = field(default=None, compare=False)
    """The name of the imported file that has it; `None` for the grammar's own."""

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Rule {self.text}>"


@dataclass(frozen=True)
class Alternative:
    """One way to choose the children of a forest's node."""

    rule: Rule
    children: tuple[Forest, ...]


@dataclass(frozen=True)
class Expected:
    """A terminal that can come next in a `Progress`, or that it is inside of."""

    terminal: str
    begun: str
    """The end of the input that is already part of it."""
    rest: str | None
    """The text that would finish it, if it is a literal."""
    name: str = field(default="", compare=False, repr=False)
    """What messages call the terminal, such as `Number` for `/[0-9]+/`."""


@dataclass(frozen=True)
class Finding:
    """A cause of ambiguity in a grammar, with a sentence that shows it."""

    text: str
    forest: Forest
    rules: tuple[Rule, Rule]
    """The rules that compete for one node, or twice the rule that fits it in two ways."""
    start: int
    """The number of tokens before that node."""
    end: int
    is_shortest: bool
    """Whether it is known that no shorter sentence shows this cause."""


@dataclass(frozen=True)
class Witness:
    """A sentence that only one of two grammars has."""

    text: str
    tokens: tuple[str, ...]
    forest: Forest = field(repr=False)
    """Its parses in the grammar that has it."""
    rejection: Rejection
    """Where the other grammar gives up."""
    rules: tuple[Rule, ...]
    """A few rules of its first tree to look at."""
    other_rules: tuple[Rule, ...]
    """A few rules that only the other grammar has for the same nonterminals."""
    is_shortest: bool
    """Whether it is known that no shorter sentence is only in that grammar."""
    differs_as_text: bool
    """If not, the other grammar rejects the tokens, but can cut the text in another way."""


@dataclass(frozen=True)
class CountDifference:
    """A sentence that has different numbers of trees in two grammars."""

    text: str
    forests: tuple[Forest, Forest] = field(repr=False)
    counts: tuple[int | float, int | float]


@dataclass(frozen=True)
class Comparison:
    """What `Parser.compare` tells: two grammars differ, are proved equal, or neither is known."""

    only_first: Witness | None
    only_second: Witness | None
    count_difference: CountDifference | None
    """Only looked for if trees are compared."""
    is_proved: bool
    """Whether it is proved that no text of any length tells them apart."""
    is_first_within_second: bool
    """Whether it is proved that the second grammar has every sentence of the first."""
    is_second_within_first: bool
    checked_length: int | None
    """The length up to which they agree on every list of tokens, if there is one."""
    remarks: tuple[str, ...]
    """What else was tried, and what the answer takes for granted."""

    @property
    def differs(self) -> bool:
        """Whether a sentence was found on which the grammars differ."""
        return bool(self.only_first or self.only_second or self.count_difference)


@dataclass(frozen=True)
class Part:
    """A rule or a branch of one, in a `Coverage`."""

    rule: Rule
    branch: str | None
    """The branch in the native notation; `None` for the whole rule."""
    line: int | None
    """Where its first symbol is written, in the rule's `file`."""
    column: int | None
    sentences: int
    """How many sentences have a tree that uses it."""

    def __str__(self) -> str:
        return self.branch or self.rule.text


@dataclass(frozen=True)
class Surprisal:
    """What `Parser.surprisal` tells of a sentence."""

    tokens: tuple[str, ...]
    bits: tuple[float, ...]
    """For each token. It is `inf` for the first that cannot stand there, and `nan` after that."""
    end_bits: float
    """The same for ending after the last token."""
    rejection: Rejection | None
    """Why the tokens are no sentence, if they are none."""


@dataclass(frozen=True)
class Training:
    """The result of `Parser.train`."""

    grammar: Grammar
    log_likelihoods: tuple[float, ...]
    """For each round: the natural logarithm of the weight of all sentences when it began."""
    skipped: dict[int, Exception]
    """By its index, why a sentence was left out: it is rejected, has no weight, or is too large."""


@dataclass(frozen=True)
class Evaluation:
    """How well a parser's trees match a treebank's. The scores are shares, as EVALB's."""

    sentences: int
    parsed: int
    """How many got a tree. Only those are scored."""
    precision: float
    recall: float
    f1: float
    failures: dict[int, Exception] = field(default_factory=dict, hash=False)
    """By its index, why a sentence got no tree though it was not rejected, such as a limit."""


@dataclass(frozen=True)
class Clash:
    """A choice that the next token does not decide. `str` explains it."""

    rules: tuple[Rule, Rule]
    """Two rules of one nonterminal, or twice the rule whose group, option or repeat it is."""
    kind: str
    """`first-first`, `first-follow` if the second can be empty, or `both-empty`."""
    terminals: frozenset[str]
    is_at_end: bool
    """Whether they also clash at the end of the text."""
    remedy: Form | None
    """The form that removes its cause, if that is left recursion or a common prefix."""
    message: str = field(repr=False)
    help: str = field(repr=False)

    def __str__(self) -> str:
        return f"{self.message}\n  help: {self.help}"


@dataclass(frozen=True)
class LL1:
    """What `Grammar.analyze_ll1` tells. The grammar is LL(1) if there are no `clashes`."""

    first: dict[str, frozenset[str]]
    """By nonterminal: the terminals that it can begin with."""
    follow: dict[str, frozenset[str]]
    """By nonterminal: the terminals that can come right after it."""
    nullable: frozenset[str]
    """The nonterminals that can be empty, to whose FIRST set a textbook adds ε."""
    can_end: frozenset[str]
    """Those after which the text can end, to whose FOLLOW set it adds $."""
    clashes: tuple[Clash, ...]
