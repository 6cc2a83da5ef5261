//! The steered lexer against one that follows the manual word for word, and a parse in progress
//! against the parse of a whole text.

use cyk_forest::grammar::{Symbol, TerminalId};
use cyk_forest::notation::Reader;
use cyk_forest::{
    BigUint, Count, Forest, Grammar, Limit, Limits, Parser, Progress, Split, Verdict,
};
use proptest::prelude::*;
use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input};

use crate::support::{read, seeded};

/// Each terminal as it is written, and as a regular expression whose first match is the right one.
const TERMINALS: [(&str, &str); 14] = [
    ("'-'", "-"),
    ("'--'", "--"),
    ("'.'", r"\."),
    ("'if'", "if"),
    ("'if'i", "(?i)if"),
    ("'#'", "#"),
    ("/-?[0-9]+/", "-?[0-9]+"),
    (r"/[0-9]+\.[0-9]*/", r"[0-9]+\.[0-9]*"),
    ("/[a-zé]+/", "[a-zé]+"),
    ("/[a-z]/", "[a-z]"),
    (r"/f\b/", r"f\b"),
    (r"/-.*?\./", r"-.*?\."),
    (r"/\n/", r"\n"),
    (r"/[^.]+/", "[^.]+"),
];
const PIECES: [&str; 14] =
    ["-", "-", ".", "if", "IF", "f", "é", "1", "1", " ", " ", "\n", "#", "i"];

fn grammars() -> impl Strategy<Value = String> {
    let terminals = prop::sample::subsequence(&TERMINALS, 2..6);
    let rules = prop::collection::vec(prop::collection::vec(0..7usize, 1..4), 2..6);
    let header = prop::sample::select(&["", "", "%ignore /#.*/\n", "%reserved 'if'\n"]);
    (terminals, rules, header).prop_map(|(terminals, rules, header)| {
        let symbol = |&at: &usize| if at == 6 { "A" } else { terminals[at % terminals.len()].0 };
        let rules = rules.iter().map(|rule| Vec::from_iter(rule.iter().map(symbol)).join(" "));
        format!("{header}S -> A | S A\nA -> {}", Vec::from_iter(rules).join(" | "))
    })
}

/// The same as a list of items that each end in `;`, which nothing else matches. Some are for Lark.
fn lists() -> impl Strategy<Value = Grammar> {
    let skipped = prop::sample::select(&[
        None,
        None,
        Some(""),
        Some("%ignore \" \""),
        Some("%ignore / +/\n%ignore /#[^;]*/"),
    ]);
    (grammars(), skipped).prop_map(|(source, skipped)| {
        let source = source.replace("[^.]", "[^.;]").replace(".*", "[^;]*");
        let source = source.replace("S -> A | S A", "S -> I ';' | S I ';'\nI -> A | I A");
        match skipped.filter(|_| cfg!(feature = "lark")) {
            None => read(&source),
            Some(skipped) => {
                let rules =
                    source[source.find("S ->").unwrap()..].replace(" ->", ":").replace('\'', "\"");
                let rules = rules.replace('S', "start").replace('I', "item").replace('A', "a");
                Reader::new().extension("lark").read(&format!("{rules}\n{skipped}")).unwrap()
            }
        }
    })
}

fn texts() -> impl Strategy<Value = Vec<String>> {
    let text = prop::collection::vec(prop::sample::select(&PIECES), 0..6);
    prop::collection::vec(text.prop_map(|pieces| pieces.concat()), 40)
}

struct NaiveLexer<'p> {
    parser: &'p Parser,
    terminals: Vec<(Symbol<'p>, Regex)>,
    has_comments: bool,
    /// Whether `if` is reserved, and whether `IF` is.
    reserves: [bool; 2],
}

impl<'p> NaiveLexer<'p> {
    fn new(parser: &'p Parser, source: &str) -> Self {
        let regex = |terminal: Symbol<'_>| {
            TERMINALS.iter().find(|t| t.0 == terminal.to_string()).unwrap().1
        };
        let terminals = parser.grammar().terminals().map(|t| (t, Regex::new(regex(t)).unwrap()));
        let terminals = Vec::from_iter(terminals);
        let has = |written: &str| terminals.iter().any(|t| t.0.to_string() == written);
        let is_reserved = source.contains("%reserved");
        let reserves = [is_reserved, is_reserved && has("'if'i") && !has("'if'")];
        NaiveLexer { parser, has_comments: source.contains("%ignore"), reserves, terminals }
    }

    /// The tokens of a text that is accepted.
    fn split<'t>(&self, text: &'t str) -> Option<Vec<&'t str>> {
        // Each way to take one terminal for every token so far.
        let mut paths: Vec<Vec<TerminalId>> = vec![Vec::new()];
        let (mut tokens, mut at) = (Vec::new(), 0);
        while let Some(first) = text[at..].chars().next() {
            let next =
                paths.iter().flat_map(|path| self.parser.next_terminals(path).unwrap_or_default());
            let expected = Vec::from_iter(next);
            let matches = self.terminals.iter().filter(|t| expected.contains(&t.0));
            let matches =
                Vec::from_iter(matches.filter_map(|t| Some((self.rank(t, text, at)?, t.0))));
            let comment = text[at..].lines().next().filter(|_| self.has_comments && first == '#');
            let best = matches.iter().map(|found| found.0).max();
            match (best.filter(|&best| comment.is_none_or(|c| best >= (true, c.len()))), comment) {
                (Some(best), _) => {
                    let tied = matches.iter().filter(|found| found.0 == best);
                    let ids = tied.map(|found| found.1.terminal_id().unwrap());
                    paths = ids
                        .flat_map(|id| paths.iter().map(move |p| [&p[..], &[id]].concat()))
                        .collect();
                    tokens.push(&text[at..at + best.1]);
                    at += best.1;
                }
                (_, Some(comment)) => at += comment.len(),
                _ if first.is_whitespace() => at += 1,
                _ => return None,
            }
        }
        paths.iter().any(|path| self.parser.parse(path).is_ok()).then_some(tokens)
    }

    /// If a terminal may make a token at `at`: whether that leaves words whole, and its length.
    fn rank(
        &self,
        (terminal, regex): &(Symbol<'_>, Regex),
        text: &str,
        at: usize,
    ) -> Option<(bool, usize)> {
        let found = regex.find(Input::new(text).range(at..).anchored(Anchored::Yes))?;
        let (token, rest) = (&text[found.range()], &text[found.end()..]);
        let is_pattern = terminal.name().starts_with('/');
        let is_reserved = token == "if" && self.reserves[0]
            || token.eq_ignore_ascii_case("if") && self.reserves[1];
        let is_skipped = token.starts_with(char::is_whitespace) && terminal.name() != r"/\n/";
        let spells_by_letter = self.terminals.iter().all(|t| t.0.name() != "if");
        let is_number = token.bytes().all(|b| b.is_ascii_digit()) && rest.starts_with('1');
        let is_in_word =
            token.ends_with(char::is_alphanumeric) && rest.starts_with(char::is_alphanumeric);
        let cuts = is_in_word && !spells_by_letter && !is_number;
        let is_barred = is_skipped || if is_pattern { is_reserved } else { cuts };
        (!is_barred).then_some((!cuts, token.len()))
    }
}

/// A forest's count, its tokens and its first tree.
type Summary = (String, Vec<String>, String);

fn summary(forest: Forest) -> Summary {
    let tokens = forest.tokens().iter().map(str::to_owned).collect();
    (forest.count().unwrap().to_string(), tokens, forest.tree().unwrap().to_string())
}

/// All that can be asked of a parse in progress.
fn answers(progress: &Progress) -> (String, bool, Option<Summary>) {
    (format!("{:?}", progress.expected()), progress.can_end(), progress.forest().ok().map(summary))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn text_is_split_as_the_manual_says(source in grammars(), texts in texts()) {
        let parser = Parser::new(&read(&source))?;
        let naive = NaiveLexer::new(&parser, &source);
        for text in &texts {
            let forest = parser.parse(text).ok();
            let got = forest.as_ref().map(|forest| Vec::from_iter(forest.tokens().iter()));
            prop_assert_eq!(&got, &naive.split(text), "{:?}", text);
            prop_assert_eq!(parser.recognize(text)?.is_accepted(), got.is_some());
        }
    }

    #[test]
    fn a_text_in_pieces_is_parsed_as_a_whole_one(
        source in grammars(),
        texts in texts(),
        split in prop::sample::select(Split::ALL),
        takes_unknown in any::<bool>(),
    ) {
        let grammar: Grammar = read(&source);
        let builder = Parser::builder(&grammar).split(split);
        let has_words = !matches!(split, Split::Exact | Split::Bytes);
        let parser = if takes_unknown && has_words { builder.unknown_as_any() } else { builder }.build()?;
        let mut progress = parser.begin();
        let (start, at_start) = (progress.mark(), answers(&progress));
        for (text, detour) in texts.iter().zip(texts.iter().rev()).take(12) {
            let mut is_taken = true;
            for (at, c) in text.char_indices() {
                let (mark, before) = (progress.mark(), answers(&progress));
                progress.push(detour)?;
                progress.rewind(mark)?;
                prop_assert_eq!(&answers(&progress), &before, "{:?} at {}", text, at);

                let mut at_once = parser.begin();
                is_taken = progress.push(c.to_string())?;
                prop_assert_eq!(at_once.push(&text[..at + c.len_utf8()])?, is_taken, "{:?} at {}", text, at);
                if !is_taken {
                    prop_assert_eq!(answers(&progress), before);
                    break;
                }
                prop_assert_eq!(answers(&progress), answers(&at_once), "{:?} at {}", text, at);
            }
            let whole = parser.parse(text).ok().map(summary);
            prop_assert_eq!(is_taken && progress.can_end(), whole.is_some(), "{:?}", text);
            prop_assert!(!is_taken || answers(&progress).2 == whole, "{:?}", text);
            progress.rewind(start)?;
            prop_assert_eq!(&answers(&progress), &at_start);
        }
    }

    #[test]
    fn a_long_list_is_read_as_its_items_are(grammar in lists(), texts in texts(), is_exact in any::<bool>()) {
        let has_lexer = grammar.terminals().any(|terminal| terminal.lark_name().is_some());
        let split = if is_exact && !has_lexer { Split::Exact } else { Split::Auto };
        let parser = Parser::builder(&grammar).split(split).build()?;
        // An item is too short for the memo, and the list is not.
        let items = texts.iter().map(|text| format!("{text};"));
        let items = Vec::from_iter(items.filter_map(|item| Some((parser.parse(&item).ok()?, item))));
        let items = Vec::from_iter(items.iter().cycle().take(200));
        let list = String::from_iter(items.iter().map(|item| &item.1[..]));
        let Ok(forest) = parser.parse(&list) else {
            prop_assert!(items.is_empty());
            return Ok(());
        };
        let counts = items.iter().map(|item| item.0.count().unwrap().to_string().parse::<BigUint>());
        if let Ok(product) = counts.product::<Result<BigUint, _>>() {
            prop_assert_eq!(forest.count()?, Count::from(product));
        }
        prop_assert!(forest.tokens().iter().eq(items.iter().flat_map(|item| item.0.tokens().iter())));

        // Nothing is asked between the pieces, so the parse in progress puts off all that it can.
        let mut progress = parser.begin();
        for piece in list.split_inclusive(|_| true) {
            prop_assert!(progress.push(piece)?);
        }
        prop_assert_eq!(summary(progress.forest()?), summary(forest));

        let broken = format!("{list}{}?;{list}", texts[0]);
        let told = |verdict: Verdict| verdict.rejection().map(|it| (it.place(), it.expected().len(), it.could_end()));
        // Under this limit a stream is read in pieces of 32 kB.
        let small = parser.with_limits(Limits::default().with(Limit::Memory, 1 << 19));
        let long = list.repeat(40_000 / list.len()) + &broken;
        if texts[1].len() < 2 && let Ok(streamed) = small.recognize_reader(long.as_bytes()) {
            prop_assert_eq!(told(streamed), told(parser.recognize(&long)?));
        }
    }
}
