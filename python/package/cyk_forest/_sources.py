"""What the symbols of a rule remember of it.

`Rule.rhs` is a flat tuple, so it cannot show operators, patterns or marks. Where a rule has any,
each of its symbols points to the rule, and `Grammar.from_rules` can copy it whole.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from . import _native
from ._records import Terminal

Symbol = str | Terminal
RightSide = tuple[_native.Grammar, int] | list[tuple[str, bool]]


@dataclass(frozen=True, eq=False)
class Source:
    """A rule that is more than its symbols."""

    symbols: tuple[Symbol, ...]
    text: str
    original: tuple[_native.Grammar, int] | None
    """Its grammar and its index there; `None` if it has tokens of another tool's lexer."""


class Name(str):
    """A nonterminal's name, which unlike a plain `str` can have attributes."""


def with_source(
    symbols: tuple[Symbol, ...], text: str, original: tuple[_native.Grammar, int] | None
) -> tuple[Symbol, ...]:
    """Copies of a rule's symbols that point to it."""
    source = Source(symbols, text, original)
    copies = tuple(Terminal(it.name) if isinstance(it, Terminal) else Name(it) for it in symbols)
    for copy in copies:
        vars(copy)["_source"] = source
    return copies


def right_side(symbols: Sequence[Symbol], warnings: list[str]) -> RightSide:
    """The rule to copy if these are all its symbols, or else their names and kinds."""
    sources = dict.fromkeys(getattr(symbol, "_source", None) for symbol in symbols)
    for source in filter(None, sources):
        if source.original is None:
            warnings.append(
                f"the tokens of `{source.text}` become plain terminals, and any operators are lost;"
                " to keep them, take the rules of `Grammar(str(grammar))`"
            )
        elif len(sources) == 1 and source.symbols == tuple(symbols):
            original: RightSide = source.original
            return original
        else:
            warnings.append(
                f"`{source.text}` loses its operators, patterns and marks,"
                " since its right side was changed"
            )
    return [(it.name, True) if isinstance(it, Terminal) else (str(it), False) for it in symbols]
