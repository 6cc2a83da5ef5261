//! Text as it is typed and saved, and the tokens that each split makes of it.

use cyk_forest::grammar::{Expr, Form};
use cyk_forest::{Grammar, Parser, Split, decode};

use crate::support::{parser, parser_with, read};
use crate::{rejection, trees};

/// The tokens, with a bar between them.
fn cut(parser: &Parser, text: &str) -> String {
    parser.tokenize(text).unwrap().iter().collect::<Vec<_>>().join("|")
}

#[test]
fn each_split_cuts_in_its_own_way() {
    let by = |split| cut(&parser_with("S -> ('if' | '<' | '<=' | /[0-9]+/)*", split), "if 12<=3");
    assert_eq!(by(Split::Auto), "if|12|<=|3");
    assert_eq!(by(Split::Words), "if|12<=3");
    assert_eq!(by(Split::Chars), "i|f|1|2|<|=|3");
    assert_eq!(by(Split::Exact), "i|f| |1|2|<|=|3");
}

#[test]
fn a_word_is_cut_only_for_a_grammar_of_single_letters() {
    assert_eq!(cut(&parser("S -> 'a' S 'b' |"), "aab xyb"), "a|a|b|xy|b");
    assert_eq!(cut(&parser("S -> 'a' 'dog' '.'"), "a dogs adog dog."), "a|dogs|adog|dog|.");
}

#[test]
fn terminals_that_tie_are_all_kept() {
    let parser = parser("S -> Key | Name\nKey -> 'if'\nName -> /[a-z]+/");
    assert_eq!(trees(&parser.parse("if").unwrap()), ["(S (Key if))", "(S (Name if))"]);
    assert_eq!(trees(&parser.parse("iffy").unwrap()), ["(S (Name iffy))"]);
}

#[test]
fn a_space_in_a_terminal_matches_any_white_space() {
    assert_eq!(cut(&parser("S -> 'to' 'New York'"), "to New \n York"), "to|New \n York");
}

#[test]
fn the_exact_split_keeps_every_length_of_a_match() {
    let parser = parser_with("S -> /a+/ /a+/ | 'aaa' 'a'", Split::Exact);
    assert_eq!(trees(&parser.parse("aaa").unwrap()), ["(S a aa)", "(S aa a)"]);
    assert_eq!(parser.parse("aaaa").unwrap().count().unwrap(), 4u32);
    assert_eq!(rejection(&parser, "a a").found(), Some(" "));
    assert!(rejection(&parser, "aa\r\n").hint().unwrap().contains("last newline"));
}

#[test]
fn a_sentence_is_the_same_however_it_was_saved() {
    let parser = parser("S -> 'un' 'café' 'à' '2' '€'");
    let text = "un café\nà 2 €\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let files = [
        format!("\u{FEFF}{text}").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        b"un caf\xE9\r\n\xE0 2\xA0\x80\r\n".to_vec(),
        "\run\tcafe\u{301}\r\ra\u{300} 2\u{202F}€".into(),
    ];
    let clean = parser.parse(text).unwrap().tree().unwrap();
    for file in files {
        assert_eq!(parser.parse(decode(&file)).unwrap().tree().unwrap(), clean);
    }
}

#[test]
fn accents_are_composed_in_a_slice_of_tokens_too() {
    let decomposed = ["e\u{301}"];
    assert_eq!(parser("S -> 'é'").parse(decomposed).unwrap().tokens().text(), "é");
    assert!(parser_with("S -> 'é'", Split::Exact).parse(decomposed).is_err());
}

#[test]
fn places_are_those_of_the_text_as_it_was_given() {
    let (parser, text) = (parser("S -> 'é'+ 'x'"), "e\u{301}\r\n\u{A0}e\u{301} x");
    let tree = parser.parse(text).unwrap().tree().unwrap();
    let given: Vec<&str> = tree.leaves().map(|leaf| &text[leaf.byte_range()]).collect();
    assert_eq!(given, ["e\u{301}", "e\u{301}", "x"]);
    assert_eq!(rejection(&parser, &format!("{text} x")).place().to_string(), "2:6");
}

#[test]
fn the_exact_split_changes_no_character() {
    let parser = parser_with(r"S -> 'é' /\x00\r\n/", Split::Exact);
    assert!(parser.parse("é\0\r\n").is_ok());
    assert_eq!(rejection(&parser, "e\u{301}\0\r\n").position(), 0);
    assert_eq!(rejection(&parser, "é\0\n").position(), 2);
}

#[test]
fn control_characters_reach_no_message_raw() {
    let messages = [
        rejection(&parser("S -> 'a\u{1b}' | /b\u{1b}/"), "\u{1b}[2J").to_string(),
        read("<s> ::= <x\u{1b}y> 'a'").warnings()[0].to_string(),
        read("S -> 'a'").with_start("\u{1b}").unwrap_err().to_string(),
    ];
    for message in messages {
        assert!(message.contains(r"\u{1b}") && !message.contains('\u{1b}'), "{message:?}");
    }
}

#[test]
fn a_byte_order_mark_left_in_a_string_is_skipped() {
    let tree = parser("S -> 'a'").parse("\u{FEFF}a").unwrap().tree().unwrap();
    assert_eq!(tree.root().byte_range(), 3..4);
}

#[test]
fn a_pattern_of_several_lines_keeps_its_meaning() {
    let mut builder = Grammar::builder();
    builder.rule("S", [Expr::pattern("(?x) a # first\n b+ # then")]);
    let built = builder.build().unwrap();
    for grammar in [read(&built.to_string()), built] {
        let parser = Parser::new(&grammar).unwrap();
        assert!(parser.parse("abb").is_ok() && parser.parse("a").is_err());
    }
}

#[test]
fn a_nonterminal_in_the_input_is_a_leaf_wherever_it_ends_up() {
    let parser = Parser::builder(&read("S -> 'a' X")).sentential(true).build().unwrap();
    let forest = parser.parse("a X").unwrap();
    let subtrees = forest.nodes().unwrap().flat_map(|node| trees(&node.subforest()));
    assert_eq!(subtrees.filter(|tree| tree == "X").count(), 2);

    let inlined = parser.grammar().convert(Form::Inlined, &Default::default()).unwrap();
    assert_eq!(trees(&Parser::new(&inlined).unwrap().parse("a X").unwrap()), ["(S a X)"]);
}
