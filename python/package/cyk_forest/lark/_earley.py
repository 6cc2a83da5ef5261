"""`parser="earley"` and `"cyk"`: from a text to its forest, or to the error that Lark raises."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

from lark import ParseError, Token, UnexpectedCharacters, UnexpectedEOF, UnexpectedToken
from lark.lark import LarkOptions
from lark.utils import TextSlice

from .._errors import Rejection
from .._lattice import Lattice
from .._native import Forest, Grammar, LarkMachine, LarkTrees, Parser
from ._frontend import Frontend
from ._lexers import new_lexer
from ._options import chosen_start
from ._original import Original

# Lark's `state` is a set of its parser's items, which only `match_examples` compares. The
# terminals that were expected stand in for it.

Parsers = Callable[[str], Parser]
"""Gives the parser for a start rule."""


class Dynamic(Frontend):
    """With the lexer that is part of the parser."""

    def __init__(
        self,
        options: LarkOptions,
        original: Original,
        grammar: Grammar,
        parsers: Parsers,
        trees: LarkTrees,
    ) -> None:
        super().__init__(options, original)
        self._grammar = grammar
        self._parsers = parsers
        self._trees = trees

    @cached_property
    def _ignored(self) -> list[re.Pattern[str]]:
        flags = self.options.g_regex_flags
        return [re.compile(source, flags) for source in self._grammar.lark_ignored()]

    def parse(self, text: Any, start: str | None = None, on_error: None = None) -> Any:
        try:
            forest = self.forest(text, chosen_start(self.options, start))
        except UnicodeEncodeError:
            # The engine reads UTF-8, which has no lone surrogates.
            return self._original.whole.parse(text, start)
        return self._trees.build(forest, None)

    def forest(self, text: Any, start: str) -> Forest:
        if isinstance(text, TextSlice) and text.is_complete_text():
            text = text.text
        if not isinstance(text, str):
            raise TypeError(f"the text must be a str, not `{type(text).__name__}`")
        try:
            return self._parsers(start).parse(text)
        except Rejection as rejection:
            *_, offset, found, expected, _ = rejection._rejected.facts(by_lark_name=True)
        if found is None or offset is None:
            raise UnexpectedEOF(expected, state=frozenset(expected))
        place = self._place_of_error(text, offset)
        allowed = set(expected if place == offset else ())
        line, column = text.count("\n", 0, place) + 1, place - text.rfind("\n", 0, place)
        raise UnexpectedCharacters(text, place, line, column, allowed, state=frozenset(allowed))

    def _place_of_error(self, text: str, place: int) -> int:
        """Where Lark gives up on a text that goes wrong at `place`.

        Lark tries what it ignores at every character, even inside a token, and goes on to the end
        of each match. So after `"http://x"`, a grammar with `//` comments fails at the line's end.
        """
        searches = [pattern.finditer(text) for pattern in self._ignored]
        matches = [next(search, None) for search in searches]
        before = None
        while place != before:
            before = place
            for index, search in enumerate(searches):
                while (match := matches[index]) and match.start() <= place:
                    place = max(place, match.end() - 1)
                    matches[index] = next(search, None)
        return place


class Basic(Frontend):
    """With a lexer that cuts the text before it is parsed."""

    def __init__(
        self,
        options: LarkOptions,
        original: Original,
        machine: LarkMachine,
        parsers: Parsers,
        trees: LarkTrees,
    ) -> None:
        super().__init__(options, original)
        self.lexer = new_lexer(options, machine, original, dict)
        self._parsers = parsers
        self._trees = trees

    def parse(self, text: Any, start: str | None = None, on_error: None = None) -> Any:
        try:
            tree = self._trees.build(*self._parse(text, chosen_start(self.options, start)))
        except (UnexpectedToken, UnexpectedEOF) as error:
            if self.options.parser == "cyk":
                raise ParseError(str(error)) from None
            raise
        transformer = self.options.transformer
        return tree if transformer is None else transformer.transform(tree)

    def forest(self, text: Any, start: str) -> Forest:
        return self._parse(text, start)[0]

    def _parse(self, text: Any, start: str) -> tuple[Forest, list[Token]]:
        tokens: list[Token] = []
        try:
            tokens.extend(self.lexer_thread(text).lex(None))
        except UnexpectedCharacters as stuck:
            # Lark lexes as it parses, so a wrong token goes before any later character.
            stuck.state = frozenset()
            try:
                forest_of_tokens(self._parsers(start), tokens, text)
            except UnexpectedEOF as early:
                stuck.state = early.state
            except UnexpectedToken as wrong:
                raise wrong from None
            raise stuck from None
        return forest_of_tokens(self._parsers(start), tokens, text), tokens


def lattice_of(parser: Parser, tokens: Sequence[Token], text: Any) -> Lattice:
    """The tokens, in their text if they lie in it one after another."""
    spans: Any = [(it.start_pos, it.end_pos) for it in tokens]
    offsets = [0, *(offset for span in spans for offset in span)]
    is_in_text = isinstance(text, str) and _is_utf8(text) and None not in offsets
    if is_in_text and all(a <= b for a, b in pairwise([*offsets, len(text)])):
        lattice = Lattice(spans, text)
    else:
        lattice = Lattice([it.encode(errors="replace").decode() for it in tokens])
    known = parser.lark_names()
    for index, token in enumerate(tokens):
        if token.type in known:
            lattice.add(token.type, index)
    return lattice


def _is_utf8(text: str) -> bool:
    return text.isascii() or text.encode(errors="replace").decode() == text


def forest_of_tokens(parser: Parser, tokens: Sequence[Token], text: Any) -> Forest:
    try:
        return parser.parse(lattice_of(parser, tokens, text))
    except Rejection as rejection:
        position, *_, expected, _ = rejection._rejected.facts(by_lark_name=True)
    if position < len(tokens):
        raise UnexpectedToken(tokens[position], set(expected), state=frozenset(expected))
    raise UnexpectedEOF(expected, state=frozenset(expected))
