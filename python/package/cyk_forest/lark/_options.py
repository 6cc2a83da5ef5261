"""What Lark's options mean for the engine, and which of them only Lark itself can follow."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from lark.exceptions import ConfigurationError, assert_config
from lark.indenter import Indenter
from lark.lark import LarkOptions

from .._grammar import LarkSettings

FLAGS = {re.ASCII: "a", re.I: "i", re.M: "m", re.S: "s", re.UNICODE: "u", re.VERBOSE: "x"}
LEXERS = {
    "earley": ("dynamic", "basic", "dynamic_complete"),
    "lalr": ("contextual", "basic"),
    "cyk": ("basic",),
}
"""By parser, with the usual one first."""
PRIORITY_FACTORS = {"normal": 1, "invert": -1, None: 0}
INDENTER_METHODS = ("handle_NL", "_process", "process", "always_accept")


def checked(given: dict[str, Any]) -> LarkOptions:
    """The options with their defaults, and with what `auto` means."""
    options = LarkOptions(given | {"import_paths": given.get("import_paths") or []})
    if options.parser is None:
        return options
    if options.lexer == "auto":
        needs_tokens = options.parser == "earley" and options.postlex is not None
        options.lexer = "basic" if needs_tokens else LEXERS[options.parser][0]  # type: ignore[assignment]
    if not isinstance(options.lexer, type):
        assert_config(options.lexer, LEXERS[options.parser], "lexer=%r is not one of %s")
    if is_dynamic(options) and options.postlex is not None:
        raise ConfigurationError("a postlex needs the basic or the contextual lexer")
    if options.parser == "lalr" and options.ambiguity != "auto":
        raise ConfigurationError("LALR has no ambiguity to handle; call `forest(text)` to see it")
    if options.parser == "earley" and options.ambiguity == "auto":
        options.ambiguity = "resolve"
    if options.priority == "auto":
        options.priority = "normal"
    assert_config(options.priority, list(PRIORITY_FACTORS), "priority=%r is not one of %s")
    ambiguities = ("auto", "resolve", "explicit", "forest")
    assert_config(options.ambiguity, ambiguities, "ambiguity=%r is not one of %s")
    positions = options.propagate_positions
    if not (isinstance(positions, bool) or callable(positions)):
        raise ConfigurationError(f"propagate_positions is a bool or a function, not {positions!r}")
    if options.cache and options.parser != "lalr":
        raise ConfigurationError("cache is only for parser='lalr'")
    return options


def is_dynamic(options: LarkOptions) -> bool:
    return options.lexer in ("dynamic", "dynamic_complete")


def needs_larks_patterns(options: LarkOptions) -> bool:
    """Whether the terminals must be matched by Python's own `re` or `regex`."""
    has_other_flags = int(options.g_regex_flags) & ~sum(map(int, FLAGS))
    return bool(options.regex or options.use_bytes or options.edit_terminals or has_other_flags)


def needs_larks_parser(options: LarkOptions) -> bool:
    """Whether all of the work is handed to Lark."""
    if options.parser is None or options.ambiguity == "forest" or options._plugins:
        return True
    return is_dynamic(options) and (needs_larks_patterns(options) or bool(options.lexer_callbacks))


def is_plain_indenter(postlex: Any) -> bool:
    """Whether a post-lexer does just what Lark's `Indenter` does."""
    return isinstance(postlex, Indenter) and all(
        getattr(type(postlex), name) is getattr(Indenter, name) and name not in vars(postlex)
        for name in INDENTER_METHODS
    )


def has_other_tokens(options: LarkOptions) -> bool:
    """Whether anything but the engine's own lexer has a say in what the tokens are."""
    has_postlex = options.postlex is not None and not is_plain_indenter(options.postlex)
    has_own_lexer = isinstance(options.lexer, type) or needs_larks_patterns(options)
    return has_postlex or has_own_lexer or bool(options.lexer_callbacks)


def chosen_start(options: LarkOptions, start: str | None) -> str:
    """The start rule, which need not be named if there is only one."""
    starts = options.start
    if start is None and len(starts) == 1:
        return starts[0]
    if start is None or start not in starts:
        raise ConfigurationError(f"start must be one of {starts}, not {start!r}")
    return start


def settings_for(options: LarkOptions) -> LarkSettings:
    """How the grammar is to be read."""
    postlex: Any = options.postlex
    settings = LarkSettings(
        lalr=options.parser == "lalr",
        lexer=options.lexer if isinstance(options.lexer, str) else "basic",
        keep_all_tokens=options.keep_all_tokens,
        flags="".join(letter for flag, letter in FLAGS.items() if options.g_regex_flags & flag),
        starts=tuple(map(str, options.start)),
        always_accepted=tuple(postlex.always_accept) if postlex else (),
        priority_factor=PRIORITY_FACTORS[options.priority],
    )
    if not is_plain_indenter(postlex):
        return settings
    return replace(
        settings,
        indent=(postlex.NL_type, postlex.INDENT_type, postlex.DEDENT_type),
        indenter=(list(postlex.OPEN_PAREN_types), list(postlex.CLOSE_PAREN_types), postlex.tab_len),
    )
