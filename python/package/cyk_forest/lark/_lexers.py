"""From a text to its forest by each of Lark's lexers, with the error that Lark would raise."""

from __future__ import annotations

import re
from functools import cached_property

import lark
from lark import Token, UnexpectedCharacters, UnexpectedEOF, UnexpectedToken
from lark.lexer import BasicLexer, LexerThread

from .._errors import Rejection
from .._lattice import Lattice
from .._native import Forest, Parser

# Lark's `state` is a set of its parser's items, which only `match_examples` compares. The
# terminals that were expected stand in for it.


class Dynamic:
    """The lexer that is part of the parser."""

    def __init__(self, ignored: list[str], flags: int) -> None:
        self._sources = ignored
        self._flags = flags

    @cached_property
    def _ignored(self) -> list[re.Pattern[str]]:
        return [re.compile(source, self._flags) for source in self._sources]

    def parse(self, parser: Parser, text: str) -> tuple[Forest, None]:
        try:
            return parser.parse(text), None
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


class Basic:
    """Lark's own lexer, which cuts the text before it is parsed."""

    def __init__(self, original: lark.Lark) -> None:
        self._lexer = BasicLexer(original.lexer_conf)

    def parse(self, parser: Parser, text: str) -> tuple[Forest, list[Token]]:
        tokens: list[Token] = []
        stuck = None
        try:
            for token in LexerThread.from_text(self._lexer, text).lex(None):
                tokens.append(token)
        except UnexpectedCharacters as error:
            stuck = error
        lattice = Lattice([(it.start_pos or 0, it.end_pos or 0) for it in tokens], text)
        for index, token in enumerate(tokens):
            lattice.add(token.type, index)
        try:
            forest = parser.parse(lattice)
        except Rejection as rejection:
            position, *_, expected, _ = rejection._rejected.facts(by_lark_name=True)
        else:
            if stuck is None:
                return forest, tokens
            position, expected = len(tokens), []
        # Lark lexes as it parses, so a wrong token goes before any later character.
        state = frozenset(expected)
        if position < len(tokens):
            raise UnexpectedToken(tokens[position], set(expected), state=state)
        if stuck is None:
            raise UnexpectedEOF(expected, state=state)
        stuck.state = state
        raise stuck
