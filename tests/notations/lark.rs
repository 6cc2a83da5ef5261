//! Lark. The verdicts and first trees here are those of Lark 1.3.1.

use cyk_forest::notation::{LarkLexer, LarkOptions};
use cyk_forest::{Error, Limit, Limits, Notation, ParseError};

use super::*;

fn grammar(text: &str) -> Grammar {
    Reader::new().notation(Notation::Lark).read(text).unwrap()
}

fn shaped(grammar: &Grammar, text: &str) -> String {
    Parser::new(grammar).unwrap().parse(text).unwrap().tree().unwrap().shaped().to_string()
}

fn assert_shapes(cases: &[(&str, &str, &str)]) {
    for (rules, text, expected) in cases {
        assert_eq!(shaped(&grammar(rules), text), *expected, "{rules}");
    }
}

/// What a terminal matches at the start of a text that goes on after it.
fn matched(terminal: &str, text: &str) -> Option<String> {
    let rules = format!(
        "start: T /.+/s\nT: {terminal}\n%import common (ESCAPED_STRING, NUMBER, WORD, CNAME)"
    );
    let forest = Parser::new(&grammar(&rules)).unwrap().parse(text).ok()?;
    Some(forest.tree().unwrap().leaves().next().unwrap().text().to_owned())
}

#[test]
fn a_terminal_has_the_one_match_that_python_finds() {
    for (terminal, text, expected) in [
        ("/p|pq/", "pq.", Some("p")),
        (r#""p" | "pq""#, "pq.", Some("pq")),
        ("WORD | CNAME", "p1.", Some("p1")),
        ("/(?:p|pq)r|(?:p|pq)/", "pqr.", Some("pqr")),
        (r#"/p|q/ "r""#, "pr.", Some("p")),
        (r#""p".."r"~2..3"#, "pqrp.", Some("pqr")),
        (r"/\w+/", "é²_\u{301}.", Some("é²_")),
        (r"/\101{x}{,2}/", "A{x}}}.", Some("A{x}}")),
        (r"/[]\-^]+/", "]-^.", Some("]-^")),
        (r"/[^p]/i", "P.", None),
        ("/p \\  q # r\n s/x", "p qs.", Some("p qs")),
        (r"/p$/", "p\n", Some("p")),
        (r"/p$/", "p\n.", None),
        (r"/(?P<sign>[*_]+).*?(?P=sign)/", "**p*q**.", Some("**p*q**")),
        (r"/p+(?!q)/", "ppq", Some("p")),
        (r"/p++p/", "pp.", None),
        (r"/(<)?p(?(1)>|!)/", "p!.", Some("p!")),
        ("ESCAPED_STRING", r#""\"\\"p"."#, Some(r#""\"\\""#)),
        ("NUMBER", "1.e5e.", Some("1.e5")),
    ] {
        assert_eq!(matched(terminal, text).as_deref(), expected, "{terminal}");
    }
}

#[test]
fn every_expected_terminal_is_followed() {
    let keywords = grammar("start: \"do\" N | N\nN: /[a-z]+/\n%ignore \" \"");
    let forest = Parser::new(&keywords).unwrap().parse(" dot ").unwrap();
    let trees = Vec::from_iter(forest.trees().map(|tree| tree.unwrap().to_string()));
    assert_eq!(trees, ["(start do t)", "(start dot)"]);
    assert_language(&keywords, &["do do"], &["d o t", ""]);
    assert_language(&keywords.with_reserved_literals(), &["do t"], &["do do"]);
    assert_language(&keywords.ignoring_case(), &["DO T"], &[]);
    assert_language(&grammar("start: (C \"p\")?\nC: \"#\"\n%ignore C"), &["#", "##p#"], &["p"]);
}

#[test]
fn a_leaf_has_its_own_text_where_terminals_overlap() {
    let rules = "start: \"=\" (REST | NAME) \";\"\nREST: /[^;]+/\nNAME: /[a-z]+/\n%ignore \" \"";
    let forest = Parser::new(&grammar(rules)).unwrap().parse("= pq ;").unwrap();
    let middle = |tree: cyk_forest::Tree| {
        tree.leaves().nth(1).map(|it| (it.text().to_owned(), it.byte_range()))
    };
    let leaves = Vec::from_iter(forest.trees().filter_map(|tree| middle(tree.unwrap())));
    assert_eq!(leaves, [(" pq ".to_owned(), 1..5), ("pq".to_owned(), 2..4)]);
}

#[test]
fn text_in_pieces_is_read_as_a_whole_text_is() {
    let parser =
        Parser::new(&grammar("start: (\"don't\" | N)+ \".\"\nN: /[a-z]+/\n%ignore /<.*?>/"))
            .unwrap();
    let mut progress = parser.begin();
    for piece in ["do", "n'", "t<", "!>p"] {
        assert!(progress.push(piece).unwrap() && !progress.can_end(), "{piece}");
    }
    assert!(!progress.push("!").unwrap() && progress.push(".").unwrap());
    assert_eq!(progress.forest().unwrap().tree().unwrap().to_string(), "(start don't p .)");
    let verdict = parser.recognize("p<>q! 1").unwrap();
    assert_eq!(verdict.rejection().unwrap().place().column(), 5);
}

#[test]
fn trees_have_larks_shape() {
    assert_shapes(&[
        ("start: \"p\" Q _R /s/ \"q\"\nQ: \"q\"\n_R: \"r\"", "pqrsq", "(start q s)"),
        ("!start: \"p\" _t\n_t: \"q\" /r/", "pqr", "(start p r)"),
        (
            "start: t t t\n?t: \"<\" /p/ | /q/ /r/ | /s/ -> last",
            "<pqrs",
            "(start p (t q r) (last s))",
        ),
        ("start: [/p/ [/q/~2] | /r/] /s/ [\"t\" /u/*]", "s", "(start () () () s)"),
        (
            "start: two{pair{/p/, \",\"}}\ntwo{t}: t t\n?pair{t, sep}: t (sep t)?",
            "p,pp",
            "(start (two (pair p p) p))",
        ),
        ("start: /p/ \\\n  /q/ // one\n\n  # two\n  | /r/", "r", "(start r)"),
    ]);
}

#[test]
fn the_first_tree_goes_by_priority_and_then_by_order() {
    assert_shapes(&[
        ("start: q | p\np: \"n\"\nq: \"n\"", "n", "(start (q))"),
        ("start: q | p\np: \"n\"\nq.-1: \"n\"", "n", "(start (p))"),
        ("start: q | p p\np: N\nq.3: \"nn\"\nN.2: \"n\"", "nn", "(start (p n) (p n))"),
        ("start: p? (p | q) q?\np: \"n\"\nq: \"n\"", "nn", "(start (p) (p))"),
        ("start: | p\np:", "", "(start (p))"),
        ("start: p+\n!p: \"n\" | \"n\" \"n\"", "nn", "(start (p n n))"),
        ("start: e\n!e: e e | \"n\"", "nnn", "(start (e (e (e n) (e n)) (e n)))"),
        ("start: p q\n!p: \"n\"+\n!q: \"n\"+", "nnn", "(start (p n n) (q n))"),
        ("start: p q\np: N+\nq: N+\nN: \"n\"", "nnnn", "(start (p n) (q n n n))"),
    ]);
}

#[test]
fn imports_are_renamed_overridden_and_extended() {
    let reader = reader_with(
        "lark",
        &[
            (
                "parts/list.lark",
                "%import .digit.D\nlist: item+ \".\"\nitem: D\nunused: gone\n%ignore \" \"",
            ),
            ("parts/digit.lark", "D: /[0-9]/\nTWO: D D"),
            ("ping.lark", "%import .ping.p"),
        ],
    );
    let list =
        reader.read("%import .parts.list.list -> row\nstart: row\n%extend row: \"-\"").unwrap();
    assert_eq!(shaped(&list, "1."), "(start (row (parts__list__item 1)))");
    assert_language(&list, &["-"], &["1 ."]);
    let digits =
        reader.read("%import .parts.digit (D, TWO)\n%override D: \"d\"\nstart: D TWO").unwrap();
    assert_language(&digits, &["d12"], &["112", "ddd"]);
    for (text, message) in [
        ("%import .ping.p", "ping.lark:1:9: the imports go round in a circle"),
        ("%import .gone.p", "1:9: the grammar needs the file `gone.lark`"),
        ("%import common.GONE\nstart: GONE", "1:9: `common` has no `GONE`"),
    ] {
        let error = reader.read(text).unwrap_err();
        assert!(
            error.kind() == GrammarErrorKind::Import && error.to_string().starts_with(message),
            "{error}"
        );
    }
}

#[test]
fn a_grammar_that_needs_a_post_lexer_is_told_so() {
    let grammar = grammar("start: \"p\" [_INDENT start _DEDENT]\n%declare _INDENT _DEDENT _UNUSED");
    assert_eq!(warnings(&grammar), [WarningKind::Unmatchable; 2]);
    assert!(grammar.warnings()[0].message().contains("post-lexer"));
}

#[test]
fn slips_get_an_error_at_their_place() {
    let reader = Reader::new().extension("lark");
    let deep = format!("start: {}\"a\"{}", "(".repeat(9999), ")".repeat(9999));
    let cases = [
        ("start: INT", "1:8: `INT` is not defined (add `%import common.INT`)"),
        ("start: A\nA: \"a\" A", "2:8: `A` is part of itself"),
        ("start: \"a\"\nstart: \"b\"", "2:1: `start` is defined twice"),
        ("start: t{\"a\"}\nt{x}: t{t{x}}", "2:7: the arguments of `t` grow without end"),
        (&deep, "1:58: groups are nested more than 50 deep"),
    ];
    assert_refuses(&reader, GrammarErrorKind::Syntax, &cases);
    let cases = [
        ("start: /a*/", "1:8: `/a*/` can match the empty text"),
        ("start: /(?<=a+)b/", "1:8: bad pattern: a look-behind"),
    ];
    assert_refuses(&reader, GrammarErrorKind::Pattern, &cases);
}

#[test]
fn backtracking_ends_in_an_error() {
    let parser = Parser::new(&grammar("start: \"-\" SLOW\nSLOW: /(p+)+\\1(?!q)q/")).unwrap();
    let Err(ParseError::Failed(error @ Error::CostlyMatch { .. })) =
        parser.parse(format!("-{}q", "p".repeat(60)))
    else {
        panic!("it should give up");
    };
    assert!(error.to_string().starts_with("matching `SLOW` at 1:2"), "{error}");

    let mut progress = parser.begin();
    assert_eq!(progress.push(format!("-{}", "p".repeat(60))), Ok(true));
    assert!(matches!(progress.push("q"), Err(Error::CostlyMatch { .. })));
}

#[test]
fn a_proof_about_tokens_is_none_about_texts() {
    let parser = Parser::new(&grammar(r#"start: "p" /q{60}/ | /pq{60}/"#)).unwrap();
    let mut search = parser.search_ambiguity();
    assert!(search.next().is_none() && search.proof().is_some() && !search.is_proved());
    assert!(parser.parse(format!("p{}", "q".repeat(60))).unwrap().is_ambiguous());
}

#[test]
fn the_search_finds_a_text_that_can_be_cut_in_two_ways() {
    let parser = Parser::new(&grammar(r#"start: "p" "q" | "pq""#)).unwrap();
    assert_eq!(parser.search_ambiguity().next().unwrap().unwrap().tokens().text(), "pq");
}

#[test]
fn terminals_have_the_names_that_lark_gives_them() {
    let names = |text: &str| {
        let grammar = grammar(text);
        Vec::from_iter(grammar.terminals().filter_map(|it| it.lark_name())).join(" ")
    };
    assert_eq!(names(r#"start: "==" ("!=" "if") "IF" "+""#), "__ANON_1 __ANON_0 IF __ANON_2 PLUS");
    assert_eq!(names("start: t{\"<<\"} \">>\"\nt{x}: x \"||\""), "__ANON_0 __ANON_1 __ANON_2");
    assert_eq!(names("start: \"~\"\n%ignore \" \"\n%ignore \"~\""), "__IGNORE_1");
}

#[test]
fn a_pattern_is_not_the_terminal_of_common_that_matches_the_same() {
    let grammar = grammar("start: INT | /[0-9]+/\n%import common.INT");
    assert_eq!(Parser::new(&grammar).unwrap().parse("12").unwrap().count().unwrap(), 2u32);
}

#[test]
fn keeping_all_tokens_leaves_a_null_for_each() {
    let options = cyk_forest::notation::LarkOptions::new().keep_all_tokens(true);
    let read = |options| Reader::new().lark(options).read(r#"start: "a" ["b" "c"]"#);
    assert_eq!(shaped(&read(options.clone()).unwrap(), "a"), "(start a () ())");
    assert!(read(options.pattern_flags("L")).unwrap_err().message().contains("no flag `L`"));
}

#[test]
fn patterns_follow_python_in_their_corners() {
    for (terminal, text, expected) in [
        (r"/x(\d*|,)+/", "x1,2.", Some("x1")),
        (r"/\w+\b/", "x³ .", Some("x³")),
        (r"/x\b(?!y)/", "x³ .", None),
        (r"/x\B./", "x³ .", Some("x³")),
        (r"/\w{1,200}(?=\.)/", "xy.", Some("xy")),
        (r#""\u00e0".."\udfff""#, "é.", Some("é")),
        (r#"ESCAPED_STRING "=""#, r#""p" "q"=."#, Some(r#""p" "q"="#)),
        ("ESCAPED_STRING", r#""p\"" "q"."#, Some(r#""p\"""#)),
    ] {
        assert_eq!(matched(terminal, text).as_deref(), expected, "{terminal}");
    }
    let long = format!("<{}>", "x".repeat(1_100_000));
    assert_eq!(matched("/<[^>]*>(?!>)/", &format!("{long}.")), Some(long));
}

#[test]
fn the_built_in_terminals_are_made_of_each_other() {
    let accepts = |rules: &str, text| Parser::new(&grammar(rules)).unwrap().parse(text).is_ok();
    let start = "start: NUMBER\n%import common (NUMBER, DIGIT)\n";
    assert!(accepts(&format!("{start}%extend DIGIT: \"٣\""), "1٣.٣"));
    assert!(!accepts(&format!("{start}%override DIGIT: \"٣\""), "٣"));
}

#[test]
fn what_is_never_used_is_no_error() {
    assert_shapes(&[
        ("start: WORD\n%import common (WORD, NO_SUCH)", "x", "(start x)"),
        ("start: /x/\nspare: /y*/", "x", "(start x)"),
    ]);
}

#[test]
fn the_flag_for_line_ends_reaches_strings_but_not_comments() {
    let rules = "start: ESCAPED_STRING+\n%import common (ESCAPED_STRING, SH_COMMENT)\n\
                 %ignore SH_COMMENT\n%ignore \"\\n\"";
    let options = cyk_forest::notation::LarkOptions::new().pattern_flags("s");
    let grammar = Reader::new().notation(Notation::Lark).lark(options).read(rules).unwrap();
    assert_eq!(shaped(&grammar, "# x\n\"p\nq\""), r#"(start "p\nq")"#);
}

#[test]
fn line_ends_that_are_kept_or_ignored_take_little_memory() {
    let rules = "start: (NL | /x/)*\nNL: \"\\n\"\n%ignore NL\n%ignore /#.*/";
    let limits = Limits::default().with(Limit::Memory, 64 << 20);
    let parser = Parser::new(&grammar(rules)).unwrap().with_limits(limits);
    let tree = parser.parse("# note\n".repeat(4000) + "x").unwrap().tree().unwrap();
    assert_eq!(tree.leaves().last().unwrap().text(), "x");
}

#[test]
fn aliases_over_the_same_children_get_a_warning() {
    let grammar = grammar("start: /p/+ -> many | /p/ /q/? -> few");
    assert_eq!(grammar.warnings().len(), 1);
    assert_eq!(shaped(&grammar, "p"), "(many p)");
}

fn with_options(options: LarkOptions, text: &str) -> Grammar {
    Reader::new().lark(options).read(text).unwrap()
}

fn lalr(text: &str) -> Grammar {
    with_options(LarkOptions::new().lalr(true), text)
}

#[test]
fn lalr_shifts_and_goes_by_priority_and_loses_sentences_by_that() {
    let nested = lalr(r#"start: "i" start ["e" start] | /x/"#);
    assert_eq!(shaped(&nested, "iixex"), "(start (start (start x) (start x)) ())");
    let ranked = lalr("start: low | high\nlow: /x/\nhigh.2: /x/");
    assert_eq!(shaped(&ranked, "x"), "(start (high x))");

    let greedy = lalr("start: some \"p\" \"!\"\nsome: \"p\" | \"p\" \"p\"");
    assert_language(&greedy, &["ppp!"], &["pp!"]);
    assert_language(&greedy.without_precedence(), &["ppp!", "pp!"], &[]);
}

#[test]
fn lalr_refuses_two_reductions_of_equal_priority() {
    let grammar = lalr("start: one | other\none: /x/\nother: /x/");
    let error = Parser::new(&grammar).unwrap_err().to_string();
    assert!(error.contains("one") && error.contains("other"), "{error}");
}

#[test]
fn the_contextual_lexer_tries_what_is_expected_and_the_basic_one_everything() {
    let rules =
        "start: \"let\" NAME \"=\" HEX | NAME\nNAME: /[a-z]+/\nHEX: /[0-9a-f]+/\n%ignore \" \"";
    assert_language(&lalr(rules), &["let let = ab", "letter"], &["let", "letx = 1"]);
    let basic = LarkOptions::new().lalr(true).lexer(LarkLexer::Basic);
    assert_language(&with_options(basic, rules), &["let x = ab"], &["let let = 1", "let a = 1"]);
}

#[test]
fn the_indenter_measures_what_follows_the_last_line_end() {
    let rules = "start: (/[a-z]/ [\"(\" \")\"] _NL [_IN start _OUT])+\n_NL: /(\\n[\\t ]*)+/\n%declare _IN _OUT";
    for is_lalr in [false, true] {
        let grammar =
            with_options(LarkOptions::new().lalr(is_lalr).indent("_NL", "_IN", "_OUT"), rules);
        // Unlike Python, it adds 8 for each tab, and gives the last line no end.
        let accepted = ["a\n \tb\n         c\n", "a(\n  )\n", "a\n b\n   \n c\n"];
        assert_language(&grammar, &accepted, &["a\n \tb\n\tc\n", "a\n b", "a\n  b\n c\n"]);
    }
}

#[test]
fn a_rejection_names_no_helper_of_a_loop() {
    let rules = r#"start: "x" (sign "x")* ";"
sign: "+" | "-" | "*" | "/" | "<" | ">" | "=" | "&" | "|" | "%" | "^" | "@" | "!""#;
    let rejection = Parser::new(&lalr(rules)).unwrap().parse("x").unwrap_err().to_string();
    assert!(rejection.contains("sign") && !rejection.contains("__"), "{rejection}");
}
