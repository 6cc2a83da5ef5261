//! `A - B`.

use cyk_forest::grammar::WarningKind::Undefined;
use proptest::prelude::*;

use super::*;

#[test]
fn sets_stay_sets() {
    let cases = [
        ("A ::= B - ('c' | 'xy')\nB ::= [a-d] | 'e'", "A -> /[abde]/; B -> /[a-d]/ | 'e'"),
        ("A ::= ('if' | 'do' | 'x') - ('d' [a-z])", "A -> ('if' | 'x')"),
        ("A ::= [a-e] - 'a' - B\nB ::= [b-c] - 'c'", "A -> /[c-e]/; B -> 'b'"),
        ("A ::= 'x' [a-c] - 'a' 'y'", "A -> 'x' /[bc]/ 'y'"),
    ];
    assert_reads(&cases, &[]);
    assert_reads(&[("A ::= [a-c] - Missing", "A -> /[a-c]/")], &[Undefined]);
    assert_eq!(read("A ::= [a-c] - 'ab'").terminals().count(), 1);
}

#[test]
fn texts_without_a_delimiter() {
    let grammar = read("C ::= '[' (Char* - (Char* ']]>' Char*)) ']]>'\nChar ::= [#x20-#x10FFFF]");
    assert_language(&grammar, &["[]]>", "[a]>]]]>", "[語]]]]>"], &["[]]>]]>", "[\n]]>"]);
}

#[test]
fn a_recursive_side_is_refused() {
    let text = "A ::= B - 'x'\nB ::= C\nC ::= '(' C? ')'";
    let cases = [(text, "1:9: each side of `A - B` must be regular, but `C` is recursive")];
    assert_refuses(&Reader::new(), GrammarErrorKind::Unsupported, &cases);
}

fn expression() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["'a'", "'b'", "'ab'", "[a-b]", "[^a]", "''"]);
    leaf.prop_map(String::from).prop_recursive(4, 12, 2, |inner| {
        let pair = (inner.clone(), prop::sample::select(vec!["", "|", "-"]), inner.clone());
        let repeated = (inner, prop::sample::select(vec!["*", "+", "?"]));
        prop_oneof![
            pair.prop_map(|(left, sign, right)| format!("({left} {sign} {right})")),
            repeated.prop_map(|(operand, sign)| format!("({operand}{sign})")),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_difference_has_the_texts_of_one_side_alone(left in expression(), right in expression()) {
        let grammar = read(&format!("D ::= L - R\nL ::= {left}\nR ::= {right}"));
        let [both, left, right] =
            ["D", "L", "R"].map(|name| Parser::new(&grammar.with_start(name).unwrap()).unwrap());
        let mut texts = vec![String::new()];
        for index in 0..40 {
            texts.extend(['a', 'b', 'c'].map(|c| format!("{}{c}", texts[index])));
        }
        for text in &texts {
            let expected = accepts(&left, text) && !accepts(&right, text);
            prop_assert_eq!(accepts(&both, text), expected, "{:?}", text);
        }
    }
}
