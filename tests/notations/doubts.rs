//! Files that stray from their standard, and text with two meanings.

use cyk_forest::Notation;
use cyk_forest::grammar::WarningKind::{IdleException, Prose, Reading};

use super::*;

#[test]
fn a_file_that_plainly_means_its_standard_keeps_it() {
    let cases = [
        (r#"s = "\", "n" | "\" ;"#, r"s -> '\' 'n' | '\'"),
        (r#"s = "+" | "..." | "/" ;"#, "s -> '+' | '...' | '/'"),
        ("E -> E / T\nE -> T\nT -> id", "E -> E '/' T | T; T -> 'id'"),
        ("L -> S,L | S\nS -> a", "L -> S ',' L | S; S -> 'a'"),
        ("N -> 3.14\nN -> 2.71", "N -> '3.14' | '2.71'"),
        ("<v> ::= true | null | <v> x", "v -> 'true' | 'null' | v 'x'"),
        ("3 -> 2\n2 -> '(.8) # '", "3 -> 2; 2 -> '(.8) # '"),
        ("%start S\nS -> // A\nA -> 'a'", "S -> //? A; A -> 'a'"),
        ("%start S\nS -> /\\'s/ ~// 'a'", "S -> /\\'s/ //? 'a'"),
        ("%start S\nS -> 'a' // just one", "S -> 'a'"),
        ("s = {a}\na = '->'", "s -> a*; a -> '->'"),
    ];
    assert_reads(&cases, &[]);
}

#[test]
fn the_stronger_reading_wins_without_a_warning() {
    let cases = [
        (r#"s = "\"" | 'it\'s' ;"#, r#"s -> '"' | "it's""#),
        (r#"s = """, "a", """ ;"#, r#"s -> '"' 'a' '"'"#),
        ("n ::= [\"-\"] d+\nd ::= [0-9]", "n -> '-'? d+; d -> /[0-9]/"),
        (r#"d = "0"-"9" ;"#, "d -> /[0-9]/"),
        ("S -> aSb / ε", "S -> 'a' S 'b' |"),
        ("S -> 'a' (0.5) | 'b' (0.5)", "S -> 'a' | 'b'"),
        ("S -> 'a' S / 'b'", "S -> 'a' S | 'b'"),
        ("S -> SXb | a\nXb -> b", "S -> S Xb | 'a'; Xb -> 'b'"),
    ];
    assert_reads(&cases, &[]);
}

#[test]
fn a_doubt_that_remains_is_a_warning_that_quotes_its_text() {
    let cases = [
        (r#"<s> ::= "a\tb""#, r"1:11: `\t`", "a\tb"),
        ("<e> ::= <e> + <e> | \"x\"", "1:13: `+`", "x + x"),
        ("<n> ::= <d>+\n<d> ::= 0 | 1", "1:12: `+`", "0 1"),
        ("<l> ::= <l> , <l> | \"x\"", "1:13: `,`", "x, x"),
        ("<s> ::= a <s> | NULL", "1:17: `NULL`", "a NULL"),
        (r#"l = "a" | "..." | "z" ;"#, r#"1:11: `"..."`"#, "q"),
        (r#"s = { "a" }, EOF ;"#, "1:14: `EOF`", "a a"),
        ("S -> 'a' S | <empty>", "1:14: `<empty>`", "a a"),
        ("A ::= [a-z] [ab]\nab ::= 'x'", "1:13: `[ab]`", "qx"),
        ("E -> E / F\nF -> id", "1:8: `/`", "id"),
        ("S -> aSb | #", "1:12: `#`", "a#b"),
        ("S -> aSb | ab.", "1:14: `.`", "aabb"),
        ("S -> A A 70%\nA -> a 50%\nA -> b 50%", "1:10: `70%`", "a 50% b 50% 70%"),
        ("root ::= a_b\na_b ::= \"x\"", "1:10: `a_b`", "x"),
    ];
    for (text, beginning, sentence) in cases {
        let grammar = read(text);
        let [warning] = grammar.warnings() else { panic!("{text}: {:?}", grammar.warnings()) };
        assert!(warning.to_string().starts_with(beginning), "{text}: {warning}");
        assert!(warning.kind() == Reading && warning.hint().is_some(), "{text}");
        assert_language(&grammar, &[sentence], &[]);
    }
}

#[test]
fn dialects_mix() {
    let lists = [
        "list -> item { ',' item }\nitem -> 'a' [ 'b' ]",
        "list → item ( ',' item )* ;\nitem → 'a' 'b'? ;",
        "list : item { ',' item } ;\nitem : 'a' [ 'b' ] ;",
        "list: item (',' item)*\nitem: 'a' ['b']",
        "-- lists\nlist ::= item (',' item)* -- of items\nitem ::= 'a' 'b'? // and so on",
        "<list> = <item>, { ',', <item> } ;\n<item> = 'a', [ 'b' ] ;",
        "list -> item (',' item)* // all of it\n-- items\nitem -> 'a' 'b'?",
    ];
    assert_reads(&lists.map(|text| (text, "list -> item (',' item)*; item -> 'a' 'b'?")), &[]);
    let cases = [
        ("s ::= 'n' s'\ns' ::= '+' s | ε", "s -> 'n' s'; s' -> '+' s |"),
        ("<s> ::= a <s> | <empty>", "s -> 'a' s |"),
        ("s = digit 1, 2 * 'x' ;\ndigit 1 = '1' ;", "s -> digit 1 'x'{2}; digit 1 -> '1'"),
        ("<n> ::= /[0-9]+/ | r'[a-z]+'", "n -> /[0-9]+/ | /[a-z]+/"),
    ];
    assert_reads(&cases, &[]);
    assert_eq!(warnings(&read("s ::= 'a' | 'b' ? any letter ? | <a digit>")), [Prose, Prose]);
    assert_eq!(warnings(&read("s ::= [a-z] - 'if'")), [IdleException]);
    assert_language(&read(r"n ::= [\d]+ [ \t]"), &["42\t", "7 "], &["d ", "1t"]);
}

#[test]
fn weights_are_read_in_every_usual_style() {
    for style in ["R (W)", "R W", "R :W", "R # W", "R ; W", "W R", "[W] R", "R\tW"] {
        let rule = |rule, weight| style.replace('R', rule).replace('W', weight);
        let rules = [rule("N -> dogs", "0.25"), rule("S -> N N", "1.0"), rule("N -> 7", "0.75")];
        let grammar = read(&format!("S\n{}", rules.join("\n")));
        let weights = Vec::from_iter(grammar.rules().map(|rule| rule.weight()));
        assert_eq!((weights, warnings(&grammar)), (vec![0.25, 1.0, 0.75], vec![]), "{style}");
        assert_language(&grammar, &["dogs 7"], &["dogs"]);
    }
    assert_reads(&[("3 S -> a\n1 S -> b", "S -> 'a' | 'b'")], &[Reading]);
    assert_eq!(read("3 S -> a\n1 S -> b").rules().next().unwrap().weight(), 3.0);
    assert_reads(&[("1 S -> a\n2 S -> b", "S -> 'a' | 'b'")], &[]);
}

#[test]
fn what_nltk_prints_is_read() {
    let grammar = read(
        r#"Grammar with 6 productions (start state = S)
    VP+V -> 'ran'
    S -> # S|<VP-.>
    S|<VP-.> -> VP+V '' .
    # -> '#'
    '' -> "''"
    . -> '1\\/2'"#,
    );
    assert_eq!((grammar.start().name(), warnings(&grammar)), ("S", vec![]));
    assert_language(&grammar, &[r"# ran '' 1\/2"], &["ran"]);
}

#[test]
fn exercises_keep_their_headers_and_their_markup() {
    let exercises = [
        "G = ({S, A_1}, {a, b}, P, S)\nA_1 -> a\nS -> A_1 S b | ε",
        "V = {S, A_1}\nStart symbol: S\nRules:\nA_1 -> a\nS -> A_1 S b | ε",
        "S\n\\begin{align*}\nA_1 &\\to \\texttt{a} \\\\\nS &\\rightarrow A_{1}\\,S\\,b \\mid \\varepsilon\n\\end{align*}",
    ];
    for text in exercises {
        assert_reads(&[(text, "A_1 -> 'a'; S -> A_1 S 'b' |")], &[]);
        assert_eq!(read(text).start().name(), "S");
    }
}

#[test]
fn abnf_is_read_as_it_is_cut_from_an_rfc() {
    let text = "   list = 1#word\n\nSomeone        Informational        [Page 7]\n\x0C\n\
                RFC 9999        Lists        May 2020\n\n   // words\n   word = 1*ALPHA\n";
    assert_language(&read(text), &["a", "a,b ,\tc"], &["", "a b", "a,"]);
}

#[test]
fn gbnf_means_what_it_does_to_llama_cpp() {
    assert_eq!(Reader::new().detect("root ::= [/*]+"), Notation::Gbnf);
    assert_language(&read("root ::= \"e\u{301}\""), &["e\u{301}"], &["é"]);
    assert_reads(&[("root ::= \"a\"\nroot ::= \"b\"", "root -> 'b'")], &[Reading]);
    assert_language(&read("root ::= [z-ab]"), &["b"], &["a", "z"]);
}

#[test]
fn the_notation_that_gets_furthest_gives_the_error() {
    let error = "a -> 'x' { b }\nb -> 'y' [ a".parse::<Grammar>().unwrap_err();
    assert!(error.to_string().starts_with("2:10: this `[` is never closed"), "{error}");
    assert!(error.hints().any(|hint| hint.contains("`iso`")));
}

#[test]
fn a_number_in_quotes_is_no_weight() {
    let grammar = read("S -> 'x (0.5)|y' (0.25) | T:0.75\nT -> '0.5' (1.0) # a comment");
    assert_eq!(listed(&grammar), "S -> 'x (0.5)|y' | T; T -> '0.5'");
    assert_eq!(Vec::from_iter(grammar.rules().map(|rule| rule.weight())), [0.25, 0.75, 1.0]);
}

#[test]
fn the_notation_is_the_one_that_reads_the_text_with_least_that_is_foreign() {
    let cases = [
        ("a = \"x\" / b\nb = \"y\"", Notation::Abnf),
        ("a = \"x\" | b\nb = \"y\"", Notation::Iso),
        ("a = \"x\" / \"y\" / \"z\" / b ;\nb = \"y\"", Notation::Abnf),
        ("a ::= 'x' b*\nb ::= [0-9]", Notation::W3c),
        ("a ::= 'x' { b }\nb ::= [0-9]", Notation::Iso),
        ("root ::= \"x\" item?\nitem ::= [0-9]", Notation::Gbnf),
        ("root ::= \"x\" [ item ]\nitem ::= [0-9]", Notation::Iso),
    ];
    for (text, notation) in cases {
        assert_eq!(Reader::new().detect(text), notation, "{text}");
    }
}
