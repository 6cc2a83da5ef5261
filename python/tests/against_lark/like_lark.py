"""Holding the stand-in against Lark itself."""

import lark

from cyk_forest.lark import Lark

PLACES = ("start_pos", "end_pos", "line", "column", "end_line", "end_column")

PROGRAM = r"""
start: _statement*
_statement: (let | call | block) ";"
let: "let" NAME [":" NAME] ["mut"] "=" sum _NOTE?
!block: "{" _statement* "}"
call: NAME "(" [list{sum, ","}] ")" -> invoke
list{item, comma}: item (comma item)*
?sum: atom | sum "+" atom -> add | sum /--|\*\*/ atom
?atom: NUMBER | NAME | STRING | "(" sum ")" | "<" nothing ">" | "?" [NUMBER]
nothing:
_NOTE: /@[^;]*/
STRING: /"[^"]*"/
%import common (NUMBER, WS, CNAME, CPP_COMMENT)
NAME: CNAME
%ignore WS
%ignore CPP_COMMENT
"""
PROGRAMS = [
    "",
    "let x = (1) + ((2 -- y));",
    'let x: t mut = "é\n🦊\n" @ note\n; // rest\r\n{ f(); g((1), <>, ?, (a + b)); };\n',
    "let x = (?) ** (<>);",
    "let x = 1 +",
    "let x = 1;\n let é",
    "let x = 1 2 $",
    "f(1) ; $",
    'f("http://x" 1, 2);\nf();',
    'f("http://x" 1',
]


def details(node):
    """All that a program can see of a result."""
    if isinstance(node, lark.Tree):
        return type(node), repr(node.data), vars(node.meta), [details(it) for it in node.children]
    if isinstance(node, lark.Token):
        return type(node), node.type, str(node), node.value, [getattr(node, it) for it in PLACES]
    return node


def outcome(parser, text, **arguments):
    try:
        return details(parser.parse(text, **arguments))
    except lark.UnexpectedInput as error:
        expected = set(getattr(error, "allowed", None) or getattr(error, "expected", ()))
        place = error.pos_in_stream, error.line, error.column, error.get_context(text)
        return type(error), place, expected, details(getattr(error, "token", None))


def assert_same(grammar, texts, **options):
    ours, theirs = Lark(grammar, **options), lark.Lark(grammar, **options)
    for text in texts:
        assert outcome(ours, text) == outcome(theirs, text), text
