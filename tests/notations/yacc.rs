//! What Bison, ocamlyacc and Menhir files have besides plain rules.

use cyk_forest::grammar::{GrammarErrorKind, WarningKind};
use cyk_forest::notation::Reader;
use cyk_forest::{Grammar, Notation, Parser};

fn bison(text: &str) -> Grammar {
    Reader::new().notation(Notation::Yacc).read(text).unwrap()
}

fn count(grammar: &Grammar, sentence: &str) -> usize {
    let forest = Parser::new(grammar).unwrap().parse(sentence);
    forest.map_or(0, |forest| forest.trees().count())
}

#[test]
fn an_action_in_the_middle_of_a_rule_is_a_reduction() {
    // Before the second `+`, the choice is now between two reductions, which no level settles.
    let grammar = bison("%left '+'\n%%\ne : e { f(); } '+' e | 'n' ;");
    assert_eq!(count(&grammar, "n + n + n"), 2);
    let tree = Parser::new(&grammar).unwrap().parse("n + n").unwrap().tree().unwrap();
    assert_eq!(tree.to_string(), "(e (e n) + (e n))");
    let native = "%left '+'\ne -> e %action '+' e | 'n'".parse().unwrap();
    assert_eq!(count(&native, "n + n + n"), 2);
}

#[test]
fn without_default_precedence_only_marked_rules_have_one() {
    let grammar =
        bison("%no-default-prec\n%left '+' '*'\n%%\ne : e '+' e | e '*' e %prec '*' | 'n' ;");
    assert_eq!([count(&grammar, "n + n + n"), count(&grammar, "n * n * n")], [2, 1]);
}

#[test]
fn the_end_token_matches_only_at_the_end() {
    for (declaration, end) in [("", "YYEOF"), ("%token END 0", "END")] {
        let grammar =
            bison(&format!("{declaration}\n%%\ns : line | s line ;\nline : 'a' ';' | 'a' {end} ;"));
        assert_eq!(["a ; a", "a ; a ;", "a a ;"].map(|text| count(&grammar, text)), [1, 1, 0]);
    }
}

#[test]
fn the_error_token_can_be_made_an_ordinary_one() {
    let text = "%%\ns : 'a' | error ';' ;";
    assert_eq!(count(&bison(text), "error ;"), 0);
    assert_eq!(count(&Reader::new().error_token(true).read(text).unwrap(), "error ;"), 1);
}

#[test]
fn other_kinds_of_table_are_warned_of() {
    let kinds = |name: &str| {
        let grammar = bison(&format!("%define lr.type {name}\n%%\ns : 'a' ;"));
        Vec::from_iter(grammar.warnings().iter().map(|warning| warning.kind()))
    };
    assert_eq!((kinds("ielr"), kinds("lalr")), (vec![WarningKind::Ignored], vec![]));
}

#[test]
fn plain_rules_of_menhir_are_read() {
    let text = "%token <int> N\n%token PLUS\n%left PLUS\n%start <int> e\n%%\n\
                e: (* a sum } *)\n| a=e PLUS b=e { let x' = '}' in a + b }\n| N { 0 }\n";
    let grammar = Reader::new().extension("mly").read(text).unwrap();
    assert_eq!((grammar.rules().len(), count(&grammar, "N PLUS N PLUS N")), (2, 1));
}

#[test]
fn the_rest_of_menhir_is_refused_by_name() {
    let cases =
        [("e: list(N) {}", "`list(…)`"), ("%inline e: N {}", "`%inline`"), ("e: N* {}", "`*`")];
    for (rule, name) in cases {
        let error =
            Reader::new().extension("mly").read(&format!("%token N\n%%\n{rule}")).unwrap_err();
        assert_eq!(error.kind(), GrammarErrorKind::Unsupported);
        assert!(error.message().contains(name), "{error}");
    }
}
