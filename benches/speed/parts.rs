//! The measurements. Whatever is timed must also accept, or agree with the other side.

use std::hint::black_box;
use std::time::Instant;

use cyk_forest::forest::Judgement;
use cyk_forest::rand::SeedableRng;
use cyk_forest::rand::rngs::ChaCha8Rng;
use cyk_forest::{Error, Forest, ParseError};

use crate::Outcome;
use crate::gearley::Gearley;
use crate::timing::{fastest, figure, heading, mb, ms, row, time};
use crate::workloads::{self, Workload};

/// What parsing all sentences of a workload comes to.
#[derive(Default)]
struct Survey {
    tokens: usize,
    accepted: usize,
    chart_bytes: usize,
}

fn survey(workload: &Workload) -> Outcome<Survey> {
    let ((parser, sentences), mut survey) = (workload.prepare()?, Survey::default());
    survey.tokens = sentences.iter().map(|tokens| tokens.len()).sum();
    for forest in sentences.iter().flat_map(|tokens| parser.parse(tokens)) {
        survey.accepted += 1;
        survey.chart_bytes = survey.chart_bytes.max(forest.chart_bytes());
    }
    if survey.accepted == 0 {
        return Err(format!("{}: no sentence is accepted", workload.name).into());
    }
    Ok(survey)
}

/// Times a new parser at parsing each sentence and then asking `question` of its forest.
fn ask<T>(workload: &Workload, question: impl Fn(&Forest) -> Result<T, Error>) -> Outcome<f64> {
    let (parser, sentences) = workload.prepare()?;
    time(|| {
        for tokens in &sentences {
            match parser.parse(tokens) {
                Ok(forest) => drop(black_box(question(&forest)?)),
                Err(ParseError::Rejected(_)) => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    })
}

fn build_forests(workload: &Workload) -> Outcome<f64> {
    ask(workload, |_| Ok(()))
}

fn agree(workload: &Workload, same: bool) -> Outcome {
    if same { Ok(()) } else { Err(format!("{}: the two disagree", workload.name).into()) }
}

pub fn race(all: &[Workload]) -> Outcome {
    let times = ["forest", "gearley", "ratio", "with count", "prepare", "gearley"];
    heading(&[&["workload", "tokens"][..], &times, &["chart MB"]].concat());
    for workload in all {
        let survey = survey(workload)?;
        // Once only, as it takes seconds on a large grammar.
        let clock = Instant::now();
        let gearley = Gearley::new(&workload.grammar)?;
        let their_prepare = clock.elapsed().as_secs_f64();
        let sentences = Vec::from_iter(workload.sentences.iter().flat_map(|s| gearley.tokenize(s)));
        let accepted = || sentences.iter().filter(|tokens| gearley.parse(tokens).0).count();
        let [prepare, forest, theirs, count] = fastest([
            &mut || time(|| workload.parser()),
            &mut || build_forests(workload),
            &mut || time(|| agree(workload, accepted() == survey.accepted)),
            &mut || ask(workload, Forest::count),
        ])?;
        let cells = [
            survey.tokens.to_string(),
            ms(forest),
            ms(theirs),
            figure(theirs / forest) + "×",
            ms(count),
            ms(prepare),
            ms(their_prepare),
            mb(survey.chart_bytes),
        ];
        row(&workload.name, &cells);
    }
    Ok(())
}

pub fn growth() -> Outcome {
    type Make = fn(usize) -> Outcome<Workload>;
    const LONG: [usize; 3] = [100_000, 300_000, 1_000_000];
    let families: [(Make, [usize; 3]); 5] = [
        (workloads::json, LONG),
        (workloads::right_list, LONG),
        (workloads::unsettled_list, LONG),
        (workloads::json_text, LONG),
        (workloads::pairs, [400, 1200, 3200]),
    ];
    heading(&["workload", "tokens", "forest", "chart MB", "recogniser", "its MB"]);
    for (make, lengths) in families {
        for length in lengths {
            let workload = make(length)?;
            let (survey, mut its_bytes) = (survey(&workload)?, 0);
            let mut recognize = || {
                let (parser, sentences) = workload.prepare()?;
                time(|| {
                    let verdict = parser.recognize(&sentences[0])?;
                    its_bytes = verdict.chart_bytes();
                    agree(&workload, verdict.is_accepted())
                })
            };
            let [forest, recogniser] = fastest([&mut || build_forests(&workload), &mut recognize])?;
            let cells = [
                survey.tokens.to_string(),
                ms(forest),
                mb(survey.chart_bytes),
                ms(recogniser),
                mb(its_bytes),
            ];
            row(&workload.name, &cells);
        }
    }
    Ok(())
}

pub fn dense() -> Outcome {
    let questions =
        ["first tree", "best tree", "total weight", "count", "first sample", "shares", "scoring"];
    heading(&[&["tokens", "forest"][..], &questions].concat());
    for length in [200, 400] {
        let workload = workloads::pairs(length)?;
        let parser = workload.parser()?;
        // A forest keeps what a question works out, so each gets a new one.
        let ask = |question: &dyn Fn(&Forest) -> Result<(), Error>| {
            let forest = parser.parse(&workload.sentences[0])?;
            time(|| Ok(question(&forest)?))
        };
        let times = fastest([
            &mut || build_forests(&workload),
            &mut || ask(&|forest| forest.tree().map(drop)),
            &mut || ask(&|forest| forest.best()?.take(1).try_for_each(|tree| tree.map(drop))),
            &mut || ask(&|forest| forest.log_total().map(drop)),
            &mut || ask(&|forest| forest.count().map(drop)),
            &mut || ask(&|forest| forest.sample(&mut ChaCha8Rng::seed_from_u64(1)).map(drop)),
            &mut || ask(&|forest| forest.shares().map(drop)),
            &mut || {
                ask(&|forest| {
                    forest.filter(|it| Judgement::Score(it.span().len() as f64)).map(drop)
                })
            },
        ])?;
        row(&length.to_string(), &times.map(ms));
    }
    Ok(())
}

pub fn best(workload: &Workload) -> Outcome {
    let best = |trees: usize| {
        ask(workload, |forest| forest.best()?.take(trees).try_for_each(|tree| tree.map(drop)))
    };
    let survey = survey(workload)?;
    let [forest, one, thousand] =
        fastest([&mut || build_forests(workload), &mut || best(1), &mut || best(1000)])?;
    heading(&["workload", "sentences", "forest", "with best", "with 1,000 best", "chart MB"]);
    let sentences = survey.accepted.to_string();
    row(&workload.name, &[sentences, ms(forest), ms(one), ms(thousand), mb(survey.chart_bytes)]);
    Ok(())
}
