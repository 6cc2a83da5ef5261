"""A mended text, and the edits that made it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from ._native import Forest, Mended


@dataclass(frozen=True, repr=False)
class Edit:
    """One token that a `Repair` puts in, takes out or replaces. Places are in the text as given."""

    operation: Literal["insert", "delete", "replace"]
    position: int
    """The number of tokens before it."""
    line: int
    column: int
    found: str | None
    """The text of the token that it takes out."""
    terminal: str | None
    """The name of the terminal that it puts in. Without a lexer, that is a character."""
    offsets: tuple[int, int] | None
    """The slice that makes way for `new_text`; `None` if there was only a list of tokens."""
    new_text: str | bytes
    """A text of its terminal, with any space that goes with it."""
    problem: str
    """The error that it mends, such as `missing ';'`."""
    message: str
    """What it does, such as `insert ';'`."""

    def __str__(self) -> str:
        return f"{self.line}:{self.column}: {self.message}"

    def __repr__(self) -> str:
        return f"<Edit {self}>"


@dataclass(frozen=True)
class Repair:
    """The edits that make a text a sentence, and that sentence. It comes from `Parser.repair`."""

    text: str | bytes
    """The mended text. It is `bytes` if bytes were given, or if the split is into bytes."""
    edits: tuple[Edit, ...]
    """In the order of the text. A sentence needs none."""
    cost: int
    """The number of edits, or the sum of their costs."""
    is_least: bool
    """Whether it has been shown that no repair is cheaper."""
    is_exhaustive: bool
    """Whether every repair of this cost has been looked at."""
    _source: Mended | Forest = field(repr=False, compare=False)

    @cached_property
    def forest(self) -> Forest:
        """Every parse of the mended text, with offsets, lines and columns in the text as given."""
        return self._source if isinstance(self._source, Forest) else self._source.forest()

    def __reduce__(self) -> tuple[Any, ...]:
        facts = self.text, self.edits, self.cost, self.is_least, self.is_exhaustive
        return Repair, (*facts, self.forest)
