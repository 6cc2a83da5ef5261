"""The lexers that cut a text before it is parsed, behind Lark's interface for them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from typing import Any

from lark import LexError, Token, UnexpectedCharacters, UnexpectedToken
from lark.lark import LarkOptions
from lark.lexer import BasicLexer, ContextualLexer, Lexer, LexerState
from lark.parser_frontends import PostLexConnector, _wrap_lexer

from .._native import LarkCursor, LarkMachine
from ._options import needs_larks_patterns
from ._original import Original

States = Callable[[], dict[int, Collection[str]]]
"""Gives the symbols that each state of the LALR parser has an action for."""


def new_lexer(options: LarkOptions, machine: LarkMachine, original: Original, states: States) -> Any:
    """The lexer that the options ask for, with its post-lexer."""
    lexer: Any = OrderedLexer(options, machine, original, states)
    if isinstance(options.lexer, type):
        lexer = _wrap_lexer(options.lexer)(original.reading.lexer_conf)
    elif needs_larks_patterns(options):
        lexer = lexer.larks_own
    return PostLexConnector(lexer, options.postlex) if options.postlex else lexer


class OrderedLexer(Lexer):
    """Does what Lark's basic or contextual lexer does."""

    def __init__(
        self, options: LarkOptions, machine: LarkMachine, original: Original, states: States
    ) -> None:
        self._options = options
        self._machine = machine
        self._original = original
        self._states = states
        self._is_contextual = options.lexer == "contextual"
        self._callbacks = [options.lexer_callbacks.get(name) for name in machine.ranked_names()]
        self._watched = [callback is not None for callback in self._callbacks]
        self._last_watched = next(reversed(options.lexer_callbacks), None)

    @cached_property
    def larks_own(self) -> Lexer:
        conf = self._original.reading.lexer_conf
        if not self._is_contextual:
            return BasicLexer(conf)
        postlex = self._options.postlex
        return ContextualLexer(conf, self._states(), list(postlex.always_accept) if postlex else ())

    def __getattr__(self, name: str) -> Any:
        """For programs that look inside Lark's lexer."""
        if name.startswith("_") or name == "larks_own":
            raise AttributeError(name)
        return getattr(self.larks_own, name)

    def lex(self, lexer_state: LexerState, parser_state: Any) -> Iterator[Token]:
        text = lexer_state.text
        try:
            cursor = self._machine.cursor(text.text, text.end, self._watched)
        except UnicodeEncodeError:
            # The engine reads UTF-8, which has no lone surrogates.
            yield from self.larks_own.lex(lexer_state, parser_state)
            return
        while True:
            state = parser_state.position if self._is_contextual else None
            token = self._next_token(cursor, lexer_state, state)
            if token is None:
                break
            yield token
        if lexer_state.line_ctr.char_pos < text.end:
            raise self._error(cursor, lexer_state, parser_state, state)

    def _next_token(self, cursor: LarkCursor, lexer_state: LexerState, state: int | None) -> Token | None:
        while found := cursor.next(lexer_state.line_ctr, state):
            token, rank, is_ignored, has_keywords = found
            callback = self._callbacks[rank]
            # Where a pattern has keywords, Lark compares the type with that of the last callback.
            if callback and (not has_keywords or token.type == self._last_watched):
                token = callback(token)
            if is_ignored:
                continue
            if not isinstance(token, Token):
                raise LexError(f"a lexer callback must return a token, not {token!r}")
            lexer_state.last_token = token
            return token
        return None

    def _error(
        self, cursor: LarkCursor, lexer_state: LexerState, parser_state: Any, state: int | None
    ) -> Exception:
        counter, last = lexer_state.line_ctr, lexer_state.last_token
        allowed = set(self._machine.tried(state)) or {"<END-OF-FILE>"}
        common = {"state": parser_state, "terminals_by_name": self._original}
        error = UnexpectedCharacters(
            lexer_state.text.text,
            counter.char_pos,
            counter.line,
            counter.column,
            allowed=allowed,
            token_history=last and [last],
            **common,
        )
        # What only another state can read is a wrong token.
        token = self._next_token(cursor, lexer_state, None) if self._is_contextual else None
        if token is None:
            return error
        return UnexpectedToken(token, allowed, token_history=[last], **common)
