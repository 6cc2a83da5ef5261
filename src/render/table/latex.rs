//! The triangle for LaTeX.

use super::triangle::Triangle;
use crate::Error;
use crate::chart::{BackPointer, Chart};
use crate::render::latex::{escape, name, sequence, token};

/// A cell with more names than this has several lines.
const NAMES_IN_LINE: usize = 3;

impl Chart {
    /// The [triangle](Triangle) as a LaTeX `tabular`, which needs no package. Quadratic in the
    /// sentence.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let latex = Parser::new(&"S -> S S | 'a'".parse()?)?.table("a a")?.latex()?;
    /// assert!(latex.contains(r"1 & S & S \\"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on output.
    pub fn latex(&self) -> Result<String, Error> {
        self.triangle().latex()
    }
}

impl Triangle<'_> {
    /// A LaTeX `tabular`, which needs no package. Quadratic in the sentence.
    ///
    /// # Errors
    /// At the limit on output.
    pub fn latex(self) -> Result<String, Error> {
        let (rows, tokens) =
            (self.rows("$\\emptyset$", "~", ["\\{", "\\}"], name)?, self.chart.tokens());
        let mut latex = format!("\\begin{{tabular}}{{r|{}}}\n", "c|".repeat(tokens.len()));
        for (length, row) in (1..rows.len() + 1).zip(&rows).rev() {
            let cells = Vec::from_iter(row.iter().map(|words| cell(words))).join(" & ");
            latex += &format!("\\cline{{2-{}}}\n{length} & {cells} \\\\\n", row.len() + 1);
        }
        if !tokens.is_empty() {
            latex += &format!("\\cline{{2-{}}}\n", tokens.len() + 1);
        }
        latex += &beneath(tokens.iter().map(token));
        if self.is_for_course {
            latex += &beneath((1..=tokens.len()).map(|number| number.to_string()));
        }
        Ok(latex + "\\end{tabular}\n")
    }

    /// The [list of back-pointers](Self::back_pointer_list) as LaTeX's `tabbing`, which needs no
    /// package and can run over several pages. A rule is shown with the children that it has there.
    /// It costs the size of that text.
    ///
    /// # Errors
    /// At the limit on output.
    pub fn back_pointer_latex(self) -> Result<String, Error> {
        let rule = |pointer: &BackPointer<'_>| {
            let children = sequence(pointer.children().map(|child| child.0));
            format!("{} $\\to$ {children}", pointer.rule().lhs().latex())
        };
        let (cell_name, mut longest) = (self.longest_cell_name(), (0, String::new()));
        let pointers = self.back_pointers(&mut |pointer| {
            let names = pointer.children().map(|child| child.0).chain([pointer.rule().lhs()]);
            let (letters, text) =
                (names.map(|it| it.name().chars().count() + 1).sum(), rule(pointer));
            let bytes = text.len() + (cell_name + 8) * (2 + pointer.children().len());
            longest = std::mem::take(&mut longest).max((letters, text));
            bytes
        })?;
        let lines = Vec::from_iter(pointers.map(|(span, pointer)| {
            let [cell, origin] = [self.cell_name(span), self.origin(&pointer)]
                .map(|text| if text.is_empty() { text } else { escape(&text) });
            format!("{cell} \\> {} \\> {origin}", rule(&pointer))
        }));
        // A line that is not printed sets the tab stops.
        let stops = format!("{}\\quad\\= {}\\qquad\\=\\kill", "0".repeat(cell_name), longest.1);
        Ok(format!("\\begin{{tabbing}}\n{stops}\n{}\n\\end{{tabbing}}\n", lines.join(" \\\\\n")))
    }
}

fn cell(words: &[String]) -> String {
    let lines = Vec::from_iter(words.chunks(NAMES_IN_LINE).map(|line| line.join(" ")));
    match &lines[..] {
        [only] => only.clone(),
        _ => format!("\\begin{{tabular}}{{@{{}}c@{{}}}}{}\\end{{tabular}}", lines.join(" \\\\ ")),
    }
}

/// A row under the triangle, without its lines.
fn beneath(entries: impl Iterator<Item = String>) -> String {
    let entries = entries.map(|entry| format!(" & \\multicolumn{{1}}{{c}}{{{entry}}}"));
    format!("\\multicolumn{{1}}{{r}}{{}}{} \\\\\n", String::from_iter(entries))
}
