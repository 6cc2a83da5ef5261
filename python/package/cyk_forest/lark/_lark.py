"""The class `Lark`."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property, partial
from typing import IO, Any

import lark
from lark.exceptions import ConfigurationError
from lark.lexer import TerminalDef
from lark.load_grammar import FromPackageLoader

from .. import _native
from .._errors import GrammarError
from .._limits import Limits
from .._native import Forest
from .._stored import new_parser, remember
from ._imports import NO_FILE, Imports
from ._lexers import Basic, Dynamic
from ._options import checked, flag_letters


class Lark:
    """Parses as `lark.Lark` does with its Earley parser. Threads can share it, and it pickles.

    It takes `start`, `ambiguity` ("resolve" or "explicit"), `lexer` ("dynamic" or "basic"),
    `propagate_positions`, `maybe_placeholders`, `keep_all_tokens`, `import_paths`, `source_path`
    and `g_regex_flags`. Any other option that could matter raises `ConfigurationError`.

    `limits` is not Lark's: it bounds the work, as for a `cyk_forest.Parser`.
    """

    def __init__(
        self, grammar: str | IO[str], *, limits: Limits | None = None, **options: Any
    ) -> None:
        self.options = checked(options)
        self.source_path = self.options.source_path or getattr(grammar, "name", NO_FILE)
        self.source_grammar = grammar.read() if hasattr(grammar, "read") else grammar
        self._limits = limits
        self._imports = Imports(self.source_path, self.options.import_paths)
        self._compile()
        self._connect()

    def _compile(self) -> None:
        options, limits = self.options, self._limits
        settings = options.keep_all_tokens, flag_letters(options.g_regex_flags)
        try:
            self._grammar = read(self.source_grammar, self._imports, limits, *settings)
            self._parsers = {
                start: new_parser(starting_at(self._grammar, start), limits=limits)
                for start in options.start
            }
        except GrammarError as error:
            error.file = error.file or str(self.source_path)
            raise lark.GrammarError(str(error)) from None

    def _connect(self) -> None:
        """Make the parts that a pickle leaves out."""
        options, grammar = self.options, self._grammar
        self._trees = _native.LarkTrees(
            grammar,
            positions=options.propagate_positions,  # type: ignore[arg-type]
            placeholders=options.maybe_placeholders,
            explicit=options.ambiguity == "explicit",
        )
        self._lexer = (
            Basic(self._original)
            if options.lexer == "basic"
            else Dynamic(grammar.lark_ignored(), options.g_regex_flags)
        )

    @classmethod
    def open(
        cls,
        grammar_filename: str | os.PathLike[str],
        rel_to: str | os.PathLike[str] | None = None,
        **options: Any,
    ) -> Lark:
        """Read a grammar's file. With `rel_to`, its name counts from the folder of that file."""
        path = os.path.join(os.path.dirname(rel_to or ""), grammar_filename)
        with open(path, encoding="utf-8") as file:
            return cls(file, **options)

    @classmethod
    def open_from_package(
        cls, package: str, grammar_path: str, search_paths: Sequence[str] = ("",), **options: Any
    ) -> Lark:
        """Read a grammar, and those that it imports, from among the files of a package."""
        loader = FromPackageLoader(package, search_paths)
        place, text = loader(None, grammar_path)
        paths = [*options.pop("import_paths", ()), loader]
        options.setdefault("source_path", place)
        return cls(text, import_paths=paths, **options)

    def parse(
        self,
        text: str,
        start: str | None = None,
        on_error: Callable[[lark.UnexpectedInput], bool] | None = None,
    ) -> lark.ParseTree:
        """The tree of a text. `start` is needed only if several were given.

        Raises:
            lark.UnexpectedInput: If the text is not in the language.
        """
        if on_error is not None:
            raise NotImplementedError("on_error is only for Lark's LALR parser")
        tree: lark.ParseTree = self._trees.build(*self._parse(text, start))
        return tree

    def forest(self, text: str, start: str | None = None) -> Forest:
        """Every parse of a text, to count, explain or draw. It raises what `parse` does."""
        return self._parse(text, start)[0]

    def _parse(self, text: str, start: str | None) -> tuple[Forest, list[lark.Token] | None]:
        if not isinstance(text, str):
            raise TypeError(f"the text must be a str, not `{type(text).__name__}`")
        if start is None and len(self._parsers) == 1:
            (start,) = self._parsers
        if start is None or start not in self._parsers:
            raise ConfigurationError(f"start must be one of {list(self._parsers)}, not {start!r}")
        return self._lexer.parse(self._parsers[start], text)

    @cached_property
    def _original(self) -> lark.Lark:
        """Lark's own reading of the grammar. That is slow, so it is made only when needed."""
        options = self.options.options | {"source_path": self.source_path, "debug": False}
        return lark.Lark(self.source_grammar, **(options | {"import_paths": [self._imports]}))

    @property
    def lexer_conf(self) -> lark.common.LexerConf:
        """The settings of Lark's own lexer, which its `Reconstructor` needs."""
        return self._original.lexer_conf

    @property
    def terminals(self) -> Collection[TerminalDef]:
        """The terminals, as Lark itself reads them."""
        return self._original.terminals

    @property
    def rules(self) -> list[lark.grammar.Rule]:
        """The rules, as Lark itself reads them."""
        return self._original.rules

    def get_terminal(self, name: str) -> TerminalDef:
        """One terminal, as Lark itself reads it."""
        return self._original.get_terminal(name)

    def lex(self, text: str, dont_ignore: bool = False) -> Iterator[lark.Token]:
        """The tokens that Lark's basic lexer makes of a text."""
        return self._original.lex(text, dont_ignore)

    def __repr__(self) -> str:
        return f"<Lark for {self.source_path}, with the {self.options.lexer} lexer>"

    def __getstate__(self) -> dict[str, Any]:
        compiled = ("_trees", "_lexer", "_original")
        state = {name: value for name, value in vars(self).items() if name not in compiled}
        return state | {"options": self.options.options | {"import_paths": []}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, options=checked(state["options"]))
        # An old pickle has only the grammar's text.
        if "_parsers" not in state:
            self._compile()
        self._connect()


# Pickles call the functions below, so their names and arguments must stay.


def read(
    text: str, imports: Imports, limits: Limits | None, keep_all_tokens: bool, flags: str
) -> _native.Grammar:
    """Read a grammar as Lark does."""
    settings = keep_all_tokens, flags, imports.find
    grammar = _native.Grammar.read(text, imports.load, limits, lark=settings)
    return remember(grammar, partial(read, text, imports, limits, keep_all_tokens, flags))


def starting_at(grammar: _native.Grammar, start: str) -> _native.Grammar:
    """The same grammar with another start symbol."""
    return remember(grammar.adjusted(start), partial(starting_at, start=start), grammar)
