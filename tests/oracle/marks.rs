//! Names and marks on random rules, against a matcher that backtracks.

use cyk_forest::grammar::Expr;
use cyk_forest::{Grammar, Parser};
use proptest::prelude::*;

use crate::naive::words;
use crate::support::seeded;

#[derive(Clone, Debug)]
enum Part {
    /// A letter or a null, its label, and whether it is dropped.
    Leaf(Option<char>, Option<&'static str>, bool),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    /// A letter and then the part, any number of times.
    Star(char, Box<Part>),
    Optional(Box<Part>),
}

fn parts() -> impl Strategy<Value = Part> {
    let letter = || prop::sample::select(vec!['a', 'b']);
    let label = prop::option::of(prop::sample::select(vec!["x", "y", "z"]));
    let leaf = (prop::option::weighted(0.8, letter()), label, prop::bool::weighted(0.2));
    leaf.prop_map(|(c, label, drop)| Part::Leaf(c, label, drop)).prop_recursive(
        3,
        12,
        3,
        move |part| {
            prop_oneof![
                prop::collection::vec(part.clone(), 0..4).prop_map(Part::Sequence),
                prop::collection::vec(part.clone(), 2..4).prop_map(Part::Choice),
                (letter(), part.clone()).prop_map(|(c, part)| Part::Star(c, part.into())),
                part.prop_map(|part| Part::Optional(part.into())),
            ]
        },
    )
}

impl Part {
    fn expr(&self, is_marked: bool) -> Expr {
        let all = |parts: &[Part]| Vec::from_iter(parts.iter().map(|part| part.expr(is_marked)));
        match self {
            Part::Leaf(c, ..) if !is_marked => Expr::terminal(String::from_iter(c)),
            Part::Leaf(c, label, is_dropped) => {
                let leaf = label
                    .iter()
                    .fold(c.map_or(Expr::null(), Expr::terminal), |it, l| it.labelled(*l));
                if *is_dropped { leaf.dropped() } else { leaf }
            }
            Part::Sequence(parts) => Expr::sequence(all(parts)),
            Part::Choice(parts) => Expr::choice(all(parts)),
            Part::Star(c, part) => {
                Expr::sequence([Expr::terminal(*c), part.expr(is_marked)]).repeat(0, None)
            }
            Part::Optional(part) => part.expr(is_marked).optional(),
        }
    }

    /// Each way to match a beginning of the text, the preferred one first: the rest, and the
    /// shaped children.
    fn ways<'t>(&self, text: &'t str) -> Vec<(&'t str, String)> {
        match self {
            Part::Leaf(c, label, is_dropped) => {
                let child = format!(" {label:?}{}", String::from_iter(c));
                let rest = c.map_or(Some(text), |c| text.strip_prefix(c));
                Vec::from_iter(
                    rest.map(|rest| (rest, if *is_dropped { String::new() } else { child })),
                )
            }
            Part::Sequence(parts) => {
                parts.iter().fold(vec![(text, String::new())], |ways, part| {
                    let longer = |(rest, before): (&'t str, String)| {
                        part.ways(rest)
                            .into_iter()
                            .map(move |(rest, more)| (rest, before.clone() + &more))
                    };
                    ways.into_iter().flat_map(longer).collect()
                })
            }
            Part::Choice(parts) => parts.iter().flat_map(|part| part.ways(text)).collect(),
            Part::Star(c, part) => {
                let round = vec![Part::Leaf(Some(*c), None, false), (**part).clone(), self.clone()];
                Part::Optional(Part::Sequence(round).into()).ways(text)
            }
            Part::Optional(part) => [part.ways(text), vec![(text, String::new())]].concat(),
        }
    }

    fn grammar(&self, is_marked: bool) -> Grammar {
        let mut builder = Grammar::builder();
        builder.rule("S", [self.expr(is_marked)]);
        builder.build().unwrap()
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn marks_follow_the_first_match_and_change_no_plain_tree(part in parts()) {
        let (plain, marked) = (Parser::new(&part.grammar(false))?, part.grammar(true));
        for parser in [Parser::new(&marked)?, Parser::new(&marked.to_string().parse()?)?] {
            for word in words(4) {
                let wanted = part.ways(&word).into_iter().find(|(rest, _)| rest.is_empty());
                prop_assert_eq!(parser.parse(&word).is_ok(), wanted.is_some());
                let Some((_, wanted)) = wanted else { continue };
                let tree = parser.parse(&word)?.tree()?;
                prop_assert_eq!(tree.to_string(), plain.parse(&word)?.tree()?.to_string());
                let shaped = tree.shaped();
                let got = shaped.root().children().map(|it| format!(" {:?}{}", it.label(), it.text()));
                prop_assert_eq!(got.collect::<String>(), wanted, "{} in {}", word, marked);
            }
        }
    }
}
