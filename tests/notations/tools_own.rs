//! What holds for the grammars of both ANTLR and Lark.

use cyk_forest::grammar::Form;
use cyk_forest::{Limits, Notation, Split};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;

const SAMPLES: [(Notation, &str, &str); 2] = [
    (
        Notation::Antlr,
        include_str!("../../examples/grammars/Alarm.g4"),
        "when not p or q and r then /* s */ ring 10",
    ),
    (Notation::Lark, include_str!("../../examples/grammars/shopping.lark"), "2.5 kg flour, eggs"),
];

#[test]
fn both_are_detected_by_their_content() {
    for (notation, text, _) in SAMPLES {
        assert_eq!(Reader::new().detect(text), notation);
    }
    assert_eq!(Reader::new().detect("start: N+\nN: /[0-9]+/\n%ignore \" \""), Notation::Lark);
}

#[test]
fn the_native_text_reads_back_and_says_what_it_lacks() {
    for (_, text, sentence) in SAMPLES {
        let (grammar, limits) = (read(text), Limits::default());
        let count = |grammar: &Grammar| {
            Parser::new(grammar).unwrap().parse(sentence).unwrap().count().unwrap()
        };
        let written = grammar.to_string();
        assert!(written.lines().next().unwrap().contains("lexer is not carried over"));
        assert_eq!(count(&read(&written)), count(&grammar));
        let normal = read(&grammar.convert(Form::Cnf, &limits).unwrap().to_string());
        assert!(normal.analyze(&limits).unwrap().is_cnf());
        assert_language(&normal, &[sentence], &[]);
    }
    let optional = read("grammar G; s: A; A: 'a' B? ~[b-c]; fragment B: 'b'+;").to_string();
    assert!(optional.contains("A -> /a(?:b+)?[^bc]/"), "{optional}");
    let recursive = read("grammar G; s: A; A: '(' A* ')';").to_native(&Limits::default()).unwrap();
    assert!(recursive.warnings().iter().any(|it| it.message().ends_with("match other texts: A")));
}

#[test]
fn their_lexers_are_not_replaced_in_silence() {
    for (_, text, _) in SAMPLES {
        let (grammar, limits) = (read(text), Limits::default());
        let errors = [
            Parser::builder(&grammar).split(Split::Words).build().unwrap_err(),
            grammar.union(&read("S -> 'a'"), &limits).unwrap_err(),
        ];
        assert!(errors.iter().all(|error| error.kind() == GrammarErrorKind::Unsupported));
    }
}

#[test]
fn the_first_tree_of_deep_ambiguous_text_takes_no_stack() {
    on_small_stack(|| {
        for text in [
            "grammar G; s: p | q | '<' s '>'; p: 'n'; q: 'n' | '<' 'n' '>';",
            "start: p | q | \"<\" start \">\"\np: /n/\nq: /n/\n%import common.WS",
        ] {
            let sentence = format!("{}n{}", "<".repeat(5000), ">".repeat(5000));
            let tree = Parser::new(&read(text)).unwrap().parse(sentence).unwrap().tree().unwrap();
            assert_eq!(tree.leaves().count(), 10_001);
        }
    });
}

const DAMAGE: &str = "()[]{}<>|/\\'\"%#@;:,.-=*+?~!_ \n0aS語";

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn damaged_text_gives_a_placed_error_or_a_grammar_that_works(
        (notation, sample, sentence) in select(&SAMPLES[..]),
        edits in prop::collection::vec(
            (any::<Index>(), 0..3usize, prop::option::of(select(Vec::from_iter(DAMAGE.chars())))),
            1..3,
        ),
    ) {
        let mut chars: Vec<char> = sample.chars().collect();
        for (at, removed, inserted) in edits {
            let at = at.index(chars.len() + 1);
            chars.splice(at..chars.len().min(at + removed), inserted);
        }
        match Reader::new().notation(notation).read(&String::from_iter(chars)) {
            Ok(grammar) => {
                prop_assert!(grammar.to_string().parse::<Grammar>().is_ok(), "{}", grammar);
                let parser = Parser::new(&grammar).unwrap();
                let tree = parser.parse(sentence).map(|forest| forest.tree().unwrap().shaped());
                let mut progress = parser.begin();
                prop_assert_eq!(progress.push(sentence).unwrap() && progress.can_end(), tree.is_ok());
            }
            Err(error) => prop_assert!(error.place().is_some(), "{}", error),
        }
    }
}
