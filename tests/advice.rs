//! What `explain` advises, put into the grammar, cures what it is about.

use cyk_forest::forest::Suspect::{self, *};
use cyk_forest::notation::Reader;
use cyk_forest::render::Advice;
use cyk_forest::{Grammar, Notation, Parser};

/// The kind of a sentence's first cause, and the advice on it.
fn advise(grammar: &str, notation: Notation, sentence: &str) -> (Suspect, Advice) {
    let forest = Parser::new(&grammar.parse().unwrap()).unwrap().parse(sentence).unwrap();
    let cause = forest.explain().unwrap().remove(0);
    (cause.suspect().expect(grammar), cause.advice(notation).unwrap())
}

/// The grammar as a user would edit it: declarations before or after the others, and `%prec` after
/// its rule.
fn follow(advice: &Advice, grammar: &str) -> String {
    let (levels, rules): (Vec<_>, Vec<_>) =
        advice.declarations().iter().map(String::as_str).partition(|line| line.starts_with('%'));
    let mark = |line| {
        let marked = rules.iter().find(|rule| rule.split(" %prec").next() == Some(line));
        marked.copied().unwrap_or(line)
    };
    let mut lines: Vec<&str> = grammar.lines().map(mark).collect();
    let declared = lines.iter().take_while(|line| line.starts_with('%') && **line != "%%").count();
    let at = if advice.text().contains("before the other") { 0 } else { declared };
    lines.splice(at..at, levels);
    lines.join("\n")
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
    let cases: [(&str, Suspect, &[&str]); 18] = [
        ("E -> E '+' E", Associativity, &["n + n + n"]),
        ("E -> E E", Associativity, &["n n n n"]),
        ("%left '+'\nE -> E '+' E\nE -> E '*' E", Precedence, &["n + n * n"]),
        ("%left '*'\nE -> E '+' E\nE -> E '*' E", Precedence, &["n + n * n", "n * n + n"]),
        ("%left '+'\nE -> Not E\nE -> E '+' E\nNot -> '!'", Precedence, &["! n + n"]),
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
        ("S -> S Gap S | 'a'\nGap ->", "a a a", Associativity, "Let one side be"),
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
fn declared_levels_keep_their_order() {
    let hidden = "%left '+'\n%left '*'\nE -> E Op E | 'n'\nOp -> '+' | '*'";
    let (_, advice) = advise(hidden, Notation::Cfg, "n + n * n");
    assert_eq!(advice.declarations(), ["E -> E '+' E", "E -> E '*' E"]);
    let (_, advice) = advise("%left '*'\nE -> E '+' E | E '*' E | 'n'", Notation::Cfg, "n + n * n");
    assert_eq!(advice.declarations(), ["%left '+'"]);
    assert!(advice.text().contains("before the other levels"), "{advice:?}");
    let (_, advice) = advise("%precedence '+'\nE -> E '+' E | 'n'", Notation::Cfg, "n + n + n");
    assert_eq!(advice.declarations(), ["%left '+'"]);
    assert!(advice.text().contains("in place of"), "{advice:?}");
}

#[test]
fn a_declaration_that_would_lose_a_sentence_is_not_advised() {
    // With `%left '+'`, the parser would always end `'x' '+'` before another `+`.
    let grammar = "E -> E '+' E\nE -> 'n' | 'x' '+' | 'x' '+' '+' 'y'";
    let (_, advice) = advise(grammar, Notation::Cfg, "n + n + n");
    let parser = Parser::new(&follow(&advice, grammar).parse().unwrap()).unwrap();
    for sentence in ["n + n + n", "x + + y", "x + + n"] {
        assert!(!parser.parse(sentence).unwrap().is_ambiguous(), "{advice:?}");
    }
}

#[test]
fn no_short_sentence_is_lost_to_advice() {
    // Always to shift `b` loses no shortest sentence of either side, but it loses a longer one.
    let grammar = "S -> 'a' S S\nS -> 'b' 'a' S 'b'\nS -> 'n'\nS -> S 'b'";
    let forest = Parser::new(&grammar.parse().unwrap()).unwrap().parse("a n n b").unwrap();
    let advice = forest.explain().unwrap()[0].advice(Notation::Cfg).unwrap();
    let parser = Parser::new(&follow(&advice, grammar).parse().unwrap()).unwrap();
    assert!(parser.parse("b a a n n b").is_ok(), "{advice:?}");
}

#[test]
fn advice_is_about_its_own_cause_and_not_one_inside_it() {
    let parser = Parser::new(&"E -> E '+' E | E '*' E | 'n'".parse().unwrap()).unwrap();
    let forest = parser.parse("n + n * n + n").unwrap();
    let causes = forest.explain().unwrap();
    let sums = causes.iter().find(|cause| cause.suspect() == Some(Associativity)).unwrap();
    assert_eq!(sums.advice(Notation::Cfg).unwrap().declarations(), ["%left '+'"]);
}

#[test]
fn advice_says_what_stands_in_its_way() {
    let (_, advice) = advise("E → E+E | n", Notation::Textbook, "n + n + n");
    assert!(advice.text().contains("convert the grammar"), "{advice:?}");
}

#[test]
fn rules_are_quoted_in_their_own_notation() {
    let cases = [
        (Notation::Cfg, "s -> 'a'* (s | 'b') 'c'?"),
        (Notation::Textbook, "S → a S b"),
        (Notation::Bnf, r#"<s> ::= "a" <s>"#),
        (Notation::W3c, r#"s ::= [a-z]+ ("x" | s)"#),
        (Notation::Abnf, r#"s = "a" 1*(s / %x30-39) ["b"] 2s"#),
        (Notation::Iso, r#"s = "a", {s}, ["b"]"#),
    ];
    for (notation, rule) in cases {
        let end = if notation == Notation::Iso { ";\n" } else { "\n" };
        let grammar = Reader::new().notation(notation).read(&format!("{rule}{end}")).unwrap();
        assert_eq!(grammar.rules().next().unwrap().written_in(notation), rule);
    }
    let yacc: Grammar = "%token ID\n%%\ns : ID { f(); } '+' error | ;".parse().unwrap();
    let quoted = Vec::from_iter(yacc.rules().map(|rule| rule.written_in(Notation::Yacc)));
    assert_eq!(quoted, ["s : ID {…} '+' error", "s : %empty"]);
}

#[test]
fn readings_that_differ_in_a_terminal_show_it() {
    let forest =
        Parser::new(&"S -> 'hi' | /[a-z]+/".parse().unwrap()).unwrap().parse("hi").unwrap();
    let drawing = forest.explain().unwrap()[0].drawing(80).unwrap();
    assert!(drawing.contains("'hi'") && drawing.contains("/[a-z]+/"), "{drawing}");
}
