"""Grammars from text, from files and from code."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._errors import GrammarError, warn
from ._limits import Limits
from ._records import Rule, Terminal

Notation = Literal["cfg", "textbook", "bnf", "w3c", "gbnf", "iso", "abnf", "yacc", "lark", "antlr"]
Split = Literal["auto", "words", "chars", "exact", "bytes"]
PlainRule = tuple[str, Sequence[str | Terminal]] | tuple[str, Sequence[str | Terminal], float]


class Grammar:
    """A context-free grammar, as its author wrote it.

    It is immutable, and its pickle holds the files that it imports. `str` gives it in the native
    notation.

    Args:
        text: The grammar, in the notation of NLTK, BNF, EBNF, ABNF, GBNF, yacc, ANTLR or Lark, or
            as a textbook prints it.
        notation: Which of those it is. By default that is told from the text and the file's name.
        start: The start symbol, in place of the grammar's own.
        split: How a text becomes tokens, in place of the notation's way.
        ignore_case: Whether literals and patterns match in any case.
        reserved: Whether no pattern matches a text that is a literal.
        precedence: Whether declarations of precedence apply.
        filename: What to call the text in errors. Its extension helps to tell the notation.
        imports: The texts of the files that it imports by their names, or a function that gives
            them.
        limits: Bounds on the work of reading it.

    Raises:
        GrammarError: If it cannot be used.
    """

    def __init__(
        self,
        text: str,
        *,
        notation: Notation | None = None,
        start: str | None = None,
        split: Split | None = None,
        ignore_case: bool = False,
        reserved: bool = False,
        precedence: bool = True,
        filename: str | None = None,
        imports: Mapping[str, str] | Callable[[str], str] | None = None,
        limits: Limits | None = None,
    ) -> None:
        loaded: dict[str, str] = {}

        def load(name: str) -> str | None:
            try:
                loaded[name] = imports(name) if callable(imports) else (imports or {})[name]
            except (KeyError, FileNotFoundError):
                return None
            return loaded[name]

        extension = os.path.splitext(filename or "")[1]
        try:
            read = _native.Grammar.read(
                text, load, limits, extension=extension, notation=notation, split=split
            )
            self._native = read.adjusted(start, ignore_case, reserved, precedence)
        except GrammarError as error:
            folder = os.path.dirname(filename or "")
            error.file = os.path.join(folder, error.file) if error.file else filename
            if filename is None and "\n" not in text and os.path.isfile(text):
                error.hints.append("to read a file, use Grammar.from_file")
            raise
        self._remake: Callable[[], Grammar] = partial(
            type(self),
            text,
            notation=notation,
            start=start,
            split=split,
            ignore_case=ignore_case,
            reserved=reserved,
            precedence=precedence,
            filename=filename,
            imports=loaded,
            limits=limits,
        )
        warn(self.warnings)

    @classmethod
    def from_file(
        cls, path: str | os.PathLike[str], *, encoding: str | None = None, **options: Any
    ) -> Grammar:
        """Read a grammar's file, and those in its folder that it imports.

        Without an `encoding` it may be UTF-8, UTF-16 with a byte-order mark, or Windows-1252. The
        `options` are those of `Grammar`.
        """

        def read(file: Path) -> str:
            data = file.read_bytes()
            return data.decode(encoding) if encoding else _native.decode(data)

        file = Path(path)
        options.setdefault("filename", str(file))
        options.setdefault("imports", lambda name: read(file.parent / name))
        return cls(read(file), **options)

    @classmethod
    def from_rules(cls, rules: Iterable[PlainRule], start: str | None = None) -> Grammar:
        """Make a grammar of rules such as `("S", ["NP", Terminal("ran")])`.

        A third item is the rule's weight. By default, the first rule has the start symbol.
        """
        given = list(rules)
        plain = []
        for lhs, rhs, *weight in given:
            if isinstance(rhs, str):
                raise TypeError(f"the right side of a rule is a list of symbols, not {rhs!r}")
            symbols = [(it.name, True) if isinstance(it, Terminal) else (it, False) for it in rhs]
            plain.append((lhs, symbols, weight[0] if weight else None))
        grammar = cls.__new__(cls)
        grammar._native = _native.Grammar.build(plain).adjusted(start)
        grammar._remake = partial(cls.from_rules, given, start)
        warn(grammar.warnings)
        return grammar

    @property
    def start(self) -> str:
        """The start symbol."""
        return self._native.start()

    @property
    def notation(self) -> str:
        """The notation that it was read in."""
        return self._native.notation()

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules in the order written, each once."""
        return tuple(self._native.rules())

    @cached_property
    def nonterminals(self) -> tuple[str, ...]:
        """The nonterminals, in the order first mentioned."""
        return tuple(self._native.nonterminals())

    @cached_property
    def terminals(self) -> tuple[str, ...]:
        """The terminals' names, in the order first mentioned."""
        return tuple(self._native.terminals())

    @property
    def warnings(self) -> list[str]:
        """What is legal but probably not meant. A `GrammarWarning` has shown the first few."""
        return self._native.warnings()

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        return f"<Grammar for {self.start}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return self._remake, ()
