//! The benchmark. Each part prints one table of `docs/performance.md`.
//!
//! ```text
//! cargo bench --bench speed                              every part, on generated grammars
//! cargo bench --bench speed -- PART                      race, growth, dense, best or text
//! cargo bench --bench speed -- race GRAMMAR SENTENCES    your own files, a sentence to a line
//! cargo bench --bench speed -- best GRAMMAR SENTENCES
//! cargo bench --bench speed -- tree GRAMMAR START TEXT...   your own texts, each a whole file
//! ```

mod first_tree;
mod gearley;
mod parts;
mod text;
mod timing;
mod workloads;

use workloads::Workload;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|a| a != "--bench").collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    match arguments[..] {
        [] => ["race", "growth", "dense", "best", "text"].into_iter().try_for_each(run),
        [part] => run(part),
        ["race", grammar, sentences] => parts::race(&[Workload::read(grammar, sentences)?]),
        ["best", grammar, sentences] => parts::best(&Workload::read(grammar, sentences)?),
        ["tree", grammar, start, ref texts @ ..] => first_tree::first_tree(grammar, start, texts),
        _ => Err("expected a part, and for `race`, `best` or `tree` its files".into()),
    }
}

fn run(part: &str) -> Outcome {
    match part {
        "race" => parts::race(&workloads::for_race()?),
        "growth" => parts::growth(),
        "dense" => parts::dense(),
        "best" => parts::best(&workloads::weighted_phrases()?),
        "text" => text::text(),
        _ => Err(format!("there is no part called `{part}`").into()),
    }
}
