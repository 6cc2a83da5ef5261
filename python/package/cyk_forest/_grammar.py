"""Grammars from text, from files and from code."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, get_args

from . import _native
from ._errors import GrammarError, warn
from ._limits import Limits
from ._records import LL1, Rule, Terminal
from ._sources import RightSide, right_side
from ._stored import remember

if TYPE_CHECKING:
    from typing_extensions import Unpack

Notation = Literal["cfg", "textbook", "bnf", "w3c", "gbnf", "iso", "abnf", "yacc", "lark", "antlr"]
Split = Literal["auto", "words", "chars", "exact", "bytes"]
Form = Literal[
    "plain",
    "cnf",
    "no-empty",
    "no-unit",
    "binary",
    "separated",
    "reduced",
    "inlined",
    "greibach",
    "no-left-recursion",
    "left-factored",
]
LarkParser = Literal["earley", "lalr"]
LarkLexer = Literal["auto", "basic", "dynamic_complete"]
PlainRule = tuple[str, Sequence[str | Terminal]] | tuple[str, Sequence[str | Terminal], float]
NativeRule = tuple[str, RightSide, float | None, str | None]
Trees = str | os.PathLike[str] | Iterable[Any]
Imports = Mapping[str, str] | Callable[[str], str]


@dataclass(frozen=True)
class LarkSettings:
    """How a Lark grammar is read. The native reader takes these by name.

    Pickles hold them, so none may go.
    """

    lalr: bool = False
    lexer: str = "auto"
    indent: Sequence[str] | None = None
    """The terminals for a line's end, an indent and a dedent."""
    keep_all_tokens: bool = False
    flags: str = ""
    find: Callable[[str, str | None], str | None] | None = None
    """Gives the name of the file that an import means."""
    starts: Sequence[str] = ()
    always_accepted: Sequence[str] = ()
    priority_factor: int = 1
    indenter: tuple[Sequence[str], Sequence[str], int] | None = None
    """The names of the opening and of the closing brackets, and the width of a tab."""


class Options(TypedDict, total=False):
    """The keywords of `Grammar`, so that a type checker knows them in `from_file` too."""

    notation: Notation | None
    start: str | None
    split: Split | None
    ignore_case: bool
    reserved: bool
    precedence: bool
    lark: LarkParser | None
    lark_lexer: LarkLexer | None
    indent: tuple[str, str, str] | None
    filename: str | None
    imports: Imports | None
    limits: Limits | None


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
        lark: Which of Lark's parsers a Lark grammar follows; by default Earley.
        lark_lexer: Which of Lark's lexers it follows, if not the usual one.
        indent: For a Lark grammar, the terminals for line end, indent and dedent. They come
            as from Lark's `Indenter`.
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
        lark: LarkParser | None = None,
        lark_lexer: LarkLexer | None = None,
        indent: tuple[str, str, str] | None = None,
        filename: str | None = None,
        imports: Imports | None = None,
        limits: Limits | None = None,
    ) -> None:
        options: dict[str, Any] = {
            "notation": notation,
            "start": start,
            "split": split,
            "ignore_case": ignore_case,
            "reserved": reserved,
            "precedence": precedence,
            "filename": filename,
            "limits": limits,
        }
        if lark or lark_lexer or indent:
            options |= {"lark": lark, "lark_lexer": lark_lexer, "indent": indent}
        loaded: dict[str, str] = {}
        self._native = read(text, {} if imports is None else imports, loaded, **options)
        self._remake: Callable[[], Grammar] = partial(type(self), text, imports=loaded, **options)
        warn(self.warnings)

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        *,
        encoding: str | None = None,
        **options: Unpack[Options],
    ) -> Grammar:
        """Read a grammar's file, and those in its folder that it imports.

        Without an `encoding` it may be UTF-8, UTF-16 with a byte-order mark, or Windows-1252. The
        `options` are those of `Grammar`.
        """

        def text_of(file: Path) -> str:
            data = file.read_bytes()
            return data.decode(encoding) if encoding else _native.decode(data)

        file = Path(path)
        options.setdefault("filename", str(file))
        options.setdefault("imports", lambda name: text_of(file.parent / name))
        return cls(text_of(file), **options)

    @classmethod
    def from_rules(cls, rules: Iterable[PlainRule | Rule], start: str | None = None) -> Grammar:
        """Make a grammar of rules such as `("S", ["NP", Terminal("ran")])`.

        A third item is the rule's weight. By default, the first rule has the start symbol.

        A `Rule` of another grammar keeps its operators, patterns and marks, and so does its whole
        `rhs`. That grammar's directives, such as precedence and text to skip, are left behind.
        """
        given = list(rules)
        lost: list[str] = []
        grammar = cls.__new__(cls)
        grammar._native = build([_native_rule(rule, lost) for rule in given], start)
        grammar._remake = partial(cls.from_rules, given, start)
        warn(list(dict.fromkeys(lost)) + grammar.warnings)
        return grammar

    @classmethod
    def learn(
        cls,
        trees: Trees,
        *,
        tuned: bool = False,
        strip: bool = False,
        parents: bool = False,
        siblings: int | None = None,
        latent: bool = False,
        rare: int | None = None,
        smooth: bool = False,
        limits: Limits | None = None,
    ) -> Grammar:
        """The weighted grammar of a treebank; by default with the plain relative frequencies.

        Its shaped trees have the treebank's own labels, whatever the options.

        Args:
            trees: Trees in Penn's brackets: a text, a `Path` to a file or a folder, or several of
                those. NLTK's trees will do too.
            tuned: What parses best: all the options below, with 1 for the two numbers.
            strip: Whether to leave out function tags and traces.
            parents: Whether to tell each label apart by that of its parent.
            siblings: Cuts long rules into steps that remember so many children.
            latent: Whether to split each frequent nonterminal in two, by what the trees show.
            rare: Pools the words seen at most so often into classes, which take unknown words.
            smooth: Whether words get tags that they were not seen with, and any sentence a tree.
        """
        switches = {"tuned": tuned, "strip": strip, "parents": parents, "latent": latent}
        options = switches | {"siblings": siblings, "rare": rare, "smooth": smooth}
        # A pickle then holds the text, which no later way of learning can change.
        return cls(treebank(trees, limits).learn(options, limits), notation="cfg", limits=limits)

    def with_weights(self, weights: Iterable[float]) -> Grammar:
        """The same grammar with one new weight for each of its `rules`, in their order."""
        return around(reweighted(self._native, [float(weight) for weight in weights]))

    def convert(self, form: Form, *, limits: Limits | None = None) -> Grammar:
        """The grammar in a normal form. Each sentence keeps its total weight."""
        result = around(converted(self._native, form, limits))
        warn(result.warnings)
        return result

    def convert_in_steps(
        self, form: Form, *, limits: Limits | None = None
    ) -> list[tuple[Form, Grammar]]:
        """The grammar after each step of `convert`, with the form that the step reaches."""
        steps = [(step, around(native)) for step, native in _steps(self._native, form, limits)]
        warn(steps[-1][1].warnings)
        return steps

    def analyze_ll1(self, *, limits: Limits | None = None) -> LL1:
        """The FIRST and FOLLOW sets, and the clashes that keep the grammar from being LL(1).

        The next token must also decide each group, option and repeat. Precedence is ignored.
        """
        return self._native.analyze_ll1(limits)

    def latex(self) -> str:
        """The rules as LaTeX that needs no package."""
        return self._native.latex()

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
    def out_of_reach(self) -> list[str]:
        """The nonterminals to which the start symbol does not lead, the likeliest start first.

        Neither a parse nor a search for ambiguity looks at their rules.
        """
        return self._native.out_of_reach()

    @property
    def warnings(self) -> list[str]:
        """What is legal but probably not meant. A `GrammarWarning` has shown the first few."""
        return self._native.warnings()

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        return f"<Grammar for {self.start}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # Only its own constructor knows what else a subclass needs.
        if type(self) is not Grammar:
            return self._remake, ()
        return around, (self._native,)


def _native_rule(rule: PlainRule | Rule, warnings: list[str]) -> NativeRule:
    if isinstance(rule, Rule):
        weight = None if rule.weight == 1 else rule.weight
        return rule.lhs, right_side(rule.rhs, warnings), weight, rule.name
    lhs, rhs, *weights = rule
    if isinstance(rhs, str):
        raise TypeError(f"the right side of a rule is a list of symbols, not {rhs!r}")
    return lhs, right_side(list(rhs), warnings), weights[0] if weights else None, None


def treebank(trees: Trees, limits: Limits | None) -> _native.Treebank:
    """Read the trees of a text, a file or a folder, or of several."""
    bank = _native.Treebank()
    is_one = isinstance(trees, str | os.PathLike) or hasattr(trees, "label")
    sources: Any = [trees] if is_one else trees
    for source in sources:
        if isinstance(source, os.PathLike):
            _add_files(bank, Path(source), limits)
            continue
        try:
            bank.add(str(source), limits)
        except GrammarError as error:
            if isinstance(source, str) and os.path.exists(source):
                error.hints.append("to read a file, give a pathlib.Path")
            raise
    return bank


def _add_files(bank: _native.Treebank, path: Path, limits: Limits | None) -> None:
    is_folder = path.is_dir()
    files = sorted(it for it in path.rglob("[!.]*") if it.is_file()) if is_folder else [path]
    for file in files:
        # A treebank's folder often has such a file, and its prose can have brackets.
        if is_folder and file.stem.lower() in ("readme", "license", "licence"):
            continue
        try:
            bank.add(_native.decode(file.read_bytes()), limits)
        except GrammarError as error:
            error.file = str(file)
            if not is_folder or error.line is not None:
                raise
            warn([str(error)])


def _steps(
    grammar: _native.Grammar, form: Form, limits: Limits | None
) -> list[tuple[Form, _native.Grammar]]:
    steps = grammar.convert_in_steps(form, limits)
    for index, (_, native) in enumerate(steps):
        remember(native, partial(after_step, form=form, limits=limits, index=index), grammar)
    return steps


# Pickles call the functions below, so their names and arguments must stay.


def around(native: _native.Grammar) -> Grammar:
    """The `Grammar` for one that has been read."""
    grammar = Grammar.__new__(Grammar)
    grammar._native = native
    return grammar


def read(text: str, imports: Imports, loaded: dict[str, str], **options: Any) -> _native.Grammar:
    """Read a grammar, and put the files that it imports into `loaded`."""

    def load(name: str) -> str | None:
        try:
            loaded[name] = imports(name) if callable(imports) else imports[name]
        except (KeyError, FileNotFoundError):
            return None
        return loaded[name]

    filename = options["filename"]
    lark = _lark_settings(options) if "lark" in options else None
    try:
        native = _native.Grammar.read(
            text,
            load,
            options["limits"],
            extension=os.path.splitext(filename or "")[1],
            notation=options["notation"],
            split=options["split"],
            lark=lark,
        )
        native = native.adjusted(
            options["start"], options["ignore_case"], options["reserved"], options["precedence"]
        )
    except GrammarError as error:
        folder = os.path.dirname(filename or "")
        error.file = os.path.join(folder, error.file) if error.file else filename
        if filename is None and "\n" not in text and os.path.isfile(text):
            error.hints.append("to read a file, use Grammar.from_file")
        raise
    return remember(native, partial(read, text, loaded, {}, **options))


def _lark_settings(options: dict[str, Any]) -> LarkSettings:
    for name, choices in ("lark", get_args(LarkParser)), ("lark_lexer", get_args(LarkLexer)):
        if options[name] not in (None, *choices):
            raise ValueError(f"{name} is one of {choices}, not {options[name]!r}")
    lexer = options["lark_lexer"] or "auto"
    return LarkSettings(options["lark"] == "lalr", lexer, options["indent"])


def build(rules: list[NativeRule], start: str | None) -> _native.Grammar:
    """Make a grammar of rules."""
    return remember(_native.Grammar.build(rules).adjusted(start), partial(build, rules, start))


def reweighted(grammar: _native.Grammar, weights: list[float]) -> _native.Grammar:
    """Give the rules of a grammar other weights."""
    return remember(grammar.with_weights(weights), partial(reweighted, weights=weights), grammar)


def converted(grammar: _native.Grammar, form: Form, limits: Limits | None) -> _native.Grammar:
    """Convert a grammar to a normal form."""
    recipe = partial(converted, form=form, limits=limits)
    return remember(grammar.convert(form, limits), recipe, grammar)


def after_step(
    grammar: _native.Grammar, form: Form, limits: Limits | None, index: int
) -> _native.Grammar:
    """Convert a grammar as far as one step on the way to a normal form."""
    return _steps(grammar, form, limits)[index][1]
