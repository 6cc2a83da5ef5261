//! The textbook's triangle, and the list of its back-pointers.

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::sketch::Canvas;
use super::{LONGEST_LABEL, excerpt};
use crate::chart::Chart;
use crate::error::Error;
use crate::limits::Limit;
use crate::util::index::narrow;
use crate::util::visible::visible;

/// The text of each cell, by length and start.
pub(super) struct Triangle(Vec<Vec<String>>);

impl Triangle {
    pub(super) fn new(
        chart: &Chart,
        none: &str,
        escape: fn(&str) -> String,
    ) -> Result<Triangle, Error> {
        let size = chart.tokens().len();
        let mut bytes = (size * (size + 1) / 2).saturating_mul(size_of::<String>() + none.len());
        chart.limits.check(Limit::Output, bytes)?;
        // Each text is an allocation of its own.
        chart.limits.check_room(4 * bytes)?;
        let mut rows: Vec<_> =
            (0..size).map(|longer| vec![none.to_owned(); size - longer]).collect();
        for cell in chart.cells() {
            let names: Vec<String> = cell.symbols().map(|symbol| escape(symbol.name())).collect();
            let text = &mut rows[cell.span().len() - 1][cell.span().start];
            *text = names.join(", ");
            bytes += text.len();
            chart.limits.check(Limit::Output, bytes)?;
        }
        Ok(Triangle(rows))
    }

    pub(super) fn row(&self, length: usize) -> &[String] {
        &self.0[length - 1]
    }
}

impl Chart {
    /// The triangle for a terminal. Each row is one length, the longest on top; each column is
    /// one start, with its token beneath. Quadratic in the sentence.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let table = Parser::new(&"S -> A A\nA -> 'a'".parse()?)?.table("a a")?.drawing()?;
    /// assert_eq!(table.lines().nth(3), Some("1 │ A │ A │"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on output.
    pub fn drawing(&self) -> Result<String, Error> {
        let triangle = Triangle::new(self, "∅", |name| visible(name).into_owned())?;
        let tokens: Vec<String> = self.tokens().iter().map(|t| excerpt(t, LONGEST_LABEL)).collect();
        let (size, digits) = (tokens.len(), tokens.len().to_string().len());
        let mut borders = vec![digits + 1];
        for (start, token) in tokens.iter().enumerate() {
            let cells = (1..=size - start).map(|length| triangle.row(length)[start].width());
            borders.push(borders[start] + cells.fold(token.width().max(digits), usize::max) + 3);
        }
        // A line of the grid takes three bytes a column, and a row of cells one.
        self.limits.check(Limit::Output, 4 * borders.iter().sum::<usize>())?;

        let rule = |cells: usize, [left, middle, right]: [&str; 3]| {
            let mut line = String::new();
            for start in 0..cells {
                line += if start == 0 { left } else { middle };
                line += &"─".repeat(borders[start + 1] - borders[start] - 1);
            }
            line + right
        };
        let centred =
            |start: usize, text: &str| (borders[start] + borders[start + 1] + 1 - text.width()) / 2;
        let mut canvas = Canvas::default();
        for length in (1..=size).rev() {
            let (row, cells) = (2 * (size - length), triangle.row(length));
            let corner = if length == size { "┌" } else { "├" };
            canvas.put(row, borders[0], &rule(cells.len(), [corner, "┼", "┐"]));
            canvas.put(row + 1, 0, &format!("{length:>digits$} │"));
            for (start, text) in cells.iter().enumerate() {
                canvas.put(row + 1, centred(start, text), text);
                canvas.put(row + 1, borders[start + 1], "│");
            }
        }
        if size > 0 {
            canvas.put(2 * size, borders[0], &rule(size, ["└", "┴", "┘"]));
            for (start, token) in tokens.iter().enumerate() {
                canvas.put(2 * size + 1, centred(start, token), token);
            }
            for (position, &border) in borders.iter().enumerate() {
                canvas.put(2 * size + 2, border, &position.to_string());
            }
        }
        Ok(canvas.finish())
    }

    /// One line for each back-pointer, the shortest spans first: the span, the rule and the
    /// split points. It costs the size of that text.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let table = Parser::new(&"S -> A A\nA -> 'a'".parse()?)?.table("a a")?;
    /// assert_eq!(table.back_pointer_list()?.lines().last(), Some("0..2  S -> A A  split at 1"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on output.
    pub fn back_pointer_list(&self) -> Result<String, Error> {
        const WIDEST_RULE: usize = 40;
        let mut spans =
            Vec::from_iter(self.cells().map(|it| [it.span().len(), it.span().start].map(narrow)));
        spans.sort_unstable();
        let cells = || {
            spans
                .iter()
                .map(|it| it.map(|it| it as usize))
                .map(|[length, start]| self.cell(start..start + length))
        };
        let rule_column = 2 * self.tokens().len().to_string().len() + 4;
        // The size is known before any line is made.
        let (mut rules, mut bytes) = (FxHashMap::default(), 0);
        for pointer in cells().flat_map(|cell| cell.back_pointers()) {
            let rule = pointer.rule();
            let text = rules
                .entry(rule.index())
                .or_insert_with(|| visible(&rule.to_string()).into_owned());
            bytes +=
                rule_column + text.len().max(WIDEST_RULE) + rule_column * pointer.children().len();
            self.limits.check(Limit::Output, bytes)?;
        }
        let widest = rules.values().map(|rule| rule.width()).max().unwrap_or(0).min(WIDEST_RULE);
        let mut list = String::new();
        for cell in cells() {
            let mut pointers = Vec::from_iter(cell.back_pointers().map(|pointer| {
                let (rule, splits) = (pointer.rule(), Vec::from_iter(pointer.split_points()));
                (rule.lhs().name(), splits, &rules[&rule.index()])
            }));
            pointers.sort();
            for (_, splits, rule) in pointers {
                list += &format!("{:rule_column$}{rule}", format!("{:?}", cell.span()));
                if !splits.is_empty() {
                    let splits = Vec::from_iter(splits.iter().map(usize::to_string)).join(", ");
                    let gap = " ".repeat(widest.saturating_sub(rule.width()));
                    list += &format!("{gap}  split at {splits}");
                }
                list.push('\n');
            }
        }
        Ok(list)
    }
}
