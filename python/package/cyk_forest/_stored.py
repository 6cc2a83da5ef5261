"""What pickles call when they are loaded. Users keep pickles, so no name or argument here may go.

A grammar or a parser is stored as its recipe: the call that made it. A process follows a recipe
only if it has nothing that was made by the same one, so a worker compiles once for all its tasks.
"""

from __future__ import annotations

import copyreg
import pickle
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from . import _native
from ._native import Forest, Tree

Made = TypeVar("Made", _native.Grammar, _native.Parser)

MOST_KEPT = 8
"""So many loaded grammars and parsers stay alive when nothing else refers to them."""


@dataclass
class _Recipe:
    call: Callable[..., Any]
    parts: tuple[_native.Grammar, ...]
    """The call's arguments that have recipes of their own."""
    last_stored: int = 0

    @cached_property
    def stored(self) -> bytes:
        return pickle.dumps(self.call, protocol=4)

    def is_same(self, stored: bytes, parts: tuple[_native.Grammar, ...]) -> bool:
        try:
            return self.parts == parts and self.stored == stored
        except (pickle.PicklingError, AttributeError, TypeError):
            # What cannot be pickled is not what the pickle at hand holds.
            return False


_recipes: WeakKeyDictionary[Any, _Recipe] = WeakKeyDictionary()
_kept: deque[Any] = deque(maxlen=MOST_KEPT)
_clock = count(1)


def remember(made: Made, call: Callable[..., Made], *parts: _native.Grammar) -> Made:
    """Make something picklable, given a call that makes it again."""
    _recipes[made] = _Recipe(call, parts)
    return made


def new_parser(grammar: _native.Grammar, **options: Any) -> _native.Parser:
    """Compile a grammar into a parser that can be pickled."""
    return remember(_native.Parser(grammar, **options), partial(new_parser, **options), grammar)


def _reduce(made: Any) -> tuple[Any, ...]:
    recipe = _recipes[made]
    recipe.last_stored = next(_clock)
    return by_recipe, (recipe.stored, *recipe.parts)


copyreg.pickle(_native.Grammar, _reduce)
copyreg.pickle(_native.Parser, _reduce)


def by_recipe(stored: bytes, *parts: _native.Grammar) -> Any:
    """The grammar or the parser that a recipe makes."""
    # Other threads may add recipes meanwhile, and `keyrefs` takes a copy in one step.
    alive = filter(None, (reference() for reference in _recipes.keyrefs()))
    alike = [it for it in alive if _recipes[it].is_same(stored, parts)]
    if alike:
        # Trees are equal only within one grammar, so a copy must find its original's.
        return max(alike, key=lambda it: _recipes[it].last_stored)
    call = pickle.loads(stored)
    made = remember(call(*parts), call, *parts)
    _recipes[made].stored = stored
    _kept.append(made)
    return made


class Call:
    """Stands in a pickle for what a function returns."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._reduced = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._reduced


def tree(parser: _native.Parser, stored: bytes, inner_bytes: list[int] | None) -> Tree:
    """A whole tree. The `inner_bytes` of its text are those that begin no character."""
    return parser.stored_tree(stored, inner_bytes)


def tree_node(whole: Tree, index: int) -> Tree | None:
    """One node of a tree."""
    return whole._node(index)


def forest(parser: _native.Parser, stored: bytes, inner_bytes: list[int] | None) -> Forest:
    """The forest of a sentence."""
    return parser.stored_forest(stored, inner_bytes)


def forest_after(first: Forest, steps: Iterable[tuple[str, Any]]) -> Forest:
    """A forest that was filtered or scored, or one of its nodes."""
    last = first
    for kind, detail in steps:
        last = last._after(kind, detail)
    return last
