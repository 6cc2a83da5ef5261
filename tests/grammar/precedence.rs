//! Precedence declarations, against a shift-reduce parser that chooses as Bison does.

use std::cmp::Ordering;

use cyk_forest::grammar::GrammarErrorKind;
use cyk_forest::{Grammar, Limits, ParseError, Parser};
use proptest::prelude::*;

use crate::model::any_models;
use crate::support::{on_small_stack, read, seeded};

/// Each tree, with brackets round each node that has several children. Sorted.
fn groupings(parser: &Parser, text: &str) -> Vec<String> {
    let forest = match parser.parse(text) {
        Err(ParseError::Rejected(_)) => return Vec::new(),
        parsed => parsed.unwrap(),
    };
    let grouped = |tree: Result<cyk_forest::Tree, _>| {
        tree.unwrap().fold(|node, children: Vec<String>| match children.len() {
            0 => node.text().to_owned(),
            1 => children.concat(),
            _ => format!("({})", children.concat()),
        })
    };
    let mut trees: Vec<String> = forest.trees().map(grouped).collect();
    trees.sort();
    trees
}

fn parses(grammar: &str, text: &str) -> Vec<String> {
    groupings(&Parser::new(&read(grammar)).unwrap(), text)
}

const OPERATORS: [char; 9] = ['+', '-', '*', '~', '!', '?', ':', 't', 'e'];

/// Unary minus has the precedence of `~`.
const RULES: [&str; 11] =
    ["n", "[E]", "E+E", "E-E", "E*E", "-E", "~E", "E!", "E?E:E", "iEtE", "iEtEeE"];

/// A level for each operator, and a directive for each level.
#[derive(Clone, Debug)]
struct Table {
    levels: Vec<usize>,
    directives: Vec<&'static str>,
}

impl Table {
    fn level(&self, operator: char) -> usize {
        self.levels[OPERATORS.iter().position(|&other| other == operator).unwrap()]
    }

    /// With `is_indirect`, each rule belongs to a nonterminal of its own below `E`.
    fn grammar(&self, is_indirect: bool) -> Grammar {
        let mut text = String::from("%start E\n");
        for (level, directive) in self.directives.iter().enumerate() {
            let operators = OPERATORS.iter().filter(|&&operator| self.level(operator) == level);
            let quoted: String = operators.map(|operator| format!(" '{operator}'")).collect();
            if !quoted.is_empty() {
                text += &format!("%{directive}{quoted}\n");
            }
        }
        for (number, &rule) in RULES.iter().enumerate() {
            let symbol = |c| if c == 'E' { " E".to_owned() } else { format!(" '{c}'") };
            let rhs: String = rule.chars().map(symbol).collect();
            let via = if is_indirect { format!(" R{number}\nR{number} ->") } else { String::new() };
            text += &format!("E ->{via}{rhs}{}\n", if rule == "-E" { " %prec '~'" } else { "" });
        }
        read(&text)
    }

    /// `Greater` to reduce a finished rule before `next`, `Less` to shift, `Equal` to reject.
    fn choice(&self, rule: &str, next: char) -> Ordering {
        let competes = "+-*!?".contains(next) || (rule, next) == ("iEtE", 'e');
        let Some(before) = rule.strip_suffix('E').filter(|_| competes) else {
            return Ordering::Greater;
        };
        let level = self.level(if rule == "-E" { '~' } else { before.chars().last().unwrap() });
        level.cmp(&self.level(next)).then(match self.directives[level] {
            "left" => Ordering::Greater,
            "right" => Ordering::Less,
            _ => Ordering::Equal,
        })
    }

    fn parse(&self, text: &str) -> Option<String> {
        let (mut symbols, mut trees) = (String::new(), Vec::<String>::new());
        for next in text.chars().chain(['$']) {
            let finished = |symbols: &str| {
                RULES.into_iter().filter(|rule| symbols.ends_with(rule)).max_by_key(|r| r.len())
            };
            while let Some(rule) = finished(&symbols) {
                match self.choice(rule, next) {
                    Ordering::Equal => return None,
                    Ordering::Less => break,
                    Ordering::Greater => {}
                }
                let children = trees.split_off(trees.len() - rule.len()).concat();
                trees.push(if rule == "n" { children } else { format!("({children})") });
                symbols.replace_range(symbols.len() - rule.len().., "E");
            }
            symbols.push(next);
            trees.push(next.to_string());
        }
        (symbols == "E$").then(|| trees.swap_remove(0))
    }
}

fn tables() -> impl Strategy<Value = Table> {
    let directive = prop::sample::select(&["left", "left", "right", "right", "nonassoc"][..]);
    (prop::collection::vec(0..6usize, OPERATORS.len()), prop::collection::vec(directive, 6))
        .prop_map(|(levels, directives)| Table { levels, directives })
}

fn expressions() -> impl Strategy<Value = String> {
    Just("n".to_owned()).prop_recursive(4, 12, 2, |inner| {
        let operands = prop::collection::vec(inner, 3);
        (prop::sample::select(&RULES[1..]), operands).prop_map(|(rule, operands)| {
            operands.iter().fold(rule.to_owned(), |text, operand| text.replacen('E', operand, 1))
        })
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_one_tree_left_is_that_of_a_shift_reduce_parser(
        table in tables(),
        is_indirect: bool,
        texts in prop::collection::vec(expressions(), 20),
    ) {
        let parser = Parser::new(&table.grammar(is_indirect)).unwrap();
        for text in texts {
            prop_assert_eq!(groupings(&parser, &text), Vec::from_iter(table.parse(&text)), "{}", text);
        }
    }

    #[test]
    fn on_any_grammar_declarations_only_take_trees_away(
        model in any_models(),
        declarations in "%(left|right|nonassoc) 'a'(\n%(left|right|nonassoc))? 'b'",
        marks in prop::collection::vec("( %prec '[ab]')?", 10),
    ) {
        let rules = model.text(|at| marks[at].clone());
        let grammar = read(&format!("{declarations}\n{rules}"));
        let filtered = match Parser::new(&grammar) {
            Err(error) if error.kind() == GrammarErrorKind::Precedence => return Ok(()),
            parser => parser.unwrap(),
        };
        let unfiltered = Parser::new(&grammar.without_precedence()).unwrap();
        for word in model.language(4) {
            let all = unfiltered.parse(&word).unwrap();
            let is_few = all.count().unwrap().finite().is_some_and(|n| *n < 200u32.into());
            if is_few && let Ok(left) = filtered.parse(&word) {
                let mut trees: Vec<_> = all.trees().map(|tree| tree.unwrap().to_string()).collect();
                for tree in left.trees().map(|tree| tree.unwrap().to_string()) {
                    let at = trees.iter().position(|other| *other == tree);
                    prop_assert!(at.is_some(), "{tree} is new, or comes twice");
                    trees.swap_remove(at.unwrap());
                }
            }
        }
    }
}

#[test]
fn a_loose_prefix_or_postfix_operator_reaches_through_tighter_ones() {
    let grammar = "%left '~' '!'\n%left '+'\n%left '*'
                   E -> E '+' E | E '*' E | '~' E | E '!' | 'n'";
    assert_eq!(parses(grammar, "n*~n+n"), ["(n*(~(n+n)))"]);
    assert_eq!(parses(grammar, "n+n!*n"), ["(((n+n)!)*n)"]);
}

#[test]
fn ambiguity_that_is_not_spoken_of_stays() {
    let grammar = "%left '+'\n%precedence '*'\nE -> E '+' E | E '*' E | E '-' E | 'n'";
    assert_eq!(parses(grammar, "n*n*n"), ["((n*n)*n)", "(n*(n*n))"]);
    assert_eq!(parses(grammar, "n+n-n"), ["((n+n)-n)", "(n+(n-n))"]);
    assert_eq!(parses(grammar, "n+n*n"), ["(n+(n*n))"]);
}

#[test]
fn a_layered_grammar_loses_nothing_to_contrary_declarations() {
    let grammar = "%nonassoc '*'\n%right '+'
                   E -> E '+' T | T \n T -> T '*' 'n' | 'n' \n Unused -> E '*' 'x'";
    assert_eq!(parses(grammar, "n+n*n*n+n"), ["((n+((n*n)*n))+n)"]);
}

#[test]
fn an_optional_else_goes_to_the_nearest_if() {
    let declarations = "%nonassoc 'i'\n%nonassoc 'e'\n";
    let by_operator = format!("{declarations}S -> 's' | 'i' S ('e' S)?");
    let by_rule = format!("{declarations}S -> 's' | 'i' S Else \n Else -> %prec 'i' | 'e' S");
    assert_eq!(parses(&by_operator, "iises"), ["(i(ises))"]);
    assert_eq!(parses(&by_rule, "iises"), ["(i(is(es)))"]);
    assert_eq!(parses(&by_rule, "iiseses"), ["(i(is(es))(es))"]);
}

#[test]
fn an_operator_may_be_a_nonterminal() {
    let grammar = "%left '<' '>'\n%left '+'
                   E -> E Compare E %prec '<' | E '+' E | 'n' \n Compare -> '<' | '>' '='";
    assert_eq!(parses(grammar, "n+n<n>=n+n"), ["(((n+n)<n)(>=)(n+n))"]);
}

#[test]
fn operators_may_stand_in_groups() {
    let grammar = "%left '+' '-'\n%left '*'\n%left '['
                   E -> E ('+' | '-' | '*') E | E '[' (E (',' E)*)? ']' | E '+' E | 'n'";
    assert_eq!(parses(grammar, "n-n*n[n+n+n,n]+n"), ["((n-(n*(n[((n+n)+n),n])))+n)"]);
}

#[test]
fn trees_keep_their_own_rules_and_weights() {
    let grammar = read("%left '+'\nE -> E ('+' | '+' | '-') E [0.25] | E '+' E [0.25] | 'n' [0.5]");
    let tree = Parser::new(&grammar).unwrap().parse("n+n+n").unwrap().tree().unwrap();
    assert_eq!(tree.to_string(), "(E (E (E n) + (E n)) + (E n))");
    assert_eq!(tree.root().rule(), grammar.rules().next());
    assert!((tree.log_weight() - 0.5f64.powi(5).ln()).abs() < 1e-12);
}

#[test]
fn an_overlap_that_would_double_a_tree_is_an_error() {
    let error = Parser::new(&read("%left '+'\nE -> E '+' E | E ('+' E)+ | 'n'")).unwrap_err();
    assert_eq!(error.kind(), GrammarErrorKind::Precedence);
    assert_eq!(error.place().map(|place| place.line()), Some(2));
    assert_eq!(parses("%left '+'\nE -> E '+' E | 'a'* 'b' | 'b'+", "b+b+ab"), ["((b+b)+(ab))"]);
}

#[test]
fn infix_operators_need_one_copy_a_level() {
    let levels: String = (0..15).map(|at| format!("%left 'a{at}' 'b{at}'\n")).collect();
    let rules: String = (0..15).map(|at| format!(" | E 'a{at}' E | E 'b{at}' E")).collect();
    let plain = read(&format!("{levels}E -> 'n'{rules}"))
        .convert(cyk_forest::grammar::Form::Plain, &Limits::default())
        .unwrap();
    assert_eq!(plain.nonterminals().count(), 16);
}

#[test]
fn the_chart_of_a_long_expression_is_linear() {
    let grammar = read(
        "%left '+'\n%right '~'\n%left '*'\n%right '^'
         E -> E '+' E | E '*' E | E '^' E | '~' E | 'n'",
    );
    let parser = Parser::new(&grammar).unwrap();
    for piece in ["n+", "n^", "n*~n^n+"] {
        let bytes = |times| parser.parse(&(piece.repeat(times) + "n")).unwrap().chart_bytes();
        assert!(bytes(2_000) < 20 * bytes(200), "{piece}");
    }
}

#[test]
fn precedence_passes_down_a_long_chain_without_stack() {
    on_small_stack(|| {
        let chain: String = (0..20_000).map(|at| format!("A{at} -> A{}\n", at + 1)).collect();
        let grammar = format!("%right '+'\n{chain}A20000 -> A0 '+' A0 | 'n'");
        assert_eq!(parses(&grammar, "n+n+n"), ["(n+(n+n))"]);
    });
}
