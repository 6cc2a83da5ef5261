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


def new_lexer(
    options: LarkOptions, machine: LarkMachine, original: Original, states: States
) -> Any:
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
        names = machine.ranked_names()
        callbacks = options.lexer_callbacks
        ignored = machine.ignored_names()
        self._callbacks = [
            callbacks.get(name)
            if name in ignored or name not in callbacks
            else _checked(callbacks[name])
            for name in names
        ]
        last = next(reversed(callbacks), None)
        self._last_with_callback = names.index(last) if last in names else None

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

    def _cursor(self, lexer_state: LexerState, parser_state: Any) -> LarkCursor:
        callbacks = self._callbacks, self._last_with_callback
        return self._machine.cursor(lexer_state, parser_state, *callbacks)

    def lex(self, lexer_state: LexerState, parser_state: Any) -> Iterator[Token]:
        try:
            tokens = self._cursor(lexer_state, parser_state if self._is_contextual else None)
        except UnicodeEncodeError:
            # The engine reads UTF-8, which has no lone surrogates.
            return self.larks_own.lex(lexer_state, parser_state)
        return self._until_end(tokens, lexer_state, parser_state)

    def _until_end(
        self, tokens: LarkCursor, lexer_state: LexerState, parser_state: Any
    ) -> Iterator[Token]:
        yield from tokens
        counter, last = lexer_state.line_ctr, lexer_state.last_token
        if counter.char_pos >= lexer_state.text.end:
            return
        state = parser_state.position if self._is_contextual else None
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
        token = next(self._cursor(lexer_state, None), None) if self._is_contextual else None
        if token is None:
            raise error
        raise UnexpectedToken(token, allowed, token_history=[last], **common)


def _checked(callback: Callable[[Token], Token]) -> Callable[[Token], Token]:
    def checked(token: Token) -> Token:
        result = callback(token)
        if not isinstance(result, Token):
            raise LexError(f"a lexer callback must return a token, not {result!r}")
        return result

    return checked
