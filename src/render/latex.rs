//! Trees and tables for LaTeX.

use super::excerpt;
use super::table::Triangle;
use crate::chart::Chart;
use crate::error::Error;
use crate::tree::{Event, Tree};

/// Text that LaTeX prints as it is.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in excerpt(text, usize::MAX).chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '\\' => escaped.push_str("\\textbackslash{}"),
            '^' => escaped.push_str("\\textasciicircum{}"),
            '~' => escaped.push_str("\\textasciitilde{}"),
            '<' => escaped.push_str("\\textless{}"),
            '>' => escaped.push_str("\\textgreater{}"),
            '|' => escaped.push_str("\\textbar{}"),
            '␣' => escaped.push_str("\\textvisiblespace{}"),
            '"' => escaped.push_str("\\texttt{\\char34}"),
            // Braces keep these from forming ligatures, or being read as options.
            '-' | '`' | '\'' | '[' | ']' | '*' => escaped.extend(['{', c, '}']),
            _ => escaped.push(c),
        }
    }
    escaped
}

impl Tree {
    /// The tree on one line for LaTeX's `forest` package. Linear in the tree.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let tree = Parser::new(&"S -> '$'".parse()?)?.parse("$")?.tree()?;
    /// assert_eq!(tree.latex(), r"\begin{forest} [{S} [{\textit{\$}}]] \end{forest}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn latex(&self) -> String {
        let mut latex = String::from("\\begin{forest}");
        for event in self.walk() {
            latex += &match event {
                Event::Enter(leaf) if leaf.is_leaf() => {
                    format!(" [{{\\textit{{{}}}}}", escape(leaf.text()))
                }
                Event::Enter(null) if null.is_null() => " [{$\\emptyset$}".to_owned(),
                Event::Enter(node) => format!(" [{{{}}}", escape(node.caption())),
                Event::Leave(node) if node.rule().is_some() && node.children().next().is_none() => {
                    " [{$\\varepsilon$}]]".to_owned()
                }
                Event::Leave(_) => "]".to_owned(),
            };
        }
        latex + " \\end{forest}"
    }
}

impl Chart {
    /// The triangle as a LaTeX `tabular`, which needs no package. Quadratic in the sentence.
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
        let (triangle, size) = (Triangle::new(self, "$\\emptyset$", escape)?, self.tokens().len());
        let mut latex = format!("\\begin{{tabular}}{{r|{}}}\n", "c|".repeat(size));
        for length in (1..=size).rev() {
            let cells = triangle.row(length);
            latex += &format!(
                "\\cline{{2-{}}}\n{length} & {} \\\\\n",
                cells.len() + 1,
                cells.join(" & ")
            );
        }
        if size > 0 {
            latex += &format!("\\cline{{2-{}}}\n", size + 1);
        }
        latex += "\\multicolumn{1}{r}{}";
        for token in self.tokens().iter() {
            latex += &format!(" & \\multicolumn{{1}}{{c}}{{\\textit{{{}}}}}", escape(token));
        }
        Ok(latex + " \\\\\n\\end{tabular}\n")
    }
}
