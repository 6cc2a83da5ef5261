//! Splitting text into tokens, and feeding a parser piece by piece.

use cyk_forest::notation::Reader;
use cyk_forest::{Grammar, Parser};

use crate::Outcome;
use crate::timing::{fastest, heading, mb, ms, row, time};

const SETTINGS: &str = include_str!("../../examples/grammars/settings.cfg");
const SERVER: &str = include_str!("../../examples/texts/server.settings");

const JSON: &str = r#"
Value -> Object | Array | String | /-?[0-9]+(\.[0-9]+)?/ | 'true' | 'false' | 'null'
Object -> '{' '}' | '{' Members '}'
Members -> String ':' Value | Members ',' String ':' Value
Array -> '[' ']' | '[' Values ']'
Values -> Value | Values ',' Value
String -> /"([^"\\]|\\.)*"/"#;
const JSON_FOR_LARK: &str = r#"
start: value
value: object | array | string | /-?[0-9]+(\.[0-9]+)?/ | "true" | "false" | "null"
object: "{" "}" | "{" members "}"
members: string ":" value | members "," string ":" value
array: "[" "]" | "[" values "]"
values: value | values "," value
string: /"([^"\\]|\\.)*"/
%ignore /[ \n]+/"#;
const RECORD: &str = r#"{
  "name": "north river", "length": 128.5, "is_open": true,
  "bridges": [{"year": 1931, "toll": null}, {"year": 2004, "toll": 3}]
}"#;

pub fn text() -> Outcome {
    heading(&["workload", "text MB", "tokens", "forest", "verdict", "fed by the character"]);
    for patterns in [1, 100, 3_000] {
        let (grammar, text) = words(patterns);
        measure(&format!("200,000 words; patterns: {patterns}"), &grammar.parse()?, &text)?;
    }
    for copies in [1_000, 10_000] {
        measure("settings, with line ends", &SETTINGS.parse()?, &SERVER.repeat(copies))?;
    }
    let records = format!("[{}]", vec![RECORD; 20_000].join(",\n"));
    measure("JSON", &JSON.parse()?, &records)?;
    let with_line_ends = format!("{JSON}\nMembers -> Members '::' /\\n/");
    measure("JSON, with a line end in one rule", &with_line_ends.parse()?, &records)?;
    measure("JSON, for Lark", &Reader::new().extension("lark").read(JSON_FOR_LARK)?, &records)?;
    let grammar = r"%ignore /\/\*(?s:.*?)\*\//".to_owned() + "\nS -> ('a' | '/' | '*')*";
    for copies in [40_000, 400_000] {
        measure("comments that are never closed", &grammar.parse()?, &"a /* ".repeat(copies))?;
    }
    Ok(())
}

/// A list of words, each of which matches one of so many patterns.
fn words(patterns: usize) -> (String, String) {
    let rules = Vec::from_iter((0..patterns).map(|number| format!("/w{number:04}[a-z]+/")));
    let text = (0..200_000).map(|index| format!("w{:04}abc ", index % patterns)).collect();
    (format!("S -> S Word | Word\nWord -> {}", rules.join(" | ")), text)
}

fn measure(name: &str, grammar: &Grammar, text: &str) -> Outcome {
    let times = fastest([
        &mut || with_new_parser(grammar, |parser| Ok(parser.tokenize(text)?)),
        &mut || with_new_parser(grammar, |parser| Ok(parser.parse(text)?)),
        &mut || with_new_parser(grammar, |parser| Ok(parser.recognize_reader(text.as_bytes())?)),
        &mut || with_new_parser(grammar, |parser| feed(parser, text)),
    ])?;
    row(name, &[&[mb(text.len())][..], &times.map(ms)].concat());
    Ok(())
}

fn with_new_parser<T>(grammar: &Grammar, work: impl Fn(&Parser) -> Outcome<T>) -> Outcome<f64> {
    let parser = Parser::new(grammar)?;
    time(|| work(&parser))
}

fn feed(parser: &Parser, text: &str) -> Outcome {
    let mut progress = parser.begin();
    for character in text.split_inclusive(|_| true) {
        if !progress.push(character)? {
            return Err("a character was refused".into());
        }
    }
    if progress.can_end() { Ok(()) } else { Err("the text is not a sentence".into()) }
}
