//! Grammars and sentences, generated from a fixed seed.

use std::fmt::Write;

use cyk_forest::notation::Reader;
use cyk_forest::rand::rngs::ChaCha8Rng;
use cyk_forest::rand::seq::IndexedRandom;
use cyk_forest::rand::{RngExt, SeedableRng};
use cyk_forest::{Grammar, Parser, Split, Tokens, decode};

use crate::Outcome;

const JSON: &str = "
    Value -> '{' '}' | '{' Members '}' | '[' ']' | '[' Items ']' | 'text' | 'number' | 'null'
    Member -> 'text' ':' Value
";
const LEFT_LISTS: &str = "Members -> Member | Members ',' Member\nItems -> Value | Items ',' Value";
const RIGHT_LISTS: &str =
    "Members -> Member | Member ',' Members\nItems -> Value | Value ',' Items";

/// Each character is a token here.
const JSON_AS_ABNF: &str = r#"
text    = gap value gap
value   = object / array / string / number / %s"null"
object  = "{" gap [ member *( "," gap member ) ] "}"
member  = string gap ":" gap value gap
array   = "[" gap [ value gap *( "," gap value gap ) ] "]"
string  = DQUOTE *( %x20-21 / %x23-5B / %x5D-10FFFF / "\" VCHAR ) DQUOTE
number  = [ "-" ] 1*DIGIT [ "." 1*DIGIT ]
gap     = *( SP / HTAB / CR / LF )
"#;

pub struct Workload {
    pub name: String,
    pub grammar: Grammar,
    pub sentences: Vec<String>,
    split: Split,
}

impl Workload {
    fn new(name: &str, grammar: &str, sentences: Vec<String>) -> Outcome<Workload> {
        let (name, split) = (name.replace('|', "\\|"), Split::Words);
        Ok(Workload { name, grammar: grammar.parse()?, sentences, split })
    }

    pub fn read(grammar: &str, sentences: &str) -> Outcome<Workload> {
        let lines = decode(&std::fs::read(sentences)?).lines().map(str::to_owned).collect();
        Workload::new(grammar, &decode(&std::fs::read(grammar)?), lines)
    }

    /// A parser that has seen no sentence, and the tokens for it.
    pub fn prepare(&self) -> Outcome<(Parser, Vec<Tokens>)> {
        let parser = self.parser()?;
        let tokens = self.sentences.iter().map(|text| parser.tokenize(text));
        let tokens = tokens.collect::<Result<_, _>>()?;
        Ok((parser, tokens))
    }

    pub fn parser(&self) -> Outcome<Parser> {
        Ok(Parser::builder(&self.grammar).split(self.split).build()?)
    }
}

pub fn for_race() -> Outcome<Vec<Workload>> {
    let triples = "S -> S S S | S S | 'a'";
    Ok(vec![
        pairs(400)?,
        Workload::new(&format!("`{triples}`"), triples, vec!["a ".repeat(200)])?,
        expression(801)?,
        phrases("random phrase grammar", 400, false)?,
        json(100_000)?,
        right_json(100_000)?,
        right_list(100_000)?,
    ])
}

pub fn pairs(tokens: usize) -> Outcome<Workload> {
    Workload::new("`S -> S S | 'a'`", "S -> S S | 'a'", vec!["a ".repeat(tokens)])
}

pub fn expression(tokens: usize) -> Outcome<Workload> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let rest = (0..tokens / 2).map(|_| if rng.random() { " + n" } else { " * n" });
    let sentence = std::iter::once("n").chain(rest).collect();
    Workload::new("ambiguous expression", "E -> E '+' E | E '*' E | 'n'", vec![sentence])
}

pub fn right_list(tokens: usize) -> Outcome<Workload> {
    Workload::new("right-recursive list", "L -> 'a' L | 'a'", vec!["a ".repeat(tokens)])
}

/// Only the second token after the list shows that it is over.
pub fn unsettled_list(tokens: usize) -> Outcome<Workload> {
    let sentence = "a ".repeat(tokens - 1) + "b";
    Workload::new("list that needs Leo's shortcut", "S -> L 'a' 'b'\nL -> 'a' L |", vec![sentence])
}

pub fn json(tokens: usize) -> Outcome<Workload> {
    let grammar = [JSON, LEFT_LISTS].concat();
    Workload::new("JSON, left-recursive", &grammar, vec![json_tokens(tokens).join(" ")])
}

pub fn right_json(tokens: usize) -> Outcome<Workload> {
    let grammar = [JSON, RIGHT_LISTS].concat();
    Workload::new("JSON, right-recursive", &grammar, vec![json_tokens(tokens).join(" ")])
}

pub fn json_text(bytes: usize) -> Outcome<Workload> {
    const BYTES_PER_TOKEN: usize = 5;
    let spell = |token: &'static str| match token {
        "text" => r#""a fox's den""#,
        "number" => "-10.25",
        "," => ", ",
        ":" => ": ",
        other => other,
    };
    let text = json_tokens(bytes / BYTES_PER_TOKEN).into_iter().map(spell).collect();
    let grammar = Reader::new().extension("abnf").read(JSON_AS_ABNF)?;
    let name = "JSON text, by ABNF".to_owned();
    Ok(Workload { name, grammar, sentences: vec![text], split: Split::Exact })
}

/// An array of random values, with at least so many tokens.
fn json_tokens(length: usize) -> Vec<&'static str> {
    fn value(rng: &mut ChaCha8Rng, depth: u32, tokens: &mut Vec<&'static str>) {
        let kind = rng.random_range(0..if depth < 4 { 5 } else { 3 });
        tokens.push(["text", "number", "null", "{", "["][kind]);
        if kind >= 3 {
            for index in 0..rng.random_range(0..6) {
                tokens.extend((index > 0).then_some(","));
                tokens.extend(if kind == 3 { &["text", ":"][..] } else { &[] });
                value(rng, depth + 1, tokens);
            }
            tokens.push(if kind == 3 { "}" } else { "]" });
        }
    }
    let (mut rng, mut tokens) = (ChaCha8Rng::seed_from_u64(2), vec!["[", "null"]);
    while tokens.len() + 1 < length {
        tokens.push(",");
        value(&mut rng, 0, &mut tokens);
    }
    tokens.push("]");
    tokens
}

/// Few nonterminals with many rules each, as a treebank gives.
pub fn weighted_phrases() -> Outcome<Workload> {
    phrases("random weighted grammar", 25, true)
}

/// 8,000 rules over so many nonterminals and 400 words, and 100 sentences of 5 to 30 words.
fn phrases(name: &str, nonterminals: usize, weighted: bool) -> Outcome<Workload> {
    const TAGS: usize = 40;
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let mut rules: Vec<Vec<Vec<usize>>> = vec![Vec::new(); nonterminals];
    for lhs in (0..nonterminals).cycle().take(6000) {
        let length = rng.random_range(2..5);
        let mut symbol = |_: usize| match rng.random_bool(0.3) {
            true => rng.random_range(0..nonterminals),
            false => nonterminals + rng.random_range(0..TAGS),
        };
        rules[lhs].push((0..length).map(&mut symbol).collect());
    }
    let mut text = String::new();
    let mut write = |rule: String| match weighted {
        true => writeln!(text, "{rule} [{}]", f64::from(rng.random_range(1..1000)) / 1e5),
        false => writeln!(text, "{rule}"),
    };
    for (lhs, bodies) in rules.iter().enumerate() {
        for body in bodies {
            write(body.iter().fold(format!("N{lhs} ->"), |rule, s| format!("{rule} N{s}")))?;
        }
    }
    // Each word has several tags, which is where the ambiguity comes from.
    let word = |tag: usize, index: usize| (tag * 7 + index * 13) % 400;
    for (tag, index) in (0..TAGS).flat_map(|tag| (0..50).map(move |index| (tag, index))) {
        write(format!("N{} -> 'w{}'", nonterminals + tag, word(tag, index)))?;
    }

    let mut sentences = Vec::new();
    while sentences.len() < 100 {
        let (mut todo, mut words) = (vec![0], Vec::new());
        while let Some(symbol) = todo.pop().filter(|_| words.len() + todo.len() <= 30) {
            match rules.get(symbol).and_then(|bodies| bodies.choose(&mut rng)) {
                Some(body) => todo.extend(body.iter().rev()),
                None => words.push(word(symbol - nonterminals, rng.random_range(0..50))),
            }
        }
        if todo.is_empty() && (5..=30).contains(&words.len()) {
            sentences.push(words.iter().map(|word| format!("w{word} ")).collect());
        }
    }
    Workload::new(name, &text, sentences)
}
