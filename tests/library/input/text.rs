//! Text as people type it: tokens that the grammar chooses, reserved words, case, and bytes.

use cyk_forest::grammar::{Expr, Form, GrammarErrorKind, WarningKind};
use cyk_forest::rand::{SeedableRng, rngs::ChaCha8Rng};
use cyk_forest::{Error, Grammar, Parser, Split};

use crate::rejection;
use crate::support::{parser, parser_with, read};

/// The tokens of an accepted text, with a bar between them.
fn tokens(grammar: &str, text: &str) -> Option<String> {
    let forest = parser(grammar).parse(text).ok()?;
    Some(forest.tokens().iter().collect::<Vec<_>>().join("|"))
}

#[track_caller]
fn assert_splits(grammar: &str, cases: &[(&str, Option<&str>)]) {
    let written = read(grammar).to_string();
    for &(text, wanted) in cases {
        assert_eq!(tokens(grammar, text).as_deref(), wanted, "{text:?}");
        assert_eq!(tokens(&written, text).as_deref(), wanted, "{text:?} by {written}");
    }
}

#[test]
fn the_longest_expected_match_wins() {
    assert_splits(
        "S -> N '-' N\nN -> /-?[0-9]+/",
        &[("7-2", Some("7|-|2")), ("7--2", Some("7|-|-2"))],
    );
    assert_splits("T -> /[a-z]+/ ('<' T '>')? | '>>'", &[("a<b<c>>", Some("a|<|b|<|c|>|>"))]);
    assert_splits("S -> /[a-z]+/ /[a-z]+/", &[("ab", None)]);
    assert_splits(
        "%ignore /#.*/\nS -> '#' 'a' | 'b'",
        &[("b #", Some("b")), ("#\na", Some("#|a"))],
    );
    let plain = parser("S -> N '-' N\nN -> /-?[0-9]+/");
    assert!(plain.tokenize("7-2").unwrap().iter().eq(["7", "-2"]));
    assert!(
        plain.parse(plain.tokenize("7-2").unwrap()).is_ok()
            && plain.chart("7-2").unwrap().is_accepted()
    );
    assert!(!plain.table("7-2").unwrap().is_accepted());
}

#[test]
fn white_space_is_a_token_where_it_is_expected() {
    let rows = "S -> (/[a-z]+/+ /\\r?\\n/)*";
    assert_splits(rows, &[("\na b \r\n\n c\n", Some("a|b|\r\n|c|\n")), ("a\nb", None)]);
    assert_splits("S -> 'a' ' ' 'b'", &[("a\t b", Some("a| |b")), ("ab", None), ("a\tb", None)]);
    assert_splits("%space /\\s+/\nS -> 'a' /\\n/ 'b'", &[("a  \n b", Some("a|\n|b"))]);
    assert_splits(
        "%space /[ _]+/\nS -> 'go on' /;|\\n/",
        &[("_go_ on \n", Some("go_ on|\n")), ("go on\t;", None)],
    );
    assert!(parser_with("%space /,/\nS -> 'a b' 'c'", Split::Words).parse("a b,,c").is_ok());
}

#[test]
fn a_word_is_cut_only_where_nothing_else_is_expected() {
    let spelled = "S -> 'go' L+ 'on'?\nL -> 'o' | 'n' | 'x' | D\nD -> '1' | '2'";
    assert_splits(
        spelled,
        &[("go no1x", Some("go|n|o|1|x")), ("go x on", Some("go|x|on")), ("gox", None)],
    );
    assert_splits("S -> 'go' ('a' | 'b')+", &[("go ab", Some("go|a|b"))]);
    assert_splits("S -> /[0-9]+/ 'px'", &[("12px", Some("12|px"))]);
    assert_splits("S -> W+\nW -> 'a' | 'I' | 'am'", &[("Ia", None), ("I a", Some("I|a"))]);
}

#[test]
fn no_pattern_matches_a_reserved_word() {
    let rules = "S -> 'let' /[a-zA-Z]+/ | 'if'i";
    let all =
        [("let if", None), ("let IF", None), ("let let", None), ("let iffy", Some("let|iffy"))];
    assert_splits(&format!("%reserved\n{rules}"), &all);
    let listed = [("let IF", None), ("let goto", None), ("let let", Some("let|let"))];
    assert_splits(&format!("%reserved 'if' 'goto'\n{rules}"), &listed);
    for split in [Split::Words, Split::Exact] {
        let parser = parser_with("%reserved 'no'\nS -> /[a-z]+/", split);
        assert!(
            parser.parse("no").is_err()
                && parser.parse(["no"]).is_err()
                && parser.parse("not").is_ok()
        );
    }
    let normal =
        read("%reserved\nS -> /[a-z]+/\nUnused -> 'no'").convert(Form::Cnf, &Default::default());
    assert_eq!(tokens(&normal.unwrap().to_string(), "no"), None);
    let hint = |text| rejection(&parser("%reserved\nS -> 'let' /[a-z]+/ /[0-9]/"), text).hint();
    assert!(hint("let let").unwrap().contains("'let' is reserved") && hint("let a let").is_none());
}

#[test]
fn a_terminal_can_match_in_any_case() {
    assert_splits("S -> 'Été'i /[a-z]+/i", &[("éTÉ Ab", Some("éTÉ|Ab")), ("ete a", None)]);
    assert_splits("S -> /ab/i", &[("aB", Some("aB"))]);
    assert_splits("S -> 'go'i\ni -> 'on'", &[("go on", Some("go|on")), ("GO", None)]);
    assert_splits("S -> 'go'id\nid -> 'on'", &[("go on", Some("go|on"))]);
    let sums = parser("%left 'AND'i\nE -> E 'and'i E | 'x'");
    assert_eq!(sums.parse("x And x AND x").unwrap().count().unwrap(), 1u32);

    let grammar =
        read("%reserved\n%ignore /rem.*/\nS -> ('a' | 'A') /[a-z]+/ i\ni -> 'k'").ignoring_case();
    for grammar in [read(&grammar.to_string()), grammar] {
        let parser = Parser::new(&grammar).unwrap();
        assert_eq!(parser.parse("A Bc K REM x").unwrap().count().unwrap(), 1u32);
        assert!(parser.parse("a K k").is_err());
    }
}

#[test]
fn the_builder_has_what_the_notation_has() {
    let mut builder = Grammar::builder();
    builder.rule("S", [Expr::terminal_in_any_case("Go"), Expr::pattern("[a-z]+")]);
    let grammar = builder.space(" +").reserve(["go", "to"]).build().unwrap();
    assert_eq!(
        grammar.to_string(),
        "%start S\n%space / +/\n%reserved 'go'i 'to'\nS -> 'go'i /[a-z]+/\n"
    );
}

#[test]
fn what_a_pattern_matches_is_reported_as_it_was_given() {
    let (parser, string) = (parser("S -> 'é' T\nT -> /\"[^\"]*\"/"), "\"a\u{A0}e\u{301}\r\n\"");
    let text = format!("e\u{301} {string}");
    for forest in [parser.parse(&text).unwrap(), parser.parse(["e\u{301}", string]).unwrap()] {
        let tree = forest.tree().unwrap();
        assert!(tree.nodes().map(|node| node.text()).eq([&text, "é", string, string]));
        assert_eq!(&text[tree.leaves().last().unwrap().byte_range()], string);
    }
}

#[test]
fn bytes_are_parsed_as_they_are() {
    let parser = parser_with(r"S -> 'a' /[\xC2-\xDF][\x80-\xBF]/ /\xFF/?", Split::Bytes);
    let tree = parser.parse("aé").unwrap().tree().unwrap();
    assert_eq!(tree.leaves().map(|leaf| leaf.byte_range()).collect::<Vec<_>>(), [0..1, 1..3]);
    assert!(parser.parse(b"a\xC3\xA9\xFF").is_ok() && parser.parse("aÃ©").is_err());
    assert!(rejection(&parser, "a€").to_string().ends_with(r"found '\xE2'"));
    let slice = parser.generator().unwrap().of_length(3).unwrap();
    assert!(parser.parse(slice.sentences().next().unwrap().unwrap()).is_ok());

    let exact = parser_with(r"S -> /[\xC2-\xDF][\x80-\xBF]/", Split::Exact);
    assert_eq!(rejection(&exact, "é").better_split(), Some(Split::Bytes));
    assert_eq!(rejection(&exact, "€").better_split(), None);
    assert!(matches!(exact.tokenize(b"a\xFF"), Err(Error::NotUtf8 { offset: 1, .. })));
}

#[test]
fn an_unknown_word_can_stand_for_a_terminal() {
    let grammar = read("S -> 'the' N /\\n/?\nN -> 'dog' | 'cat' | 'UNK'");
    for split in [Split::Auto, Split::Words] {
        let any = Parser::builder(&grammar).split(split).unknown_as_any().build().unwrap();
        assert_eq!(any.parse("the wug").unwrap().count().unwrap(), 3u32);
        assert!(any.parse("dog dog").is_err() && any.parse("the dog wug").is_err());
        let named = Parser::builder(&grammar).split(split).unknown_as("UNK").build().unwrap();
        let tree = named.parse(["the", "wug"]).unwrap().tree().unwrap();
        assert_eq!(
            tree.leaves().last().map(|leaf| (leaf.text(), leaf.symbol().name())),
            Some(("wug", "UNK"))
        );
        assert!(named.parse("wug dog").is_err());
    }
    let error = Parser::builder(&grammar).unknown_as("unk").build().unwrap_err();
    assert!(
        error.kind() == GrammarErrorKind::UnknownTerminal && error.to_string().contains("`UNK`")
    );
    assert!(Parser::builder(&grammar).split(Split::Exact).unknown_as_any().build().is_err());
}

#[test]
fn a_rejection_names_its_cause() {
    let says = |grammar: &str, split, text: &str| {
        format!("{:#}", rejection(&parser_with(grammar, split), text))
    };
    let strings =
        "%ignore /\\/\\*(?s:.*?)\\*\\//\nS -> (Text | '/' | '*')+\nText -> /\"[^\"\\n]*\"/";
    assert!(says(strings, Split::Auto, "\"a\" \"b\n").ends_with("; this Text is never closed"));
    assert!(
        says(strings, Split::Auto, "\"a\" /* b").ends_with("; an earlier comment is never closed")
    );
    assert!(
        says(strings, Split::Exact, "\"b")
            .ends_with("found the end; an earlier Text is never closed")
    );
    assert_eq!(says("S -> /-[0-9]/", Split::Auto, "-"), "expected /-[0-9]/, found unknown '-'");
    assert_eq!(
        says("S -> 'true'", Split::Exact, "trux"),
        "expected 'e' (the rest of 'true'), found 'x'"
    );
    assert_eq!(says(r"S -> '\n'", Split::Exact, "\n"), r"expected '\n', found a line end");
    assert_eq!(says("S -> 'é'", Split::Exact, "\u{212B}"), "expected 'é', found '\u{212B}'");
    assert_eq!(says("S -> 'Å'", Split::Exact, "\u{212B}"), "expected 'Å', found U+212B");
    assert!(
        says("S -> 'it'+", Split::Auto, "it x it yy x")
            .ends_with("unknown 'x'; also unknown: 'yy'")
    );
    assert!(says("S -> 'go' /[a-z]/+", Split::Auto, "on go foo 7").ends_with("also unknown: '7'"));

    let words = Vec::from_iter((0..50).map(|n| format!("'a{n}'"))).join(" | ");
    let long = rejection(&parser(&format!("S -> W+ 'stop'\nW -> {words}")), "a1 a2");
    assert!(long.to_string().contains("expected 'stop' or W, "), "{long}");
    assert_eq!(long.hint().unwrap(), "'stop' would finish the sentence");
}

#[test]
fn a_terminal_that_can_never_match_is_warned_of() {
    let cases = [
        ("'a b'", Split::Words, 1),
        ("'a b' | /a\\s?b/ | /\\n/ | /;|\\n/", Split::Auto, 0),
        ("/\\r\\n/ | /\\n *#/ | /\\xA0/ | /\\b/", Split::Auto, 4),
        ("'ab' | /a{2}/ | /a+/ | 'é'", Split::Chars, 2),
        ("'€' | 'é' | /[^a]/", Split::Bytes, 1),
        ("/\\r\\n/ | ' '", Split::Exact, 0),
        ("/if|do/ | /if|done/\n%reserved 'if' 'do'", Split::Auto, 1),
    ];
    for (terminals, split, dead) in cases {
        let warnings = parser_with(&format!("S -> {terminals}"), split).warnings();
        assert_eq!(warnings.len(), dead, "{warnings:?}");
        assert!(
            warnings.iter().all(|w| w.kind() == WarningKind::Unmatchable && w.place().is_some())
        );
    }
}

#[test]
fn long_matches_and_long_failures_are_read_rightly_every_time() {
    let grammar = "%ignore /\\/\\*(?s:.*?)\\*\\//\nS -> ('a' | '/' | '*' | '!' /[^!]+a/)*";
    let open = "a /* ".repeat(20_000);
    assert_eq!(parser(grammar).parse(format!("{open}!b a")).unwrap().tokens().len(), 60_002);
    assert_eq!(tokens(grammar, &format!("{open}*/ a")).unwrap(), "a|a");
    let exact = parser_with("S -> /a+/ /a+b?/", Split::Exact);
    assert_eq!(exact.parse("a".repeat(400) + "b").unwrap().count().unwrap(), 399u32);
}

#[test]
fn generated_text_is_read_back() {
    let sources = [
        include_str!("../../../examples/grammars/settings.cfg"),
        "%reserved 'a' 'b' 'c'\nS -> (/[a-d]/ ';')+ 'x'i",
        "%space /,/\nS -> ('go' ' ' /[a-z]+/)+ /\\n/ 'x'*",
    ];
    for source in sources {
        let (parser, mut rng) = (parser(source), ChaCha8Rng::seed_from_u64(1));
        let slice = parser.generator().unwrap().of_length(15).unwrap();
        for _ in 0..50 {
            let tree = slice.sample(&mut rng).unwrap().unwrap();
            let again =
                parser.parse(tree.tokens().text()).unwrap_or_else(|e| panic!("{e} in {tree}"));
            assert!(again.tokens().iter().eq(tree.tokens().iter()), "{tree}");
        }
    }
}

#[test]
fn the_search_for_ambiguity_agrees_with_the_split() {
    let search = |source: &str, split| {
        let mut search = parser_with(source, split).search_ambiguity().max_length(5);
        let found = search.next().map(|finding| finding.unwrap().tokens().text().to_owned());
        assert!(found.is_some() || search.checked_length() == Some(5), "{source}");
        found
    };
    for split in [Split::Auto, Split::Exact] {
        assert_eq!(search("S -> 'if' | /[a-z]+/", split).unwrap(), "if");
        assert_eq!(search("%reserved\nS -> 'if' | /[a-z]+/", split), None);
        assert_eq!(search("%reserved 'x'\nS -> /[a-z]/ | /x|z/", split).unwrap(), "z");
        assert_eq!(search("S -> 'if'i | /I[A-Z]/", split).unwrap(), "IF");
        assert!(search("%reserved 'a'\nS -> /[a-z]/ (A | '+')\nA -> '+'", split).is_some());
    }
    assert_eq!(search("S -> /\\n/ | /[^a]/", Split::Auto), None);
    assert_eq!(search("S -> /\\n/ | /\\s/", Split::Auto).unwrap(), "\n");
    assert_eq!(search("S -> 'a b' | /a {2}b/", Split::Auto).unwrap(), "a  b");
    assert_eq!(search("S -> /[^\\x00-\\xFF]|a/ | /[^a]/", Split::Bytes), None);
}

#[test]
fn brackets_are_the_same_from_the_forest_and_across_pieces() {
    let long_name = "N".repeat(60);
    let parser = parser(&format!("S -> S {long_name} | \n{long_name} -> /[^ ]+/"));
    let forest = parser.parse(r"(é) a\ ".repeat(5000)).unwrap();
    let pair = format!(r" ({long_name} \(é\))) ({long_name} a\ ))");
    let expected = format!("{}(S){}", "(S ".repeat(10_000), pair.repeat(5000));
    assert!(forest.brackets().unwrap().to_string() == expected);
    assert!(forest.tree().unwrap().to_string() == expected);
}
