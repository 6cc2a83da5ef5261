//! Repairs of texts as people write them.

use cyk_forest::notation::Reader;
use cyk_forest::repair::Operation;
use cyk_forest::{Cancel, Error, Lattice, Limit, Limits, Notation, Parser, Repair, Split};

use crate::support::{parser, parser_with};

const BLOCKS: &str = r#"
%ignore /\s+/
%ignore /#[^\n]*/
%reserved
Program -> Statement*
Statement -> Name '=' Value ';' | 'while' Value '{' Statement* '}'
Value -> Name | Number | Text | '[' (Value (',' Value)*)? ']'
Name -> /[a-zé]+/
Number -> /[0-9]+/
Text -> /"[^"\n]*"/
"#;

fn edits(repair: &Repair) -> Vec<String> {
    repair.edits().iter().map(ToString::to_string).collect()
}

fn mended(parser: &Parser, text: &str) -> String {
    parser.repair(text).unwrap().text().to_owned()
}

fn parser_in(notation: Notation, text: &str) -> Parser {
    Parser::new(&Reader::new().notation(notation).read(text).unwrap()).unwrap()
}

#[test]
fn layout_comments_and_line_ends_stay() {
    let parser = parser(BLOCKS);
    let text = "\u{feff}a = 1;  # one\r\nb  =  2   # two\r\ne\u{301} = 3;\r\n";
    let repair = parser.repair(text).unwrap();
    assert_eq!(repair.text(), text.replace("2 ", "2; "));
    assert_eq!(edits(&repair), ["2:8: insert ';'"]);
    assert_eq!(&text[..repair.edits()[0].byte_range().start], "\u{feff}a = 1;  # one\r\nb  =  2");
}

#[test]
fn the_edit_may_lie_far_before_the_error() {
    let text = format!("while a\n{}}}", "b = [1, 2];\n".repeat(200));
    assert_eq!(edits(&parser(BLOCKS).repair(&text).unwrap()), ["1:8: insert '{'"]);

    let nested = parser("S -> '(' 'x'* ')' | 'x'* '.' 'x'");
    let repair = nested.repair(format!("{} )", "x ".repeat(500))).unwrap();
    assert_eq!((repair.cost(), repair.is_least()), (1, true));
    assert_eq!(repair.edits()[0].position(), 0);
}

#[test]
fn each_of_many_errors_gets_one_edit() {
    let slips = ["a = [1 2];\n", "b = 3\n", "c = = 4;\n", "whlie d { }\n"];
    let good = "e = [5, 6];\nwhile f { g = 7; }\n".repeat(4);
    let text =
        String::from_iter(slips.iter().cycle().take(400).map(|slip| format!("{good}{slip}")));
    let repair = parser(BLOCKS).repair(&text).unwrap();
    let lines = repair.edits().iter().map(|edit| edit.place().line());
    assert!(lines.eq((1..=400).map(|slip| 9 * slip)));
    let meant = ["insert ','", "insert ';'", "delete '='", "replace 'whlie' with 'while'"];
    let found = repair.edits().iter().map(|edit| format!("{edit:#}"));
    assert!(found.eq(meant.into_iter().cycle().take(400)), "{:?}", &edits(&repair)[..8]);
}

#[test]
fn the_rest_of_the_text_tells_what_is_likely() {
    let parser = parser("S -> 'n' (('+' | '-' | '*') 'n')*");
    for sign in ["+", "-", "*"] {
        let good = format!("n {sign} ").repeat(8);
        assert_eq!(mended(&parser, &format!("{good}n n")), format!("{good}n {sign} n"));
    }
}

#[test]
fn weights_tell_what_is_likely() {
    for (weights, likeliest) in [([0.9, 0.1], "a b c"), ([0.1, 0.9], "a d c")] {
        let rules = format!("S -> 'a' X 'c' [1]\nX -> 'b' [{}] | 'd' [{}]", weights[0], weights[1]);
        assert_eq!(mended(&parser(&rules), "a c"), likeliest);
    }
}

#[test]
fn a_string_gets_its_lost_quote_back() {
    let parser = parser(BLOCKS);
    assert_eq!(mended(&parser, "a = [\"x y];\nb = \"z\";"), "a = [\"x y\"];\nb = \"z\";");
    assert_eq!(mended(&parser, "a = x y\";"), "a = \"x y\";");
}

#[test]
fn tokens_that_would_run_together_are_kept_apart() {
    assert_eq!(mended(&parser("S -> /[a-z]+/ /[a-z]+/"), "a?b"), "a b");
}

#[test]
#[cfg(feature = "antlr")]
fn a_line_end_keeps_a_greedy_pattern_from_taking_the_new_token() {
    let rules = "grammar G; s: '<' TEXT '}'; TEXT: '{' ~'\\n'* '}'; WS: [ \\n] -> skip;";
    assert_eq!(mended(&parser_in(Notation::Antlr, rules), "<{a}"), "<{a}\n}");
}

#[test]
fn a_sentential_form_is_mended_too() {
    let grammar = "S -> 'a' Rest ('b' | 'c')\nRest -> 'r' 'r'".parse().unwrap();
    let parser = Parser::builder(&grammar).sentential(true).build().unwrap();
    assert_eq!(mended(&parser, "Rest b"), "a Rest b");
    assert_eq!(parser.repairer().all("a Rest").unwrap().len(), 2);
}

#[test]
fn without_a_lexer_the_edits_are_of_characters() {
    let exact = parser_with("S -> '[' ('true' | 'false') ']'", Split::Exact);
    assert_eq!(edits(&exact.repair("[flse]").unwrap()), ["1:3: insert 'a'"]);

    let bytes = parser_with("S -> 'a' /\\xFF/ 'b'", Split::Bytes);
    let repair = bytes.repair(&b"a\xFEb"[..]).unwrap();
    assert_eq!(edits(&repair), [r"1:2: replace '\xFE' with '\xFF'"]);
    assert_eq!(repair.edits()[0].byte_range(), 1..2);
}

#[test]
#[cfg(all(feature = "antlr", feature = "lark"))]
fn the_lexers_of_other_tools_read_the_repair_back() {
    let antlr = parser_in(
        Notation::Antlr,
        "grammar G; s: (ID '=' INT ';')* EOF; ID: [a-z]+; INT: [0-9]+; WS: [ \\n]+ -> skip;",
    );
    assert_eq!(mended(&antlr, "a = 1;\nb = ;\nc 3;"), "a = 1;\nb = 1;\nc = 3;");

    let lark = parser_in(
        Notation::Lark,
        "start: (NAME \":\" INT _NL)+\nNAME: /[a-z]+/\nINT: /[0-9]+/\n_NL: /\\n/\n%ignore \" \"",
    );
    assert_eq!(mended(&lark, "a: 1\nb 2\nc: 3"), "a: 1\nb: 2\nc: 3\n");
}

#[test]
fn a_lattice_keeps_the_edges_that_no_edit_touches() {
    let parser = parser("S -> ('a' | 'b') 'c' 'd'");
    let id = |name| parser.grammar().terminal(name).unwrap().terminal_id().unwrap();
    let mut lattice = Lattice::new("x y");
    lattice.token(0..1);
    lattice.token(2..3);
    for (span, name) in [(0..1, "a"), (0..1, "b"), (1..2, "d")] {
        lattice.edge(span, id(name), 1.0);
    }
    let repair = parser.repair(&lattice).unwrap();
    assert_eq!(edits(&repair), ["1:2: insert 'c'"]);
    assert_eq!(repair.forest().unwrap().count().unwrap(), 2u32);
}

#[test]
fn the_forest_points_into_the_text_as_given_and_is_stored_so() {
    let parser = parser(BLOCKS);
    let text = "é = = [1\n2];";
    let number = parser.grammar().terminal_called("Number").unwrap().terminal_id().unwrap();
    let repair = parser.repairer().cost(number, 2.try_into().unwrap()).repair(text).unwrap();
    let operations = repair.edits().iter().map(|edit| edit.operation());
    assert!(operations.eq([Operation::Delete, Operation::Insert]));

    let forest = repair.forest().unwrap();
    let missing = forest.nodes().unwrap().filter(|node| node.is_missing());
    assert!(missing.map(|node| node.text()).eq([","]));
    let reparsed = parser.parse(parser.tokens_from_bytes(&forest.sentence_bytes()).unwrap());
    let tree = forest.tree().unwrap();
    let loaded = parser.tree_from_bytes(&tree.to_bytes()).unwrap();
    for tree in [tree.shaped(), tree, loaded, reparsed.unwrap().tree().unwrap()] {
        let given = tree.leaves().map(|leaf| &text[leaf.byte_range()]);
        assert!(given.eq(["é", "=", "[", "1", "", "2", "]", ";"]));
        let missing = tree.leaves().filter(|leaf| leaf.is_missing());
        assert!(missing.map(|leaf| leaf.place().to_string()).eq(["1:9"]));
        assert!(tree.drawing(200).unwrap().contains("missing ','"));
    }
}

#[test]
fn only_an_empty_language_has_no_repair() {
    assert_eq!(parser("S -> S 'a'").repair("a").unwrap_err(), Error::NoSentence);
    assert_eq!(mended(&parser("S ->"), "a b"), "");
    let lazy = parser(BLOCKS).repairer().effort(0.0);
    let repair = lazy.repair("] } ; = while [ [ \" 1 ,".repeat(50)).unwrap();
    assert!(!repair.is_least());
    assert!(parser(BLOCKS).recognize(repair.text()).unwrap().is_accepted());
}

#[test]
fn repairs_draw_on_the_limits() {
    let repairer = parser("S -> ('n' ('+' | '-' | '*'))* '.'").repairer();
    let text = "n ? ".repeat(30) + ".";
    let small = Limits::default().with(Limit::Output, 1 << 20);
    let error = repairer.with_limits(small).all(&text).unwrap_err();
    assert!(matches!(error, Error::Limit(error) if error.limit() == Limit::Output));

    let cancel = Cancel::new();
    cancel.cancel();
    let cancelled = repairer.with_limits(Limits::default().with_cancel(&cancel));
    assert_eq!(cancelled.repair(text.repeat(100)).unwrap_err(), Error::Cancelled);
}
