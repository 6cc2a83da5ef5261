//! What `explain` advises, put into the grammar, cures what it is about.

use cyk_forest::forest::Suspect::{self, *};
use cyk_forest::render::Advice;
use cyk_forest::{Notation, Parser};

/// The kind of a sentence's first cause, and the advice on it.
fn advise(grammar: &str, notation: Notation, sentence: &str) -> (Suspect, Advice) {
    let forest = Parser::new(&grammar.parse().unwrap()).unwrap().parse(sentence).unwrap();
    let cause = forest.explain().unwrap().remove(0);
    (cause.suspect().expect(grammar), cause.advice(notation).unwrap())
}

/// The grammar as a user would edit it: declarations on top, and `%prec` after its rule.
fn follow(advice: &Advice, grammar: &str) -> String {
    let (levels, rules): (Vec<_>, Vec<_>) =
        advice.declarations().iter().map(String::as_str).partition(|line| line.starts_with('%'));
    let mark = |line| {
        let marked = rules.iter().find(|rule| rule.split(" %prec").next() == Some(line));
        marked.copied().unwrap_or(line)
    };
    [levels, grammar.lines().map(mark).collect()].concat().join("\n")
}

fn assert_cured(grammar: &str, notation: Notation, kind: Suspect, sentences: &[&str]) {
    let (suspect, advice) = advise(grammar, notation, sentences[0]);
    assert_eq!(suspect, kind, "{grammar}");
    let fixed = follow(&advice, grammar);
    let parser = Parser::new(&fixed.parse().expect(&fixed)).unwrap();
    for sentence in sentences {
        assert!(!parser.parse(sentence).expect(&fixed).is_ambiguous(), "{sentence}:\n{fixed}");
    }
}

#[test]
fn declarations_leave_one_tree() {
    let cases: [(&str, Suspect, &[&str]); 14] = [
        ("E -> E '+' E", Associativity, &["n + n + n"]),
        ("E -> E /[+-]/ E", Associativity, &["n + n - n"]),
        ("E -> E '?' E ':' E", Associativity, &["n ? n : n ? n : n"]),
        ("E -> E Op E\nOp -> '+' | '-'", Associativity, &["n + n + n", "n - n + n"]),
        ("E -> E '+' E\nE -> E '*' E", Precedence, &["n + n * n", "n * n + n"]),
        ("E -> E ('+' | '*') E", Precedence, &["n + n * n", "n * n + n"]),
        ("E -> E '?' E ':' E\nE -> E '+' E", Precedence, &["n + n ? n : n", "n ? n : n + n"]),
        ("E -> E '-' E\nE -> '-' E", Precedence, &["- n - n"]),
        ("E -> E Op E\nE -> '-' E\nOp -> '+' | '-'", Precedence, &["- n + n", "- n - n"]),
        ("E -> '-' E\nE -> E '[' E ']'", Precedence, &["- n [ n ]"]),
        ("E -> 'if' E\nE -> 'if' E 'else' E", DanglingElse, &["if if n else n"]),
        ("E -> 'if' E ('else' E)?", DanglingElse, &["if if n else n"]),
        ("E -> 'if' E Else\nElse -> 'else' E\nElse ->", DanglingElse, &["if if n else n"]),
        (
            "E -> 'if' E\nE -> 'if' E 'else' E | NO_ELSE\nNO_ELSE -> 'x'",
            DanglingElse,
            &["if if n else n"],
        ),
    ];
    for (rules, kind, sentences) in cases {
        assert_cured(&format!("{rules}\nE -> 'n'"), Notation::Cfg, kind, sentences);
    }
}

#[test]
fn declarations_for_yacc_are_in_yacc() {
    let cases = [
        ("e : e PLUS e", Associativity, "N PLUS N PLUS N"),
        ("e : e '\\n' e\ne : e \"<=\" e", Precedence, "N \\n N <= N"),
        ("e : e '\\'' e\ne : e 'x' e", Precedence, "N ' N x N"),
        ("e : e '-' e\ne : '-' e", Precedence, "- N - N"),
        ("e : IF e\ne : IF e ELSE e", DanglingElse, "IF IF N ELSE N"),
        ("e : IF e rest\nrest : %empty\nrest : ELSE e", DanglingElse, "IF IF N ELSE N"),
    ];
    for (rules, kind, sentence) in cases {
        let grammar = format!("%token N PLUS IF ELSE\n%%\n{rules}\ne : N");
        assert_cured(&grammar, Notation::Yacc, kind, &[sentence]);
    }
}

#[test]
fn what_no_declaration_cures_gets_words_alone() {
    let cases = [
        ("S -> S S | 'a'", "a a a", Associativity, "no declaration can choose"),
        ("S -> A | 'a'\nA -> B\nB -> S", "a", Cycle, "S ⇒ A ⇒ B ⇒ S"),
        ("S -> 'a' A\nA -> B |\nB ->", "a", EmptyWord, "A derives the empty word"),
        ("S -> A* 'a'\nA ->", "a", EmptyRepeat, "a rule of S"),
    ];
    for (grammar, sentence, kind, words) in cases {
        let (suspect, advice) = advise(grammar, Notation::Cfg, sentence);
        assert_eq!((suspect, advice.declarations()), (kind, &[][..]));
        assert!(advice.text().contains(words), "{advice:?}");
    }
}

#[test]
fn advice_says_what_stands_in_its_way() {
    let (_, advice) = advise("%left '+'\nE -> E '+' E | E '*' E | 'n'", Notation::Cfg, "n + n * n");
    assert!(advice.text().contains("in place of what is declared for '+'"), "{advice:?}");
    let (_, advice) = advise("E → E+E | n", Notation::Textbook, "n + n + n");
    assert!(advice.text().contains("convert the grammar"), "{advice:?}");
}
