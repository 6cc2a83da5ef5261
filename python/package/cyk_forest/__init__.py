"""Parse with any context-free grammar and keep every parse.

>>> forest = Parser("E -> E '+' E | 'n'").parse("n + n + n")
>>> forest.count()
2
>>> print(forest.tree().children[1])
+

A `Parser` compiles a `Grammar`, and gives the `Forest` of a sentence, from which you take a `Tree`.
`cyk_forest.nltk` and `cyk_forest.lark` stand in for the parsers of those libraries.
"""

from ._errors import Error, GrammarError, GrammarWarning, LimitError, Rejection
from ._grammar import Grammar
from ._lattice import Lattice
from ._limits import Limits
from ._native import (
    VERSION,
    Candidate,
    Cause,
    Coverage,
    Forest,
    Mark,
    Progress,
    Search,
    Sentences,
    Tree,
)
from ._parser import Parser
from ._records import (
    LL1,
    Alternative,
    Clash,
    Comparison,
    CountDifference,
    Evaluation,
    Expected,
    Finding,
    Part,
    Rule,
    Surprisal,
    Terminal,
    Training,
    Witness,
)
from ._repair import Edit, Repair

__version__ = VERSION

__all__ = [
    "LL1",
    "Alternative",
    "Candidate",
    "Cause",
    "Clash",
    "Comparison",
    "CountDifference",
    "Coverage",
    "Edit",
    "Error",
    "Evaluation",
    "Expected",
    "Finding",
    "Forest",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "Lattice",
    "LimitError",
    "Limits",
    "Mark",
    "Parser",
    "Part",
    "Progress",
    "Rejection",
    "Repair",
    "Rule",
    "Search",
    "Sentences",
    "Surprisal",
    "Terminal",
    "Training",
    "Tree",
    "Witness",
]

# Tracebacks and pickles then name each class where it will stay, and not by a private module.
for _name in __all__:
    if globals()[_name].__module__ != __name__:
        globals()[_name].__module__ = __name__
