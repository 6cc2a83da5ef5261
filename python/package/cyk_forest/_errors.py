"""The exceptions. Each can be pickled, so it can come back from another process."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._native import Rejected
    from ._repair import Edit

MOST_WARNINGS = 10


class Error(Exception):
    """A question that has no answer, such as the last of infinitely many trees.

    It is also the base class of the package's other exceptions.
    """


class GrammarError(Error, ValueError):
    """A grammar that cannot be used. `file`, `line` and `column` say where, if that is known."""

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        hints: Sequence[str] = (),
    ) -> None:
        super().__init__(message)
        self.message = message
        self.file = file
        self.line = line
        self.column = column
        self.hints = list(hints)

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        hints = "".join(f" ({hint})" for hint in self.hints)
        return f"{place}: {self.message}{hints}" if place else self.message + hints


class LimitError(Error):
    """Work that would go past a limit. `limit` is its name among the `Limits`."""

    def __init__(self, message: str, limit: str, value: int) -> None:
        super().__init__(message, limit, value)
        self.limit = limit
        self.value = value

    def __str__(self) -> str:
        return f"{self.args[0]}; raise it with `limits=Limits({self.limit}=...)`"


class Rejection(Error, ValueError):
    """A sentence that is not in the language: where it goes wrong, and what was expected there."""

    def __init__(self, rejected: Rejected) -> None:
        super().__init__()
        self._rejected = rejected

    @cached_property
    def _facts(self) -> tuple[int, int, int, int | None, str | None, list[str], bool]:
        return self._rejected.facts()

    @cached_property
    def _message(self) -> str:
        return self._rejected.message()

    @property
    def position(self) -> int:
        """The number of tokens before the first that no sentence can continue with."""
        return self._facts[0]

    @property
    def line(self) -> int:
        """The line of that token, from 1."""
        return self._facts[1]

    @property
    def column(self) -> int:
        """Its column, from 1."""
        return self._facts[2]

    @property
    def offset(self) -> int | None:
        """Its index in the text; `None` if there was only a list of tokens, or a file."""
        return self._facts[3]

    @property
    def found(self) -> str | None:
        """Its text; `None` if the input ended too early."""
        return self._facts[4]

    @property
    def expected(self) -> list[str]:
        """The terminals that a sentence could continue with, sorted."""
        return self._facts[5]

    @cached_property
    def expected_names(self) -> list[str]:
        """The same as the message calls them, such as `Number` for `/[0-9]+/`, sorted."""
        # An old pickle has only the terminals.
        names = self._rejected.expected_names() if self._rejected else self.expected
        return sorted(set(names))

    @property
    def could_end(self) -> bool:
        """Whether the tokens before that place are a sentence."""
        return self._facts[6]

    @cached_property
    def fix(self) -> Edit | None:
        """The likeliest edit that alone mends the text, if a small search finds one.

        Its `new_text` is a `str`. A pickle has the fix only if it was asked for before.
        """
        return self._rejected.fix() if self._rejected else None

    def __str__(self) -> str:
        return self._message

    def __repr__(self) -> str:
        return f"<Rejection: {self}>"

    def __reduce__(self) -> tuple[Any, ...]:
        known = {**vars(self), "_rejected": None, "_facts": self._facts, "_message": self._message}
        return type(self), (None,), known | {"expected_names": self.expected_names}


class GrammarWarning(UserWarning):
    """Something in a grammar that is legal, but probably not meant."""


def warn(messages: list[str]) -> None:
    """Give one warning for all of these, at the line that has called the package."""
    if not messages:
        return
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    rest = len(messages) - MOST_WARNINGS
    lines = messages[:MOST_WARNINGS] + [f"and {rest} more"] * (rest > 0)
    warnings.warn("\n".join(lines), GrammarWarning, stacklevel=level)
