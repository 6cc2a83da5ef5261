"""The class `Lark`."""

from __future__ import annotations

import importlib
import io
import os
import pickle
import warnings
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import IO, Any, TypeVar

import lark
from lark.exceptions import ConfigurationError
from lark.lark import _LOAD_ALLOWED_OPTIONS
from lark.load_grammar import FromPackageLoader

from .. import _native
from .._errors import GrammarError, Rejection
from .._grammar import LarkSettings
from .._lattice import Lattice
from .._limits import Limits
from .._native import Forest
from .._repair import Repair
from .._stored import new_parser, remember
from ._earley import Basic, Dynamic, forest_of_tokens, lattice_of
from ._imports import NO_FILE, Imports
from ._lalr import Lalr
from ._options import (
    checked,
    chosen_start,
    has_other_tokens,
    is_dynamic,
    needs_larks_parser,
    settings_for,
)
from ._original import Original, OriginalLark

Self = TypeVar("Self", bound="Lark")

SAVED = "cyk_forest"
"""The key under which `save` adds the grammar to what Lark stores."""
MADE_AGAIN = (
    *("parser", "lexer", "_original", "_lenient_parsers", "_callbacks", "_parse_tree_builder"),
    *("grammar", "rules", "terminals", "ignore_tokens", "lexer_conf", "_terminals_dict"),
)
"""The attributes that a pickle leaves out."""


class TerminalError(lark.GrammarError, lark.LexError):
    """A fault of a terminal. Which of the two Lark raises for it depends on the lexer."""


def _as_lark_reads(name: str) -> Any:
    """An attribute that Lark itself works out, when it is first asked for."""
    attribute = cached_property(lambda self: getattr(self._original.reading, name))
    attribute.__doc__ = f"Lark's own `{name}`. To give it, Lark reads the grammar, once."
    return attribute


class Lark(OriginalLark):
    """Parses as `lark.Lark` does, and takes all its options. Threads can share it, and it pickles.

    `limits` is not Lark's: it bounds the work, as for a `cyk_forest.Parser`.
    """

    grammar = _as_lark_reads("grammar")
    rules = _as_lark_reads("rules")
    terminals = _as_lark_reads("terminals")
    ignore_tokens = _as_lark_reads("ignore_tokens")
    lexer_conf = _as_lark_reads("lexer_conf")
    _terminals_dict = _as_lark_reads("_terminals_dict")

    parser: Any
    _grammar: _native.Grammar | None = None

    def __init__(
        self, grammar: str | IO[str] | Any, *, limits: Limits | None = None, **options: Any
    ) -> None:
        self.options = checked(options)
        self.source_path = self.options.source_path or getattr(grammar, "name", NO_FILE)
        source = grammar.read() if hasattr(grammar, "read") else grammar
        if not isinstance(source, str):
            super().__init__(source, **options)
            return
        self.source_grammar = source
        self._limits = limits
        self._imports = Imports(self.source_path, self.options.import_paths)
        if self.options.debug and self.options.parser == "earley":
            warnings.warn("`debug` draws nothing here; look at `forest(text)`", stacklevel=2)
        self._set_up()

    def _set_up(self) -> None:
        options = self.options
        self._original = Original(self.source_grammar, self.source_path, self._imports, options)
        self._lenient_parsers: dict[str, _native.Parser] = {}
        vars(self).setdefault("_parsers", {})
        if needs_larks_parser(options):
            self._hand_over()
            return
        if options.strict or (options.debug and options.parser == "lalr"):
            # Lark's own checks raise the errors, and log the warnings.
            _ = self._original.whole
        try:
            self.parser = self._new_frontend()
        except GrammarError as error:
            error.file = error.file or str(self.source_path)
            self._ask_lark(error)

    def _ask_lark(self, refusal: GrammarError) -> None:
        """Raise the kind of error that Lark does, or else leave the grammar to it."""
        try:
            self._hand_over()
        except (lark.GrammarError, lark.LexError) as error:
            kind = TerminalError if isinstance(error, lark.LexError) else lark.GrammarError
            raise kind(f"{refusal}\n\nIn Lark's words: {error}") from None
        except Exception:
            raise lark.GrammarError(str(refusal)) from None
        lark.logger.warning("Lark itself will parse with this grammar: %s", refusal)

    def _hand_over(self) -> None:
        made = vars(self._original.whole)
        vars(self).update({name: made[name] for name in MADE_AGAIN if name in made})

    def _read(self) -> _native.Grammar:
        if not hasattr(self, "_imports"):
            raise ConfigurationError("this needs the grammar's text, which the parser never had")
        if self._grammar is None:
            settings = settings_for(self.options)
            arguments = settings.keep_all_tokens, settings.flags, settings
            self._grammar = read(self.source_grammar, self._imports, self._limits, *arguments)
        return self._grammar

    def _new_frontend(self) -> Dynamic | Basic | Lalr:
        options, grammar = self.options, self._read()
        tree_class: Any = None if options.tree_class is lark.Tree else options.tree_class
        has_meta = tree_class is None or (
            isinstance(tree_class, type) and issubclass(tree_class, lark.Tree)
        )
        trees = _native.LarkTrees(
            grammar,
            positions=has_meta and options.propagate_positions,  # type: ignore[arg-type]
            placeholders=options.maybe_placeholders,
            explicit=options.ambiguity == "explicit",
            tree_class=tree_class,
        )
        if options.parser == "lalr":
            return Lalr(options, _native.LarkMachine(grammar, trees, self._limits), self._original)
        parsers = {start: self._parser_for(start) for start in options.start}.__getitem__
        if is_dynamic(options):
            return Dynamic(options, self._original, grammar, parsers, trees)
        machine = _native.LarkMachine(grammar, trees, self._limits)
        return Basic(options, self._original, machine, parsers, trees)

    def _parser_for(self, start: str) -> _native.Parser:
        grammar = self._read()
        parsers: dict[str, _native.Parser] = vars(self)["_parsers"]
        if start not in parsers:
            parsers[start] = new_parser(starting_at(grammar, str(start)), limits=self._limits)
        return parsers[start]

    def _lenient_parser_for(self, start: str) -> _native.Parser:
        """One that has all parses of the rules, whatever LALR would choose."""
        grammar = self._read()
        if start not in self._lenient_parsers:
            grammar = without_choices(starting_at(grammar, str(start)))
            self._lenient_parsers[start] = new_parser(grammar, limits=self._limits)
        return self._lenient_parsers[start]

    @classmethod
    def open(
        cls: type[Self],
        grammar_filename: str | os.PathLike[str],
        rel_to: str | os.PathLike[str] | None = None,
        **options: Any,
    ) -> Self:
        """Read a grammar's file. With `rel_to`, its name counts from the folder of that file."""
        path = os.path.join(os.path.dirname(rel_to or ""), grammar_filename)
        with open(path, encoding="utf-8") as file:
            return cls(file, **options)

    @classmethod
    def open_from_package(
        cls: type[Self],
        package: str,
        grammar_path: str,
        search_paths: Sequence[str] = ("",),
        **options: Any,
    ) -> Self:
        """Read a grammar, and those that it imports, from among the files of a package."""
        loader = FromPackageLoader(package, search_paths)
        place, text = loader(None, grammar_path)
        paths = [*(options.pop("import_paths", None) or ()), loader]
        options.setdefault("source_path", place)
        return cls(text, import_paths=paths, **options)

    def forest(self, text: str, start: str | None = None) -> Forest:
        """Every parse of a text, to count, explain or draw. For LALR, that includes those which
        its way with conflicts throws away.

        Raises:
            lark.UnexpectedInput: If there is none.
        """
        start = chosen_start(self.options, start)
        if isinstance(self.parser, Dynamic | Basic):
            return self.parser.forest(text, start)
        parser = self._lenient_parser_for(start)
        if isinstance(self.parser, Lalr) and has_other_tokens(self.options):
            return forest_of_tokens(parser, self.parser.tokens(text, start), text)
        try:
            return parser.parse(text)
        except Rejection:
            self.parser.parse(text, start)
            raise

    def repair(self, text: str, start: str | None = None) -> Repair:
        """All errors of a text at once: the fewest edits that make it a sentence, and the likeliest
        of those. With your own lexer, post-lexer or lexer callbacks, their tokens are mended.
        """
        parser = self._parser_for(chosen_start(self.options, start))
        sentence: str | Lattice = text
        if has_other_tokens(self.options) and not is_dynamic(self.options):
            is_custom = isinstance(self.options.lexer, type)
            tokens = self.parser.lexer_thread(text).lex(None) if is_custom else self.lex(text)
            sentence = lattice_of(parser, list(tokens), text)
        return parser.repairs(sentence, [], 1.0, False)[0]

    def memo_serialize(self, types_to_memoize: list[Any]) -> Any:
        """Lark's own parser as data, for its generator of standalone parsers."""
        if not isinstance(self.parser, Lalr):
            return super().memo_serialize(types_to_memoize)
        data, memo = self._original.whole.memo_serialize(types_to_memoize)
        return data | {"options": self.options.options}, memo

    def save(self, f: IO[bytes], exclude_options: Collection[str] = ()) -> None:
        """Write a file that both this class and Lark's can `load`."""
        larks = io.BytesIO()
        super().save(larks, exclude_options)
        saved = pickle.loads(larks.getvalue())
        if hasattr(self, "_imports"):
            # Lark must be able to read the file without this package.
            saved[SAVED] = pickle.dumps((self.source_grammar, self.source_path, self._imports))
        pickle.dump(saved, f)

    def _load(self: Self, f: Any, **kwargs: Any) -> Self:
        saved = f if isinstance(f, dict) else pickle.load(f)
        if SAVED not in saved or not _LOAD_ALLOWED_OPTIONS.issuperset(kwargs):
            return super()._load(saved, **kwargs)
        self.source_grammar, self.source_path, self._imports = pickle.loads(saved[SAVED])
        self.options = checked(saved["data"]["options"] | kwargs)
        self._limits = None
        self._set_up()
        return self

    def __repr__(self) -> str:
        return f"<Lark for {self.source_path}, with the {self.options.lexer} lexer>"

    def __getstate__(self) -> dict[str, Any]:
        if not hasattr(self, "_imports"):
            raise TypeError("a parser that never had its grammar's text cannot be pickled")
        state = {name: value for name, value in vars(self).items() if name not in MADE_AGAIN}
        return state | {"options": self.options.options | {"import_paths": []}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, options=checked(state["options"]))
        self._set_up()


def install() -> None:
    """Put `Lark` in the place of `lark.Lark`, for libraries that are imported after this call."""
    for module in ("lark", "lark.lark"):
        importlib.import_module(module).Lark = Lark  # type: ignore[attr-defined]


# Pickles call the functions below, so their names and arguments must stay.


def read(
    text: str,
    imports: Imports,
    limits: Limits | None,
    keep_all_tokens: bool,
    flags: str,
    others: LarkSettings | None = None,
) -> _native.Grammar:
    """Read a grammar as Lark does."""
    settings = replace(
        others or LarkSettings(), keep_all_tokens=keep_all_tokens, flags=flags, find=imports.find
    )
    grammar = _native.Grammar.read(text, imports.load, limits, lark=settings)
    return remember(grammar, partial(read, text, imports, limits, keep_all_tokens, flags, others))


def starting_at(grammar: _native.Grammar, start: str) -> _native.Grammar:
    """The same grammar with another start symbol."""
    return remember(grammar.adjusted(start), partial(starting_at, start=start), grammar)


def without_choices(grammar: _native.Grammar) -> _native.Grammar:
    """The same grammar with all parses of its rules."""
    return remember(grammar.adjusted(None, precedence=False), without_choices, grammar)
