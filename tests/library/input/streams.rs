//! Recognising a text from a reader.

use std::io::{self, Read};

use cyk_forest::notation::Reader;
use cyk_forest::{Error, Limit, Limits, Parser, Split};

use crate::support::{parser, parser_with};

const LISTS: &str = r"%ignore /\/\*(?s:.*?)\*\//
    V -> '[' (V (',' V)*)? ']' | /[0-9]+/ | 'café'";

/// Under this limit, a text is read in pieces of 32 kB or less.
fn tight(parser: Parser) -> Parser {
    parser.with_limits(Limits::default().with(Limit::Memory, 1 << 19))
}

#[test]
fn a_stream_is_rejected_where_the_whole_text_is() {
    // The length of an item is odd, so the pieces end at every place in it.
    let item = "[12, /* ] */ cafe\u{301}],\r\n";
    let list = format!("\u{FEFF}[{}0]", item.repeat(30_000));
    let (whole, small) = (parser(LISTS), tight(parser(LISTS)));
    assert!(small.recognize(&list).is_err(), "it does not fit");
    assert!(small.recognize_reader(list.as_bytes()).unwrap().is_accepted());
    for text in [format!("{list} ,"), list[..list.len() - 1].to_owned(), format!("{list} /* open")]
    {
        let verdicts = [small.recognize_reader(text.as_bytes()), whole.recognize(&text)];
        let [streamed, expected] = verdicts.map(|verdict| {
            let rejection = verdict.unwrap().rejection().cloned().unwrap();
            let position = rejection.position();
            let bytes = rejection.tokens().byte_range(position..position);
            (rejection.to_string(), rejection.hint(), rejection.forgotten() + position, bytes)
        });
        assert_eq!(streamed, expected);
    }
}

#[test]
fn a_stream_without_a_lexer_is_forgotten_too() {
    // Long runs of spaces can be divided in many ways, so the columns that stay have runs.
    let grammar = "V -> W '[' W V* W ']' | W 'true' ','\nW -> ' '*";
    let spaces = " ".repeat(20);
    let list = format!("[{spaces}[{}]{spaces}]", "true,[ ]".repeat(80_000));
    for split in [Split::Exact, Split::Bytes] {
        let small = tight(parser_with(grammar, split));
        assert!(small.recognize_reader(list.as_bytes()).unwrap().is_accepted());
        let verdict = small.recognize_reader(&list.as_bytes()[..640_016]).unwrap();
        let rejection = verdict.rejection().unwrap();
        assert_eq!(
            rejection.to_string(),
            "1:640017: expected 'ue' (the rest of 'true'), found the end"
        );
    }
    let verdict = tight(parser_with(grammar, Split::Exact))
        .recognize_reader(list.as_bytes().chain(&b"\n"[..]));
    let hint = verdict.unwrap().rejection().unwrap().hint();
    assert_eq!(hint.unwrap(), "without its last newline, the text is accepted");
}

#[test]
fn a_stream_keeps_what_is_still_open() {
    let nested = "[".repeat(20_000) + &"[1],".repeat(20_000) + "1" + &"]".repeat(20_000);
    assert!(parser(LISTS).recognize_reader(nested.as_bytes()).unwrap().is_accepted());
    let commented = format!("[1, /*{}*/ 2]", "] ".repeat(50_000));
    assert!(tight(parser(LISTS)).recognize_reader(commented.as_bytes()).unwrap().is_accepted());
    let endless = tight(parser(LISTS)).recognize_reader(io::repeat(b'['));
    assert!(matches!(endless, Err(Error::Limit(_))));
}

#[test]
#[cfg(feature = "lark")]
fn a_look_ahead_sees_past_the_end_of_a_piece() {
    let grammar = Reader::new().extension("lark").read(r#"start: (/a(?!bbc)/ "b"* ";" | "abbc")*"#);
    let small = tight(Parser::new(&grammar.unwrap()).unwrap());
    let text = "abbcabbb;".repeat(70_000);
    assert!(small.recognize_reader(text.as_bytes()).unwrap().is_accepted());
}

#[test]
fn a_reader_that_fails_or_is_no_text_is_an_error() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::new(io::ErrorKind::ConnectionReset, "it is gone"))
        }
    }
    let error = parser(LISTS).recognize_reader(b"[1".chain(Broken)).unwrap_err();
    assert!(matches!(error, Error::Read { kind: io::ErrorKind::ConnectionReset, .. }));
    assert_eq!(error.to_string(), "cannot read the input: it is gone");
    let text = format!("[{}", "1,".repeat(100_000));
    for end in [&b"\xFF]"[..], b"\xC3"] {
        let error = tight(parser(LISTS)).recognize_reader(text.as_bytes().chain(end)).unwrap_err();
        assert!(matches!(error, Error::NotUtf8 { offset: 200_001, .. }), "{error}");
    }
}
