//! The measurements. Whatever is timed must also accept, or agree with the other side.

use cyk_forest::{Forest, ParseError, Parser, Tokens};

use crate::Outcome;
use crate::gearley::Gearley;
use crate::textbook::Textbook;
use crate::timing::{fastest, figure, heading, mb, ms, row, time};
use crate::workloads::{self, Workload};

/// What parsing all sentences of a workload came to.
#[derive(Default)]
struct Parsed {
    tokens: usize,
    accepted: usize,
    chart_bytes: usize,
}

/// Times parsing each sentence and then asking `question` of its forest.
fn parse_all<T>(
    workload: &Workload,
    question: impl Fn(&Forest) -> Result<T, cyk_forest::Error>,
) -> Outcome<(f64, Parsed)> {
    let work = |(parser, sentences): &(Parser, Vec<Tokens>)| {
        let mut parsed = Parsed::default();
        for tokens in sentences {
            parsed.tokens += tokens.len();
            match parser.parse(tokens) {
                Ok(forest) => {
                    std::hint::black_box(question(&forest)?);
                    parsed.accepted += 1;
                    parsed.chart_bytes = parsed.chart_bytes.max(forest.chart_bytes());
                }
                Err(ParseError::Rejected(_)) => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(parsed)
    };
    let (seconds, parsed) = fastest(|| workload.prepare(), work)?;
    if parsed.accepted == 0 {
        return Err(format!("{}: no sentence is accepted", workload.name).into());
    }
    Ok((seconds, parsed))
}

fn build_forests(workload: &Workload) -> Outcome<(f64, Parsed)> {
    parse_all(workload, |_| Ok(()))
}

pub fn race(all: &[Workload]) -> Outcome {
    let times = ["forest", "gearley", "ratio", "with count", "prepare", "gearley"];
    heading(&[&["workload", "tokens"][..], &times, &["chart MB"]].concat());
    for workload in all {
        let (prepare, _) = time(|| workload.parser())?;
        let (their_prepare, gearley) = time(|| Gearley::new(&workload.grammar))?;
        let (forest, parsed) = build_forests(workload)?;
        let sentences = Vec::from_iter(workload.sentences.iter().flat_map(|s| gearley.tokenize(s)));
        let (theirs, forests) =
            time(|| Ok(Vec::from_iter(sentences.iter().map(|tokens| gearley.parse(tokens)))))?;
        if forests.into_iter().filter(|(accepted, _)| *accepted).count() != parsed.accepted {
            return Err(format!("{}: the two disagree", workload.name).into());
        }
        let (count, _) = parse_all(workload, Forest::count)?;
        let cells = [
            parsed.tokens.to_string(),
            ms(forest),
            ms(theirs),
            figure(theirs / forest) + "×",
            ms(count),
            ms(prepare),
            ms(their_prepare),
            mb(parsed.chart_bytes),
        ];
        row(&workload.name, &cells);
    }
    Ok(())
}

pub fn textbook() -> Outcome {
    heading(&["workload", "tokens", "forest", "textbook CYK", "ratio"]);
    for workload in [workloads::pairs(400)?, workloads::expression(401)?, workloads::json(400)?] {
        let (forest, parsed) = build_forests(&workload)?;
        let textbook = Textbook::new(&workload.grammar)?;
        let tokens: Vec<&str> = workload.sentences[0].split_whitespace().collect();
        let (plain, (true, _)) = time(|| Ok(textbook.parse(&tokens)))? else {
            return Err(format!("{}: the two disagree", workload.name).into());
        };
        let ratio = figure(plain / forest) + "×";
        row(&workload.name, &[parsed.tokens.to_string(), ms(forest), ms(plain), ratio]);
    }
    Ok(())
}

pub fn growth() -> Outcome {
    type Make = fn(usize) -> Outcome<Workload>;
    const LONG: [usize; 4] = [100_000, 200_000, 500_000, 1_000_000];
    let families: [(Make, [usize; 4]); 5] = [
        (workloads::json, LONG),
        (workloads::right_list, LONG),
        (workloads::unsettled_list, LONG),
        (workloads::json_text, LONG),
        (workloads::pairs, [400, 800, 1600, 3200]),
    ];
    heading(&["workload", "tokens", "forest", "chart MB", "recogniser", "its MB"]);
    for (make, lengths) in families {
        for length in lengths {
            let workload = make(length)?;
            let (forest, parsed) = build_forests(&workload)?;
            let recognize =
                |(parser, tokens): &(Parser, Vec<Tokens>)| Ok(parser.recognize(&tokens[0])?);
            let (recogniser, verdict) = fastest(|| workload.prepare(), recognize)?;
            let cells = [
                parsed.tokens.to_string(),
                ms(forest),
                mb(parsed.chart_bytes),
                ms(recogniser),
                mb(verdict.chart_bytes()),
            ];
            row(&workload.name, &cells);
        }
    }
    Ok(())
}

pub fn trees() -> Outcome {
    const TREES: usize = 1000;
    heading(&["workload", "tokens", "chart MB", "first tree", "each of the first 1,000"]);
    for length in [200, 800, 3200] {
        let workload = workloads::pairs(length)?;
        let forest = workload.parser()?.parse(&workload.sentences[0])?;
        let (first, _) = fastest(|| Ok(forest.clone()), |forest| Ok(forest.tree()?))?;
        let (many, ()) =
            time(|| Ok(forest.trees().take(TREES).try_for_each(|tree| tree.map(drop))?))?;
        let each = many / TREES as f64;
        row(&workload.name, &[length.to_string(), mb(forest.chart_bytes()), ms(first), ms(each)]);
    }
    Ok(())
}

pub fn best(workload: &Workload) -> Outcome {
    let best = |trees: usize| {
        parse_all(workload, |forest| forest.best()?.take(trees).try_for_each(|tree| tree.map(drop)))
    };
    let ((forest, parsed), (one, _), (thousand, _)) =
        (build_forests(workload)?, best(1)?, best(1000)?);
    heading(&["workload", "sentences", "forest", "with best", "with 1,000 best", "chart MB"]);
    let sentences = parsed.accepted.to_string();
    row(&workload.name, &[sentences, ms(forest), ms(one), ms(thousand), mb(parsed.chart_bytes)]);
    Ok(())
}
