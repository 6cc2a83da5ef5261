//! The triangle for a terminal.

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::triangle::Triangle;
use crate::render::sketch::Canvas;
use crate::render::{LONGEST_LABEL, excerpt, wrapped};
use crate::util::visible;
use crate::{Chart, Error, Limit};

/// Cells are not wrapped at fewer columns than this, even if the table is then too wide.
const NARROWEST_CELL: usize = 12;
/// A longer rule does not widen its column of the list.
const WIDEST_RULE: usize = 40;

impl Chart {
    /// The [triangle](Triangle) for a terminal, with no cell wrapped. Quadratic in the sentence.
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
        self.triangle().drawing(usize::MAX)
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
        self.triangle().back_pointer_list()
    }
}

impl Triangle<'_> {
    /// The triangle for a terminal. Cells are wrapped to make it fit in `width` columns, as far as
    /// they can be. Quadratic in the sentence.
    ///
    /// # Errors
    /// At the limit on output.
    pub fn drawing(self, width: usize) -> Result<String, Error> {
        let rows = self.rows("∅", " ", ["{", "}"], |name| visible(name).into_owned())?;
        let tokens =
            Vec::from_iter(self.chart.tokens().iter().map(|it| excerpt(it, LONGEST_LABEL)));
        let (size, digits) = (tokens.len(), tokens.len().to_string().len());
        let lines = |words: &[String], most| wrapped(words.iter().map(String::as_str), most);
        let borders_at = |most: usize| {
            let mut borders = vec![digits + 1];
            for (start, token) in tokens.iter().enumerate() {
                let cells = rows[..size - start].iter().flat_map(|row| lines(&row[start], most));
                let widest = cells.fold(token.width().max(digits), |most, it| most.max(it.width()));
                borders.push(borders[start] + widest + 3);
            }
            borders
        };
        let mut most = width.max(NARROWEST_CELL);
        let mut borders = borders_at(most);
        while borders[size] >= width && most > NARROWEST_CELL {
            most = (most - most / 8 - 1).max(NARROWEST_CELL);
            borders = borders_at(most);
        }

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
        let (mut canvas, mut top, mut bytes) = (Canvas::default(), 0, 0);
        for (length, row) in (1..size + 1).zip(&rows).rev() {
            let cells = Vec::from_iter(row.iter().map(|words| lines(words, most)));
            let height = cells.iter().map(Vec::len).max().unwrap_or(1);
            // A line of the grid takes three bytes a column, and a line of cells one.
            bytes += (3 + height) * borders[cells.len()];
            self.chart.limits.check(Limit::Output, bytes)?;
            let corner = if length == size { "┌" } else { "├" };
            canvas.put(top, borders[0], &rule(cells.len(), [corner, "┼", "┐"]));
            canvas.put(top + 1, 0, &format!("{length:>digits$}"));
            for line in 0..height {
                canvas.put(top + 1 + line, borders[0], "│");
                for (start, cell) in cells.iter().enumerate() {
                    let text = cell.get(line).map_or("", String::as_str);
                    canvas.put(top + 1 + line, centred(start, text), text);
                    canvas.put(top + 1 + line, borders[start + 1], "│");
                }
            }
            top += 1 + height;
        }
        if size > 0 {
            canvas.put(top, borders[0], &rule(size, ["└", "┴", "┘"]));
            for (start, token) in tokens.iter().enumerate() {
                canvas.put(top + 1, centred(start, token), token);
            }
            for (position, &border) in borders.iter().enumerate().skip(self.is_for_course.into()) {
                let number = position.to_string();
                let column =
                    if self.is_for_course { centred(position - 1, &number) } else { border };
                canvas.put(top + 2, column, &number);
            }
        }
        Ok(canvas.finish())
    }

    /// One line for each back-pointer, the shortest spans first: its cell, its rule and where its
    /// children are. It costs the size of that text.
    ///
    /// # Errors
    /// At the limit on output.
    pub fn back_pointer_list(self) -> Result<String, Error> {
        let (rule_column, mut rules) = (self.longest_cell_name() + 2, FxHashMap::default());
        let pointers = self.back_pointers(&mut |pointer| {
            let rule = pointer.rule();
            let text = rules
                .entry(rule.index())
                .or_insert_with(|| visible(&rule.to_string()).into_owned());
            text.len().max(WIDEST_RULE) + rule_column * (1 + pointer.children().len())
        })?;
        let widest = rules.values().map(|rule| rule.width()).max().unwrap_or(0).min(WIDEST_RULE);
        let mut list = String::new();
        for (span, pointer) in pointers {
            let (rule, origin) = (&rules[&pointer.rule().index()], self.origin(&pointer));
            list += &format!("{:rule_column$}{rule}", self.cell_name(span));
            if !origin.is_empty() {
                list += &format!("{}  {origin}", " ".repeat(widest.saturating_sub(rule.width())));
            }
            list.push('\n');
        }
        Ok(list)
    }
}
