//! Names, trees and grammars for LaTeX.

use std::iter::once;

use super::excerpt;
use crate::grammar::{Grammar, Rule, Symbol};
use crate::tree::{Event, Tree};
use crate::{Error, Limit};

pub(super) const EPSILON: &str = "$\\varepsilon$";

/// Characters that pdfLaTeX knows only as mathematics, each before its command.
const MATHEMATICS: &str = "\
    αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu \
    ξxi πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi \
    ΣSigma ΦPhi ΨPsi ΩOmega ∅emptyset →to ⇒Rightarrow ↔leftrightarrow ∧wedge ∨vee ∀forall ∃exists \
    ∪cup ∩cap ∈in ≤leq ≥geq ≠neq ⊤top ⊥bot ⊢vdash ⊣dashv ⟨langle ⟩rangle";

/// Text that LaTeX prints as it is.
pub(super) fn escape(text: &str) -> String {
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
            '′' => escaped.push_str("${}'$"),
            _ if c.is_ascii() => escaped.push(c),
            _ if let Some(digit) = lowered_digit(c) => escaped += &format!("${{}}_{digit}$"),
            _ if let Some(command) = MATHEMATICS.split(' ').find_map(|it| it.strip_prefix(c)) => {
                escaped += &format!("$\\{command}$");
            }
            _ => escaped.push(c),
        }
    }
    escaped
}

fn lowered_digit(c: char) -> Option<u32> {
    ('₀'..='₉').contains(&c).then(|| u32::from(c) - u32::from('₀'))
}

/// A nonterminal's name. Apostrophes at its end are primes.
pub(super) fn name(name: &str) -> String {
    match name.split_at(name.trim_end_matches('\'').len()) {
        ("", _) | (_, "") => with_subscript(name),
        (stem, primes) => format!("{}${{}}{primes}$", with_subscript(stem)),
    }
}

/// The end of `S0`, `T_a` or `expr_1` is a subscript, but not that of `utf8` or `NP_NN`.
fn with_subscript(name: &str) -> String {
    let is_one = |part: &str| part.chars().count() == 1;
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
    let before_digits = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let (stem, subscript) = match (name.split_once('_'), name.rsplit_once('_')) {
        (Some((stem, end)), _) if is_one(stem) && !end.is_empty() => (stem, end),
        (_, Some((stem, end))) if !stem.is_empty() && is_number(end) => (stem, end),
        _ if is_one(before_digits) && before_digits != name => name.split_at(before_digits.len()),
        _ => return escape(name),
    };
    format!("{}\\textsubscript{{{}}}", escape(stem), escape(subscript))
}

/// A piece of the input.
pub(super) fn token(text: &str) -> String {
    format!("\\textit{{{}}}", escape(text))
}

/// Symbols with spaces between them.
pub(super) fn sequence<'g>(symbols: impl Iterator<Item = Symbol<'g>>) -> String {
    let symbols = Vec::from_iter(symbols.map(Symbol::latex));
    if symbols.is_empty() { EPSILON.to_owned() } else { symbols.join(" ") }
}

impl Symbol<'_> {
    /// The symbol for LaTeX's text mode. A terminal is in italics, and a nonterminal can have a
    /// subscript.
    ///
    /// ```
    /// let grammar: cyk_forest::Grammar = "S_1 -> 'ε'".parse()?;
    /// assert_eq!(grammar.start().latex(), r"S\textsubscript{1}");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    pub fn latex(self) -> String {
        if self.is_terminal() { token(self.name()) } else { name(self.name()) }
    }
}

impl Grammar {
    /// The rules as LaTeX that needs no package, with one paragraph for each nonterminal and the
    /// start symbol's first. A rule with operators is shown in the native notation, and
    /// declarations are left out. Linear in the grammar.
    ///
    /// ```
    /// let grammar: cyk_forest::Grammar = "S -> 'a' S |".parse()?;
    /// assert!(grammar.latex().contains(r"S $\to$ \textit{a} S $\mid$ $\varepsilon$"));
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    pub fn latex(&self) -> String {
        let mut defined = Vec::from_iter(self.nonterminals().filter(|it| it.rules().len() > 0));
        defined.sort_by_key(|&it| (it != self.start(), it.rules().next().map(Rule::index)));
        let mut latex = String::from("\\begin{flushleft}\n");
        for lhs in defined {
            let bodies = Vec::from_iter(lhs.rules().map(|rule| {
                let body = match rule.is_plain() {
                    true => sequence(rule.rhs()),
                    false => {
                        escape(rule.to_string()[lhs.to_string().len()..].trim_start_matches(" -> "))
                    }
                };
                if self.is_weighted() { format!("{body}~[{}]", rule.weight()) } else { body }
            }));
            let bodies = bodies.join(" $\\mid$ ");
            latex += &format!("\\hangindent=3em {} $\\to$ {bodies}\\par\n", lhs.latex());
        }
        latex + "\\end{flushleft}\n"
    }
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
        self.latex_pieces().collect()
    }

    /// As [`latex`](Self::latex), under the tree's limits.
    ///
    /// # Errors
    /// At the limit on output or on memory.
    pub fn try_latex(&self) -> Result<String, Error> {
        let mut latex = String::new();
        for piece in self.latex_pieces() {
            latex += &piece;
            self.limits.check(Limit::Output, latex.len())?;
            self.limits.check_cancel()?;
        }
        Ok(latex)
    }

    fn latex_pieces(&self) -> impl Iterator<Item = String> {
        let nodes = self.walk().map(|event| match event {
            Event::Enter(leaf) if leaf.is_leaf() => format!(" [{{{}}}", token(leaf.text())),
            Event::Enter(null) if null.is_null() => " [{$\\emptyset$}".to_owned(),
            Event::Enter(node) => format!(" [{{{}}}", name(node.caption())),
            Event::Leave(node) if node.rule().is_some() && node.children().next().is_none() => {
                format!(" [{{{EPSILON}}}]]")
            }
            Event::Leave(_) => "]".to_owned(),
        });
        once("\\begin{forest}".to_owned()).chain(nodes).chain(once(" \\end{forest}".to_owned()))
    }
}
