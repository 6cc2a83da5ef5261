"""What stands where Lark has its `ParsingFrontend`: a parser together with its lexer."""

from __future__ import annotations

from typing import Any

from lark.exceptions import ConfigurationError
from lark.lark import LarkOptions
from lark.lexer import LexerThread
from lark.utils import TextSlice

from ._original import Original


class Frontend:
    lexer: Any

    def __init__(self, options: LarkOptions, original: Original) -> None:
        self.options = options
        self._original = original

    def __getattr__(self, name: str) -> Any:
        """For programs that look inside Lark's."""
        if name not in ("lexer_conf", "parser_conf", "parser"):
            raise AttributeError(name)
        return getattr(self._original.whole.parser, name)

    def lexer_thread(self, text: Any) -> LexerThread:
        if text is None:
            return LexerThread(self.lexer, None)
        if isinstance(text, str | bytes | TextSlice):
            return LexerThread.from_text(self.lexer, text)
        if not isinstance(self.options.lexer, type):
            raise TypeError(f"the text must be a str, not `{type(text).__name__}`")
        return LexerThread.from_custom_input(self.lexer, text)

    def parse_interactive(self, text: Any = None, start: str | None = None) -> Any:
        raise ConfigurationError("parse_interactive is only for parser='lalr'")
