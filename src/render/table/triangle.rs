//! What the forms of the triangle share: its cells and back-pointers in order, and their names.

use std::f64::consts::LN_10;
use std::ops::Range;

use crate::chart::{BackPointer, Chart};
use crate::forest::BestWeights;
use crate::util::narrow;
use crate::{Error, Limit, Result};

/// The triangle of a [`Chart`], to be written out. Each row is one length, the longest on top; each
/// column is one start, with its token beneath.
///
/// ```
/// # use cyk_forest::Parser;
/// let table = Parser::new(&"S -> A A\nA -> 'a'".parse()?)?.table("a a")?;
/// let triangle = table.triangle().in_course_style();
/// assert_eq!(triangle.drawing(80)?.lines().nth(3), Some("1 │ {A} │ {A} │"));
/// assert!(triangle.back_pointer_list()?.ends_with("[1,2]  S -> A A  from [1,1] [2,2]\n"));
/// assert!(triangle.latex()?.contains(r"1 & \{A\} & \{A\} \\"));
/// assert!(triangle.back_pointer_latex()?.contains(r"S $\to$ A A"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Triangle<'c> {
    pub(super) chart: &'c Chart,
    pub(super) is_for_course: bool,
    weights: Option<&'c BestWeights<'c>>,
}

impl Chart {
    /// Its triangle, with spans that count from 0.
    pub fn triangle(&self) -> Triangle<'_> {
        Triangle { chart: self, is_for_course: false, weights: None }
    }
}

impl BestWeights<'_> {
    /// The chart's triangle, with each symbol's best weight after it.
    pub fn triangle(&self) -> Triangle<'_> {
        Triangle { weights: Some(self), ..self.chart.triangle() }
    }
}

/// A weight to four digits, however small it is.
fn weight_in_digits(log_weight: f64) -> String {
    let trimmed = |digits: String| digits.trim_end_matches('0').trim_end_matches('.').to_owned();
    if log_weight == f64::NEG_INFINITY {
        return "0".to_owned();
    }
    // What rounds up to the next power of ten belongs to that.
    let exponent = (log_weight / LN_10 + 2.2e-5).floor();
    if (-4.0..3.0).contains(&exponent) {
        return trimmed(format!("{:.*}", (3.0 - exponent) as usize, log_weight.exp()));
    }
    format!("{}e{exponent}", trimmed(format!("{:.3}", (log_weight - exponent * LN_10).exp())))
}

impl<'c> Triangle<'c> {
    /// As course slides have it: tokens count from 1, the cell `[i,j]` covers the tokens `i` to `j`
    /// inclusive, and each cell is a set in braces.
    pub fn in_course_style(self) -> Self {
        Triangle { is_for_course: true, ..self }
    }

    /// By length less one, and by start: the cell's words, each with the punctuation around it.
    pub(super) fn rows(
        self,
        none: &str,
        gap: &str,
        [open, close]: [&str; 2],
        name: fn(&str) -> String,
    ) -> Result<Vec<Vec<Vec<String>>>, Error> {
        let (chart, size) = (self.chart, self.chart.tokens().len());
        let cells = size.saturating_mul(size + 1) / 2;
        let mut bytes = cells.saturating_mul(size_of::<String>() + none.len());
        chart.limits.check(Limit::Output, bytes)?;
        // Each list and each word is an allocation of its own.
        chart.limits.check_room(6 * bytes)?;
        let blank = |longer| vec![vec![none.to_owned()]; size - longer];
        let mut rows = Vec::from_iter((0..size).map(blank));
        let [open, close] = if self.is_for_course { [open, close] } else { [""; 2] };
        for cell in chart.cells() {
            let last = cell.symbols().count() - 1;
            let mut weights = self.weights.iter().flat_map(|weights| weights.of(&cell));
            let words = Vec::from_iter(cell.symbols().enumerate().map(|(at, symbol)| {
                let before = if at == 0 { open } else { "" };
                let after = if at == last { close } else { "," };
                let weight = weights.next().map(|(_, it)| format!("{gap}{}", weight_in_digits(it)));
                let weight = weight.unwrap_or_default();
                format!("{before}{}{weight}{after}", name(symbol.name()))
            }));
            bytes += words.iter().map(|word| size_of::<String>() + word.len()).sum::<usize>();
            chart.limits.check(Limit::Output, bytes)?;
            rows[cell.span().len() - 1][cell.span().start] = words;
        }
        Ok(rows)
    }

    /// Each back-pointer with its cell's span, the shortest spans first. `size` tells how many bytes
    /// one will take, so that a list that is too long fails before any of it is made.
    pub(super) fn back_pointers(
        self,
        size: &mut dyn FnMut(&BackPointer<'c>) -> usize,
    ) -> Result<impl Iterator<Item = (Range<usize>, BackPointer<'c>)> + use<'c>> {
        let (chart, mut spans, mut bytes) = (self.chart, Vec::new(), 0);
        for cell in chart.cells() {
            spans.push([cell.span().len(), cell.span().start].map(narrow));
            for pointer in cell.back_pointers() {
                bytes += size(&pointer);
                chart.limits.check(Limit::Output, bytes)?;
            }
        }
        spans.sort_unstable();
        Ok(spans.into_iter().flat_map(move |[length, start]| {
            let span = start as usize..(start + length) as usize;
            let mut pointers = Vec::from_iter(chart.cell(span.clone()).back_pointers());
            pointers.sort_by_cached_key(|pointer| {
                let (rule, splits) = (pointer.rule(), Vec::from_iter(pointer.split_points()));
                (rule.lhs().name(), splits, rule.to_string())
            });
            pointers.into_iter().map(move |pointer| (span.clone(), pointer))
        }))
    }

    /// What a cell is called. A course has no cell for an empty span.
    pub(super) fn cell_name(self, span: Range<usize>) -> String {
        match self.is_for_course {
            true if span.is_empty() => "ε".to_owned(),
            true => format!("[{},{}]", span.start + 1, span.end),
            false => format!("{span:?}"),
        }
    }

    /// The most characters of such a name.
    pub(super) fn longest_cell_name(self) -> usize {
        2 * self.chart.tokens().len().to_string().len() + 2 + usize::from(self.is_for_course)
    }

    /// Where a back-pointer's children are, in words. Empty unless it has several.
    pub(super) fn origin(self, pointer: &BackPointer<'_>) -> String {
        if pointer.children().len() < 2 {
            String::new()
        } else if self.is_for_course {
            let cells = pointer.children().map(|(_, span)| self.cell_name(span));
            format!("from {}", Vec::from_iter(cells).join(" "))
        } else {
            let splits = pointer.split_points().map(|split| split.to_string());
            format!("split at {}", Vec::from_iter(splits).join(", "))
        }
    }
}
