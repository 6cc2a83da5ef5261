"""Which of Lark's options have their effect here. Any other is refused."""

from __future__ import annotations

import re
import warnings
from typing import Any

import lark
from lark.exceptions import ConfigurationError
from lark.lark import LarkOptions

ANY_VALUE = {
    "debug",
    "g_regex_flags",
    "import_paths",
    "keep_all_tokens",
    "maybe_placeholders",
    # This only lets Lark's result vary from run to run.
    "ordered_sets",
    "propagate_positions",
    "source_path",
    "start",
}
SOME_VALUES: dict[str, tuple[Any, ...]] = {
    "ambiguity": ("auto", "resolve", "explicit"),
    "lexer": ("auto", "dynamic", "basic"),
    "parser": ("earley",),
    "priority": ("auto", "normal"),
    "tree_class": (None, lark.Tree),
}
HINTS = {
    "ambiguity": "for the forest, call `forest(text)`",
    "parser": 'leave it out, and add `lexer="basic"` if keywords must not be names',
    "transformer": "call its `transform` on the tree",
}
FLAGS = {re.ASCII: "a", re.I: "i", re.M: "m", re.S: "s", re.UNICODE: "u", re.VERBOSE: "x"}


def checked(given: dict[str, Any]) -> LarkOptions:
    """The options with their defaults, and with what `auto` means for Earley."""
    for name, value in given.items():
        if name in ANY_VALUE or name not in LarkOptions._defaults:
            continue
        # The default of every option that is not listed is false or empty.
        is_supported = value in SOME_VALUES[name] if name in SOME_VALUES else not value
        if not is_supported:
            hint = f"; {HINTS[name]}" if name in HINTS else ""
            raise ConfigurationError(f"cyk_forest.lark does not support {name}={value!r}{hint}")
    options = LarkOptions(given)
    for name, meaning in {"lexer": "dynamic", "ambiguity": "resolve", "priority": "normal"}.items():
        if getattr(options, name) == "auto":
            setattr(options, name, meaning)
    positions = options.propagate_positions
    if not (isinstance(positions, bool) or callable(positions)):
        raise ConfigurationError(f"propagate_positions is a bool or a function, not {positions!r}")
    if options.debug:
        warnings.warn("`debug` draws nothing here; look at `forest(text)`", stacklevel=3)
    return options


def flag_letters(flags: int) -> str:
    """`g_regex_flags` as the letters that a pattern has for them."""
    if int(flags) & ~sum(map(int, FLAGS)):
        raise ConfigurationError(f"cyk_forest.lark does not support g_regex_flags={flags!r}")
    return "".join(letter for flag, letter in FLAGS.items() if flags & flag)
