//! Reading grammars: each notation, detection, and files as people save them.

#[cfg(feature = "antlr")]
mod antlr;
mod doubts;
mod exceptions;
mod homemade;
#[cfg(feature = "lark")]
mod lark;
mod native;
mod published;
mod robustness;
#[path = "../support/mod.rs"]
mod support;
mod textbook;
#[cfg(all(feature = "antlr", feature = "lark"))]
mod tools_own;
mod yacc;

use cyk_forest::grammar::{GrammarErrorKind, WarningKind};
use cyk_forest::notation::Reader;
use cyk_forest::{Grammar, Parser};
use support::{on_small_stack, read, seeded};

/// The rules on one line, with a left-hand side only where it changes.
fn listed(grammar: &Grammar) -> String {
    let (mut list, mut last) = (String::new(), None);
    for rule in grammar.rules() {
        let written = rule.to_string();
        match last.replace(rule.lhs()) {
            Some(lhs) if lhs == rule.lhs() => {
                list += &format!(" |{}", &written[lhs.name().len() + " ->".len()..]);
            }
            Some(_) => list += &format!("; {written}"),
            None => list += &written,
        }
    }
    list
}

fn warnings(grammar: &Grammar) -> Vec<WarningKind> {
    grammar.warnings().iter().map(|warning| warning.kind()).collect()
}

/// Each text is detected, has these rules, and gets these warnings.
fn assert_reads(cases: &[(&str, &str)], expected_warnings: &[WarningKind]) {
    let wrong = cases.iter().filter_map(|&(text, rules)| match text.parse::<Grammar>() {
        Ok(grammar) if listed(&grammar) == rules && warnings(&grammar) == expected_warnings => None,
        Ok(grammar) => Some(format!("{text:?}: {} {:?}", listed(&grammar), grammar.warnings())),
        Err(error) => Some(format!("{text:?}: {error}")),
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Each text gives an error of this kind, with a hint, whose place and message begin as given.
fn assert_refuses(reader: &Reader, kind: GrammarErrorKind, cases: &[(&str, &str)]) {
    for (text, beginning) in cases {
        let error = reader.read(text).expect_err(text);
        assert!(error.to_string().starts_with(beginning), "{text:?}: {error}");
        assert_eq!(error.kind(), kind, "{text:?}");
        assert!(error.hints().len() > 0, "{text:?}");
    }
}

fn accepts(parser: &Parser, sentence: &str) -> bool {
    parser.recognize(sentence).unwrap().is_accepted()
}

fn assert_language(grammar: &Grammar, accepted: &[&str], rejected: &[&str]) {
    let parser = Parser::new(grammar).unwrap();
    for sentence in accepted.iter().chain(rejected) {
        assert_eq!(accepts(&parser, sentence), accepted.contains(sentence), "{sentence:?}");
    }
}

/// A reader whose loader has these files.
#[cfg(any(feature = "antlr", feature = "lark"))]
fn reader_with(extension: &str, files: &'static [(&str, &str)]) -> Reader {
    Reader::new().extension(extension).loader(move |name| {
        let file = files.iter().find(|file| file.0 == name);
        file.map(|file| file.1.to_owned()).ok_or(std::io::ErrorKind::NotFound.into())
    })
}
