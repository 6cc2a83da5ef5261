"""`parser="lalr"`.

A text that no callback has a say in is parsed in one native pass. Otherwise, and for an error, it
goes token by token through Lark's own classes for a parser at work, since programs use those. The
lexer, the table and its steps are native there too.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Any

from lark import Token, Transformer, Tree, UnexpectedInput, UnexpectedToken
from lark.grammar import NonTerminal, Rule, RuleOptions, Terminal
from lark.lark import LarkOptions
from lark.parse_tree_builder import ParseTreeBuilder
from lark.parsers.lalr_analysis import IntParseTable, Reduce, Shift
from lark.parsers.lalr_interactive_parser import InteractiveParser
from lark.parsers.lalr_parser import LALR_Parser, _Parser
from lark.parsers.lalr_parser_state import ParseConf, ParserState
from lark.utils import TextSlice

from .._native import LarkMachine
from ._frontend import Frontend
from ._lexers import new_lexer
from ._options import chosen_start, has_other_tokens
from ._original import Original


def _rule(facts: Any, order: int) -> Rule:
    name, data, is_alias, collapses, entries = facts
    expansion = [
        Terminal(symbol, is_dropped) if is_terminal else NonTerminal(symbol)
        for symbol, is_terminal, is_dropped in entries
        if symbol is not None
    ]
    nulls = tuple(symbol is None for symbol, _, _ in entries)
    is_named_so = data == name and not is_alias
    settings = RuleOptions(
        expand1=collapses,
        template_source=None if is_named_so or is_alias else data,
        empty_indices=nulls if any(nulls) else (),
    )
    origin = NonTerminal(data if is_named_so else name)
    return Rule(origin, expansion, order, data if is_alias else None, settings)


class _Table(IntParseTable):
    """Lark's view of the native table, with the callbacks that make the values."""

    def __init__(self, machine: LarkMachine, options: LarkOptions) -> None:
        rules = [_rule(facts, order) for order, facts in enumerate(machine.rules())]
        states = {
            state: {
                name: (Shift, number) if is_shift else (Reduce, rules[number])
                for name, is_shift, number in actions
            }
            for state, actions in enumerate(machine.actions())
        }
        around = {start: machine.start(number) for number, start in enumerate(options.start)}
        first_states = {start: before for start, (before, _) in around.items()}
        last_states = {start: after for start, (_, after) in around.items()}
        super().__init__(states, first_states, last_states)  # type: ignore[no-untyped-call]
        self.machine = machine
        self.callbacks, self.by_rule = _callbacks(rules, options)
        for name in machine.ranked_names():
            if (callback := getattr(options.transformer, name, None)) is not None:
                self.callbacks[name] = callback


def _callbacks(rules: list[Rule], options: LarkOptions) -> tuple[dict[Any, Any], list[Any]]:
    """Lark's callback for each rule, and the same as the native steps take them."""
    tree_class, positions = options.tree_class or Tree, options.propagate_positions
    transformer = options.transformer
    builder = ParseTreeBuilder(rules, tree_class, positions, False, options.maybe_placeholders)
    whole = builder.create_callback(transformer)
    if positions is not False:
        return whole, [whole[rule] for rule in rules]
    # The native steps shape the children, and make the trees that the transformer does not.
    builder.rule_builders = [(rule, []) for rule in rules]
    bare = builder.create_callback(transformer)
    default = getattr(transformer, "__default__", None)
    is_usual = getattr(default, "__func__", None) is Transformer.__default__ and tree_class is Tree

    def own_callback(rule: Rule) -> Any:
        name = rule.alias or rule.options.template_source or rule.origin.name
        makes_tree = (default is None or is_usual) and not hasattr(transformer, name)
        return None if makes_tree else bare[rule]

    return whole, [own_callback(rule) for rule in rules]


class _State(ParserState[int]):
    __slots__ = ()

    def feed_token(self, token: Token, is_end: bool = False) -> Any:
        self.feed_all((token,), self.parse_conf.end_state if is_end else None)
        return self.value_stack[-1] if is_end else None

    def feed_all(self, tokens: Iterable[Token], end_state: int | None = None) -> Any:
        """Returns the last of the tokens."""
        table: Any = self.parse_conf.parse_table
        token, is_taken = table.machine.feed(self, tokens, end_state)
        if not is_taken:
            expected = {name for name in table.states[self.position] if name.isupper()}
            raise UnexpectedToken(token, expected, state=self)
        return token


class _Loop(_Parser):
    def parse(
        self,
        lexer: Any,
        start: str,
        value_stack: Any = None,
        state_stack: Any = None,
        start_interactive: bool = False,
    ) -> Any:
        conf = ParseConf(self.parse_table, self.callbacks, start)
        state = _State(conf, lexer, state_stack, value_stack)
        if start_interactive:
            return InteractiveParser(self, state, lexer)
        return self.parse_from_state(state)

    def parse_from_state(self, state: Any, last_token: Token | None = None) -> Any:
        try:
            token = state.feed_all(state.lexer.lex(state))
            token = last_token if token is None else token
            end = Token.new_borrow_pos("$END", "", token) if token else Token("$END", "", 0, 1, 1)
            return state.feed_token(end, is_end=True)
        except UnexpectedInput as error:
            error.interactive_parser = InteractiveParser(self, state, state.lexer)
            raise


class _Stepwise(LALR_Parser):
    def __init__(self, table: _Table) -> None:
        self._parse_table = table  # type: ignore[assignment]
        self.parser = _Loop(table, table.callbacks)


class Lalr(Frontend):
    def __init__(self, options: LarkOptions, machine: LarkMachine, original: Original) -> None:
        super().__init__(options, original)
        self._machine = machine
        self._is_one_pass = options.transformer is None and not has_other_tokens(options)
        self._start_numbers: dict[str | None, int] = {
            start: number for number, start in enumerate(options.start)
        }
        if len(options.start) == 1:
            self._start_numbers[None] = 0
        self.lexer = new_lexer(options, machine, original, self._symbols_by_state)
        if options.transformer is not None:
            # A transformer that does not fit is refused at once.
            self.parser = _Stepwise(self._table)

    @cached_property
    def _table(self) -> _Table:
        return _Table(self._machine, self.options)

    @cached_property
    def parser(self) -> _Stepwise:
        return _Stepwise(self._table)

    def _symbols_by_state(self) -> dict[int, Collection[str]]:
        return {state: list(actions) for state, actions in self._table.states.items()}

    def parse(self, text: Any, start: str | None = None, on_error: Any = None) -> Any:
        if self._is_one_pass:
            number = self._start_numbers.get(start)
            try:
                if (
                    number is not None
                    and (tree := self._in_one_pass(text, number)) is not NotImplemented
                ):
                    return tree
            except UnicodeEncodeError:
                pass
        start = chosen_start(self.options, start)
        tokens = self.lexer_thread(text)
        return self.parser.parse(tokens, start, on_error)  # type: ignore[no-untyped-call]

    def _in_one_pass(self, text: Any, start_number: int) -> Any:
        if isinstance(text, str):
            return self._machine.parse(text, 0, len(text), start_number)
        if isinstance(text, TextSlice) and isinstance(text.text, str):
            return self._machine.parse(text.text, text.start, text.end, start_number)
        return NotImplemented

    def parse_interactive(self, text: Any = None, start: str | None = None) -> Any:
        return self.parser.parse_interactive(
            self.lexer_thread(text), chosen_start(self.options, start)
        )

    def tokens(self, text: Any, start: str) -> list[Token]:
        """Those that the parser takes, without a call to the transformer."""
        conf = ParseConf(self._table, {}, start)
        thread = self.lexer_thread(text)
        return InteractiveParser(self.parser.parser, _State(conf, thread), thread).exhaust_lexer()
