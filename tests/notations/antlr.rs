//! ANTLR 4. The tokens and first trees here are those of ANTLR 4.13.2.

use cyk_forest::{BigUint, Error, Limits, ParseError};

use super::*;

fn parser(rules: &str) -> Parser {
    Parser::new(&read(&format!("grammar G; {rules}"))).unwrap()
}

fn tree(rules: &str, text: &str) -> String {
    let forest = parser(rules).parse(text).unwrap();
    assert_eq!(forest.nth(&BigUint::ZERO).unwrap(), forest.tree().unwrap());
    assert_eq!(forest.count().unwrap(), forest.trees().count() as u64);
    forest.tree().unwrap().to_string()
}

fn count(rules: &str, text: &str) -> usize {
    parser(rules).parse(text).map_or(0, |forest| forest.trees().count())
}

/// Each token as `NAME:text`.
fn tokens(parser: &Parser, text: &str) -> String {
    let tree = parser.parse(text).unwrap().tree().unwrap();
    Vec::from_iter(tree.leaves().map(|leaf| format!("{}:{}", leaf.symbol().name(), leaf.text())))
        .join(" ")
}

#[test]
fn the_longest_match_wins_and_then_the_earliest_rule() {
    for (rules, text, expected) in [
        ("DO: 'do'; W: [a-z]+; S: ' ' -> channel(HIDDEN);", "do dot", "DO:do W:dot"),
        ("t: 'do'; W: [a-z]+;", "do", "do:do"),
        ("Q: '<' .*? '>'; C: .;", "<p>q>", "Q:<p> C:q C:>"),
        ("Q: '<' .*? '>' | '<p>q'; C: .;", "<p>q", "Q:<p>q"),
        ("Q: '<' .+? '>'; C: .;", "<>>>", "Q:<>> C:>"),
        ("N: '{' (N | ~[{}])* '}'; C: .;", "{p{q}}{{}", "N:{p{q}} C:{ N:{}"),
        ("P: 'p'; L: 'p' E E; fragment E: EOF | '!';", "pp", "P:p L:p"),
        (
            "U: [\\p{Lu}\\p{InGreek_and_Coptic}]; F: '\\uD83D\\uDE00' | '\\u{1F601}';",
            "Éλ😀😁",
            "U:É U:λ F:😀 F:😁",
        ),
        ("options { caseInsensitive = true; } H: [a-f]+; O: ~[x-z];", "aBQ", "H:aB O:Q"),
    ] {
        assert_eq!(tokens(&parser(&format!("{rules} s: .* EOF;")), text), expected, "{rules}");
    }
    assert_eq!(count("s: P Q; P: 'p'; Q: 'q'; PQ: 'pq';", "pq"), 0);
    assert_eq!(count("s: W W; W: 'p'; S: '\\n' -> skip;", "p\r\np"), 0);
}

const TAGS: &[(&str, &str)] = &[(
    "Tags.g4",
    "lexer grammar Tags; tokens { TEXT }
     OPEN: '[' -> pushMode(Inside); QUOTE: '`' -> more, mode(Quoted); STRAY: '}' -> popMode; WORD: [a-z]+;
     mode Inside; CLOSE: ']' -> popMode; AGAIN: '[' -> type(OPEN), pushMode(Inside); KEY: [a-z]+; GAP: ' ' -> skip;
     mode Quoted; END: '`' -> type(TEXT), mode(DEFAULT_MODE); ANY: . -> more;",
)];

fn tags() -> Parser {
    let text = "parser grammar P; options { tokenVocab = Tags; } s: (WORD | TEXT | STRAY | tag)* EOF; tag: '[' (KEY | tag)* ']' | OPEN KEY KEY CLOSE;";
    Parser::new(&reader_with("g4", TAGS).read(text).unwrap()).unwrap()
}

#[test]
fn modes_say_which_rules_are_tried() {
    assert_eq!(
        tokens(&tags(), "p[q [r]]`] `s"),
        "WORD:p OPEN:[ KEY:q OPEN:[ KEY:r CLOSE:] CLOSE:] TEXT:`] ` WORD:s"
    );
    assert!(!accepts(&tags(), "p q") && !accepts(&tags(), "}"));
    let slice = tags().generator().unwrap().of_length(5).unwrap();
    let texts = Vec::from_iter(slice.sentences().map(|tokens| tokens.unwrap().text().to_owned()));
    assert!(texts.contains(&"[ a a ]a".to_owned()), "{texts:?}");
    assert!(tags().assumption().unwrap().contains("right mode"));
}

#[test]
fn text_in_pieces_is_read_as_a_whole_text_is() {
    let (parser, text) = (tags(), "pp[qq [r]]`] `s");
    let mut progress = parser.begin();
    for c in text.chars() {
        let mark = progress.mark();
        assert!(progress.push(c.to_string()).unwrap());
        progress.rewind(mark).unwrap();
        assert!(progress.push(c.to_string()).unwrap());
    }
    assert!(!progress.push("]").unwrap());
    assert_eq!(
        progress.forest().unwrap().tree().unwrap(),
        parser.parse(text).unwrap().tree().unwrap()
    );
}

#[test]
fn the_order_of_alternatives_is_their_precedence() {
    let rules = "e: e '[' e ']' | <assoc=right> e '@' e | e '&' e | '~' e | e ',' e | e '?' | 'n';";
    for (text, expected) in [
        ("n&n&n", "(e (e (e n) & (e n)) & (e n))"),
        ("n@n@n", "(e (e n) @ (e (e n) @ (e n)))"),
        ("n&~n&n,n", "(e (e (e n) & (e ~ (e (e n) & (e n)))) , (e n))"),
        ("n,n?@n", "(e (e (e (e n) , (e n)) ?) @ (e n))"),
        ("n&n[n,n]", "(e (e n) & (e (e n) [ (e (e n) , (e n)) ]))"),
    ] {
        assert_eq!((tree(rules, text).as_str(), count(rules, text)), (expected, 1));
    }
    let free = Parser::new(&parser(rules).grammar().without_precedence()).unwrap();
    assert_eq!(free.parse("n&n,n@n").unwrap().count().unwrap(), 5u32);
    assert_eq!(parser(rules).search_ambiguity().max_length(7).count(), 0);
}

#[test]
fn eof_matches_only_at_the_end_and_makes_no_second_tree() {
    let rules = "s: line+ EOF?; line: 'p' stop; stop: ';' | EOF;";
    assert_eq!(tree(rules, "p;p"), "(s (line p (stop ;)) (line p (stop)))");
    assert_eq!([count(rules, "p;p"), count(rules, "p;"), count(rules, "pp")], [1, 1, 0]);
    assert_eq!([count("s: t EOF; t: | EOF;", ""), count("s: 'p' EOF 'q'?;", "pq")], [1, 0]);
    let grammar = read("grammar G; p: 'p'; one: p EOF; two: p p EOF;");
    assert_eq!(grammar.start().name(), "one");
    assert!(grammar.analyze(&Limits::default()).unwrap().unproductive().is_empty());
}

#[test]
fn the_first_tree_takes_the_lowest_alternative_from_left_to_right() {
    for (rules, text, expected) in [
        ("s: p q EOF; p: 'n' 'n' | 'n'; q: 'n'+;", "nnnn", "(s (p n n) (q n n))"),
        ("s: p q EOF; p: 'n'+?; q: 'n'+;", "nnn", "(s (p n) (q n n))"),
        ("s: (q | p)* EOF; p: 'n'; q: 'n' 'n';", "nnn", "(s (q n n) (p n))"),
        ("s: p?? q* EOF; p: 'n'; q: 'n';", "nn", "(s (q n) (q n))"),
        ("s: e+ EOF; e: e '-' e | '-' e | 'n';", "n-n", "(s (e (e n) - (e n)))"),
        (
            "s: e EOF; e: <assoc=right> e '+' e | e '!' | e ('+' | '-') e | 'n';",
            "n+n!",
            "(s (e (e (e n) + (e n)) !))",
        ),
    ] {
        assert_eq!(tree(rules, text), expected, "{rules}");
        assert!(count(rules, text) > 1, "{rules}");
    }
}

#[test]
fn labels_name_nodes_and_children() {
    let parser = parser("s: key=N '=' (values+=N)* last=. EOF # Set; N: [0-9];");
    let tree = parser.parse("1=23=").unwrap().tree().unwrap();
    let texts = |label| Vec::from_iter(tree.root().children_labelled(label).map(|it| it.text()));
    assert_eq!(
        [texts("key"), texts("values"), texts("last")],
        [vec!["1"], vec!["2", "3"], vec!["="]]
    );
    assert_eq!(tree.shaped().to_string(), "(Set 1 = 2 3 =)");
}

#[test]
fn code_is_skipped_and_a_predicate_is_warned_of() {
    let grammar = read(
        "grammar G; @parser::members { char c = '}'; /* } */ }
s[int[] a] returns [String t] locals [int n] @init { n = \"{\"; }
  : {n > 0}?<fail={\">\"}> t[1] {n++;} ; catch [Error e] { } finally { }
t[int n]: ( options { greedy = true; } : 'p') ;",
    );
    assert_eq!(listed(&grammar), "s -> t; t -> 'p'");
    assert_eq!(
        Vec::from_iter(grammar.warnings().iter().map(|it| it.to_string())),
        ["3:5: this predicate is taken as true"]
    );
    let shadowed = parser("s: DO; W: [a-z]+; DO: 'do';").warnings();
    assert_eq!(shadowed[0].message(), "DO can never match: `W` comes first, and takes its text");
}

#[test]
fn imports_come_from_the_loader_and_are_overridden() {
    let reader = reader_with(
        "g4",
        &[
            ("Base.g4", "grammar Base; item: N; pair: item item; K: 'k'; N: [0-9];"),
            ("Broken.g4", "grammar Broken;\nt: ( ;"),
            ("Ping.g4", "grammar Ping; import Pong;"),
            ("Pong.g4", "grammar Pong;\nimport Ping;"),
        ],
    );
    let grammar = reader.read("grammar G; import Base; s: pair EOF; item: W; W: [a-z];").unwrap();
    assert_language(&grammar, &["kk"], &["11"]);
    assert_eq!(
        Vec::from_iter(grammar.rules().map(|rule| rule.file())),
        [None, None, Some("Base.g4")]
    );
    assert_language(&reader.read("grammar G; import Ping; s: 'a';").unwrap(), &["a"], &[]);
    for (import, kind, message) in [
        ("Gone", GrammarErrorKind::Import, "1:19: the grammar needs the file `Gone.g4`"),
        ("Broken", GrammarErrorKind::Syntax, "Broken.g4:2:4: this `(` is never closed"),
    ] {
        let error = reader.read(&format!("grammar G; import {import}; s: ;")).unwrap_err();
        assert!(error.kind() == kind && error.to_string().starts_with(message), "{error}");
    }
    assert_eq!(
        Reader::new().read("grammar G; import B;").unwrap_err().kind(),
        GrammarErrorKind::Import
    );
}

#[test]
fn slips_get_an_error_at_their_place() {
    let deep = format!("grammar G; s: A; A: {}'a'{};", "(".repeat(9999), ")".repeat(9999));
    let cases = [
        ("grammar G; s: t\nt: 'p';", "2:2: expected an element or `;`"),
        ("grammar G; s: A; A: B? A 'a'; B: 'b';", "1:18: the lexer rule `A` is left-recursive"),
        ("grammar G; s: A; A: 'a' -> pushMode(M);", "1:28: there is no mode `M`"),
        ("grammar G; s: A; A: 'a' | 'b' -> skip;", "1:31: commands must stand at the end"),
        ("grammar G; s: A; A: [\\q];", "1:22: `\\q` is not an escape"),
        ("parser grammar G; s: A;", "1:1: this parser grammar names no lexer"),
        (&deep, "1:71: groups are nested more than 50 deep"),
    ];
    assert_refuses(&Reader::new(), GrammarErrorKind::Syntax, &cases);
}

#[test]
fn a_lexer_that_would_never_end_is_stopped() {
    let error = parser("s: A; A: 'a' A? A? 'b'?;").parse("a".repeat(60)).unwrap_err();
    assert!(
        matches!(error, ParseError::Failed(Error::CostlyMatch { terminal, .. }) if terminal == "A")
    );
    let reader = reader_with(
        "g4",
        &[("L.g4", "lexer grammar L; A: -> mode(M); mode M; B: -> mode(DEFAULT_MODE);")],
    );
    let grammar = reader.read("parser grammar P; options { tokenVocab = L; } s: .*;").unwrap();
    assert_language(&grammar, &[], &["p"]);
}

#[test]
fn commands_can_be_capitalised_and_name_a_type_by_its_number() {
    let grammar = read(
        "grammar G; s: X+ EOF; X: 'x'; Y: 'y' -> Type(1); W: ' ' -> Skip; Z: '.' -> type(EOF);",
    );
    assert_language(&grammar, &["x y", "y.?"], &[".x"]);
}

#[test]
fn properties_go_by_all_their_usual_names() {
    for (property, inside, outside) in [
        ("InGreek", "α", "ἀ"),
        ("Blk=Greek_Ext", "ἀ", "α"),
        ("Block=ASCII", "a", "é"),
        ("lb=HY", "-", "a"),
        ("East_Asian_Width=Wide", "中", "a"),
    ] {
        let grammar = read(&format!("grammar G; s: X EOF; X: [\\p{{{property}}}];"));
        assert_language(&grammar, &[inside], &[outside]);
    }
}

#[test]
fn any_character_stays_any_when_it_is_written_out() {
    let written = read(&read("grammar G; s: X EOF; X: .;").to_string());
    assert_language(&written, &["\u{D7FF}", "\u{E000}"], &[]);
}

#[test]
fn a_loop_round_the_end_of_the_text_has_a_first_tree() {
    let grammar = "grammar G; s: x EOF* | y EOF*; x: 'a'; y: 'a';".parse().unwrap();
    let forest = cyk_forest::Parser::new(&grammar).unwrap().parse("a").unwrap();
    assert_eq!(forest.tree().unwrap().to_string(), "(s (x a))");
}
