"""Lark's own work on a grammar. That is slow, so it is done only when something needs it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from lark import Lark as OriginalLark
from lark.lark import LarkOptions
from lark.lexer import TerminalDef

from ._imports import Imports

__all__ = ["Original", "OriginalLark"]


class _WithoutParser(OriginalLark):
    def _build_parser(self) -> Any:
        return None


class Original(Mapping[str, TerminalDef]):
    """As a mapping it has the terminals by name, which Lark's errors need when they are shown."""

    def __init__(self, source: str, path: Any, imports: Imports, options: LarkOptions) -> None:
        self._source = source
        self._options = options.options | {
            "source_path": path,
            "import_paths": [imports],
            "cache": False,
            "cache_grammar": False,
        }

    @cached_property
    def reading(self) -> OriginalLark:
        """It has the rules and the terminals, but cannot parse."""
        return _WithoutParser(self._source, **self._options)

    @cached_property
    def whole(self) -> OriginalLark:
        return OriginalLark(self._source, **self._options)

    def __getitem__(self, name: str) -> TerminalDef:
        return self.reading.get_terminal(name)

    def __iter__(self) -> Iterator[str]:
        return (terminal.name for terminal in self.reading.terminals)

    def __len__(self) -> int:
        return len(self.reading.terminals)

    def __bool__(self) -> bool:
        return True
