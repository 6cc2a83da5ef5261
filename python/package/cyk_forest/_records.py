"""Plain values that the package hands out."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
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
