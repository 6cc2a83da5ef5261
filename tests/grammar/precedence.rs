//! Precedence declarations, against a plain LALR(1) parser.

use cyk_forest::{Limit, Limits, ParseError, Parser};
use proptest::prelude::*;

use crate::lalr::{Tables, declared_grammars};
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

/// Every string of `a`, `b` and `c` up to a length, the shortest first.
fn strings(most: usize) -> Vec<String> {
    let longer = |all: &Vec<String>| {
        Some(all.iter().flat_map(|start| ["a", "b", "c"].map(|end| start.clone() + end)).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(most + 1).flatten().collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_forest_has_the_trees_that_lalr_tables_allow(declared in declared_grammars()) {
        let (grammar, tables) = (read(&declared.text()), Tables::new(&declared));
        let filtered = Parser::new(&grammar).unwrap();
        let unfiltered = Parser::new(&grammar.without_precedence()).unwrap();
        for word in strings(5) {
            let Ok(all) = unfiltered.parse(&word) else {
                prop_assert!(filtered.parse(&word).is_err());
                continue;
            };
            if all.count()?.finite().is_some_and(|count| *count < 100u32.into()) {
                let allowed = all.trees().map(Result::unwrap).filter(|tree| tables.allow(tree, &word));
                let mut expected = Vec::from_iter(allowed.map(|tree| tree.to_string()));
                let forest = filtered.parse(&word);
                let trees = forest.iter().flat_map(|forest| forest.trees());
                let mut found = Vec::from_iter(trees.map(|tree| tree.unwrap().to_string()));
                expected.sort();
                found.sort();
                prop_assert_eq!(found, expected, "{} in\n{}", word, declared.text());
            }
        }
    }

    #[test]
    fn the_verdicts_on_conflicts_agree_with_brute_force(declared in declared_grammars()) {
        // Many empty rules can keep a search busy until its memory is full.
        let limits = Limits::default().with(Limit::Memory, 2 << 20);
        let parser = Parser::new(&read(&declared.text())).unwrap().with_limits(limits);
        let is_ambiguous = |word: &String| parser.parse(word).is_ok_and(|f| f.is_ambiguous());
        let shortest = strings(5).into_iter().find(is_ambiguous).map(|word| word.len());
        let mut search = parser.search_ambiguity().max_length(5).by_conflict();
        let lengths: Vec<_> = search.by_ref().map(|found| found.unwrap().tokens().len()).collect();
        if let Some(shortest) = shortest {
            prop_assert!(!search.is_proved() && search.checked_length() < Some(shortest));
        }
        if parser.grammar().rules().all(|rule| rule.rhs().next().is_some()) {
            prop_assert_eq!(lengths.into_iter().min(), shortest, "{}", declared.text());
        }
    }
}

#[test]
fn a_declaration_counts_only_in_the_states_that_have_a_conflict() {
    let grammar = "%left '(' 'k'\nS -> Id | 'k' '(' ')' | 't' D\nD -> Id '(' ')'\nId -> 'k'";
    assert_eq!(parses(grammar, "k()"), ["(k())"]);
    assert_eq!(parses(grammar, "tk()"), ["(t(k()))"]);
}

#[test]
fn operands_side_by_side_can_be_ordered() {
    assert_eq!(parses("%left 'n'\nE -> E E %prec 'n' | 'n'", "nnnn"), ["(((nn)n)n)"]);
}

#[test]
fn a_table_and_a_search_read_each_stretch_as_a_whole_text() {
    let parser = Parser::new(&read("%nonassoc '<'\nE -> E '<' E | 'n'")).unwrap();
    let table = parser.table("n<n<n").unwrap();
    let spans = Vec::from_iter(table.cells().map(|cell| cell.span()));
    assert_eq!(spans, [0..1, 0..3, 2..3, 2..5, 4..5]);
    let stretches = Vec::from_iter(parser.find("n<n<n").unwrap().map(|forest| forest.span()));
    assert_eq!(stretches, [0..1, 0..3, 2..3, 2..5, 4..5]);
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
fn an_operator_inside_a_repeat_is_shifted_like_any_other() {
    let list = "%left ','\n%left '+'\nE -> E '+' E | '[' E (',' E)* ']' | 'n'";
    assert_eq!(parses(list, "[n+n+n,n]+n"), ["(([((n+n)+n),n])+n)"]);
    let chain = "%nonassoc '<'\n%left '+'\nE -> E '+' E | E ('<' T)+ %prec '<' | 'n'\nT -> 'n'";
    assert_eq!(parses(chain, "n+n<n"), ["((n+n)<n)"]);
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
