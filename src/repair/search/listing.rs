//! One way for each sentence that a lattice of edits has.
//!
//! Many ways can give one sentence, as when any of three equal tokens is deleted. So the walk goes
//! by the tokens of the sentence, and keeps all columns that those can lead to. The fill says which
//! tokens fit together.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::lattice::{Leaf, Parsed};
use crate::chart::Bookmark;
use crate::input::Lexeme;
use crate::repair::task::{Step, Task};
use crate::{Limit, Result};

/// About what a listed repair takes, with its text and its tokens.
const BYTES_PER_STEP: usize = 40;
const BYTES_PER_REPAIR: usize = 2048;

/// The likeliest way to a column that gives the tokens so far.
#[derive(Clone, Copy)]
struct Thread {
    column: u32,
    score: f64,
    /// Its last leaf, in the list of links.
    link: Option<usize>,
}

/// A token that is still to be tried.
struct Branch {
    bookmark: Bookmark,
    lexemes: Vec<Lexeme>,
    threads: Vec<Thread>,
}

pub(super) fn every_way(parsed: &Parsed<'_>, task: &Task<'_>) -> Result<Vec<Vec<Step>>> {
    let leaves = parsed.used_leaves(task)?;
    let mut limits = task.limits();
    let mut chart = task.chart();
    let mut links: Vec<(&Leaf, Option<usize>)> = Vec::new();
    let mut ways = Vec::new();
    let mut listed_bytes = 0;
    let mut todo: Vec<Branch> = Vec::new();
    let mut steps = Vec::new();
    let mut threads = vec![Thread { column: 0, score: 0.0, link: None }];
    loop {
        let end = threads.iter().find(|thread| thread.column as usize == leaves.len() - 1);
        if let Some(end) = end
            && chart.end_if(true)?
        {
            let mut way = Vec::new();
            let backwards = std::iter::successors(end.link, |&link| links[link].1);
            for link in Vec::from_iter(backwards).into_iter().rev() {
                parsed.lattice.add_steps(links[link].0, &mut way);
            }
            listed_bytes += BYTES_PER_STEP * way.len() + BYTES_PER_REPAIR;
            limits.check(Limit::Output, listed_bytes)?;
            ways.push(way);
        }

        let mut by_token = IndexMap::<Vec<Lexeme>, Vec<Thread>, FxBuildHasher>::default();
        for thread in &threads {
            for leaf in leaves.get(thread.column as usize) {
                let lexemes = match leaf.edge.step {
                    Step::Keep(old) => task.source.lexemes(old).to_vec(),
                    _ => vec![Lexeme::single(leaf.edge.terminal)],
                };
                steps.clear();
                parsed.lattice.add_steps(leaf, &mut steps);
                let score = thread.score + task.score(&steps);
                let longer = Thread { column: leaf.end, score, link: Some(links.len()) };
                links.push((leaf, thread.link));
                by_token.entry(lexemes).or_default().push(longer);
                limits.spend_time(8)?;
            }
        }
        limits.check_memory(size_of_val(&links[..]))?;
        let bookmark = chart.bookmark();
        for (lexemes, mut threads) in by_token {
            threads.sort_by(|a, b| a.column.cmp(&b.column).then(b.score.total_cmp(&a.score)));
            threads.dedup_by_key(|thread| thread.column);
            todo.push(Branch { bookmark: bookmark.clone(), lexemes, threads });
        }

        threads = loop {
            let Some(branch) = todo.pop() else { return Ok(ways) };
            chart.go_back(&branch.bookmark);
            if chart.take(&branch.lexemes)? {
                break branch.threads;
            }
        };
    }
}
