//! One small panel for each cause of a forest's ambiguity.

use super::tree::{draw, framed};
use super::{escape, graph, in_grid, legend, lines, node, set};
use crate::forest::{Cause, Forest};
use crate::render::phrase;
use crate::{Error, Limit};

const LONGEST_STRETCH: usize = 90;

impl Forest {
    /// Graphviz source with a panel for each of the first `most` [causes](Self::explain) of its
    /// ambiguity. A panel has the cause's shortest stretch of text and two readings of it, opened
    /// only where they differ. It costs about the forest's size.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"E -> E '+' E | E '*' E | 'n'".parse()?)?.parse("n+n*n+n")?;
    /// assert!(forest.dot_causes(1)?.contains("1 of 2 causes is left out"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on memory or on a picture's size.
    pub fn dot_causes(&self, most: usize) -> Result<String, Error> {
        let (causes, mut panels, mut size) = (self.explain()?, Vec::new(), 0);
        for cause in causes.iter().take(most) {
            let sketches = cause.sketches();
            size += sketches.iter().map(|sketch| sketch.captions.len()).sum::<usize>();
            self.limits().check(Limit::Picture, size)?;
            panels.push((cause, sketches));
        }
        Ok(graph(|graph| {
            if causes.is_empty() {
                return node(graph, "none", &[("label", "1 tree: this sentence is not ambiguous")]);
            }
            set(graph, &[("ordering", "out")]);
            in_grid(graph, 1);
            for ((cause, sketches), number) in panels.iter().zip(1..) {
                framed(graph, &heading(cause, number), |panel| {
                    set(panel, &[("labeljust", "l"), ("labelloc", "t")]);
                    draw(panel, sketches, &format!("c{number}"), lines);
                });
            }
            let left_out = match causes.len() - panels.len() {
                0 => None,
                1 => Some(format!("1 of {} causes is left out.", causes.len())),
                many => Some(format!("{many} of {} causes are left out.", causes.len())),
            };
            let filled = "A filled node is one that the other reading lacks.";
            legend(graph, [filled].into_iter().chain(left_out.as_deref()));
        }))
    }
}

/// Lines for the top left of a panel.
fn heading(cause: &Cause<'_>, number: usize) -> String {
    let (example, nodes) = (cause.example(), cause.occurrences());
    let plural = if nodes == 1 { "" } else { "s" };
    let mut lines = vec![format!("{number}. {} ({nodes} node{plural})", cause.headline())];
    lines.extend(cause.rules().iter().map(|rule| match rule.place() {
        Some(place) => format!("line {}:  {rule}", place.line()),
        None => rule.to_string(),
    }));
    let text = if example.span().is_empty() { "ε" } else { example.text() };
    lines.push(format!("at {:?}:  {}", example.span(), phrase(text, LONGEST_STRETCH)));
    lines.iter().map(|line| escape(line) + "\\l").collect()
}
