"""A stand-in for Lark.

Write `from cyk_forest.lark import Lark` in place of `from lark import Lark`. It returns Lark's
trees and tokens, and raises its errors. The other names here are Lark's own, so that a longer
import needs no other change.
"""

from lark import (
    Discard,
    GrammarError,
    LarkError,
    LexError,
    ParseError,
    ParseTree,
    Token,
    Transformer,
    Transformer_NonRecursive,
    Tree,
    UnexpectedCharacters,
    UnexpectedEOF,
    UnexpectedInput,
    UnexpectedToken,
    Visitor,
    logger,
    v_args,
)

from ._lark import Lark, install

__all__ = [
    "Discard",
    "GrammarError",
    "Lark",
    "LarkError",
    "LexError",
    "ParseError",
    "ParseTree",
    "Token",
    "Transformer",
    "Transformer_NonRecursive",
    "Tree",
    "UnexpectedCharacters",
    "UnexpectedEOF",
    "UnexpectedInput",
    "UnexpectedToken",
    "Visitor",
    "install",
    "logger",
    "v_args",
]

# Pickles then name the class where it will stay.
Lark.__module__ = __name__
