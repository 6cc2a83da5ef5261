//! A sentence and its forest as one web page.
//!
//! The page gets the packed forest as data, and its script does the counting and narrowing.

mod data;
mod json;
mod names;
mod part;
mod table;

use self::part::Part;
use crate::{Error, Forest, Notation, Rejection};

/// The modules of the script, each after those that it imports.
const SCRIPTS: &[&str] = &[
    include_str!("script/model/data.js"),
    include_str!("script/model/measure.js"),
    include_str!("script/model/forest.js"),
    include_str!("script/model/narrow.js"),
    include_str!("script/model/question.js"),
    include_str!("script/model/alternatives.js"),
    include_str!("script/model/tree.js"),
    include_str!("script/model/choices.js"),
    include_str!("script/view/words.js"),
    include_str!("script/view/dom.js"),
    include_str!("script/view/layout.js"),
    include_str!("script/view/drawing.js"),
    include_str!("script/view/text.js"),
    include_str!("script/view/panels.js"),
    include_str!("script/view/rows.js"),
    include_str!("script/view/node.js"),
    include_str!("script/view/reading.js"),
    include_str!("script/table/cells.js"),
    include_str!("script/table/grid.js"),
    include_str!("script/table/details.js"),
    include_str!("script/table/panel.js"),
    include_str!("script/explorer.js"),
    include_str!("script/mount.js"),
    include_str!("script/main.js"),
];
const STYLE: &str = concat!(
    include_str!("style/base.css"),
    include_str!("style/forest.css"),
    include_str!("style/table.css"),
);

/// A [web page](crate::manual::explore) on which a person can look at one tree at a time, narrow
/// the forest down, and follow the CYK table. It needs no server and no network.
///
/// ```
/// # use cyk_forest::{ParseError, Parser, render::Page};
/// let parser = Parser::new(&"E -> E '+' E | 'n'".parse()?)?;
/// assert!(Page::of_forest(&parser.parse("n + n + n")?).html()?.starts_with("<!doctype html>"));
///
/// let Err(ParseError::Rejected(rejection)) = parser.parse("n n") else { panic!() };
/// assert!(Page::of_rejection(&rejection).html()?.contains("expected '+'"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Page<'p> {
    subject: Result<&'p Forest, &'p Rejection>,
    notation: Notation,
    most_items: Option<usize>,
}

impl<'p> Page<'p> {
    /// The page of an accepted sentence, or of a part of one.
    pub fn of_forest(forest: &'p Forest) -> Self {
        Page { subject: Ok(forest), notation: Notation::Cfg, most_items: None }
    }

    /// The page of a rejected sentence, with its error.
    pub fn of_rejection(rejection: &'p Rejection) -> Self {
        Page { subject: Err(rejection), notation: Notation::Cfg, most_items: None }
    }

    /// Shows rules [in the style of a notation](crate::grammar::Rule::written_in), by default the
    /// native one.
    pub fn notation(self, notation: Notation) -> Self {
        Page { notation, ..self }
    }

    /// Of a forest with more nodes and alternatives than this, shows only
    /// [what its best trees use](Forest::narrowed_to_best), and says so. By default that is done
    /// above 100,000 if the forest has weights, and never if it has none.
    ///
    /// ```
    /// # use cyk_forest::{Parser, render::Page};
    /// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a".repeat(200))?;
    /// assert!(Page::of_forest(&forest).html().is_err());
    /// assert!(Page::of_forest(&forest).most_items(10_000).html()?.len() < 200_000);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn most_items(self, most: usize) -> Self {
        Page { most_items: Some(most), ..self }
    }

    /// What the page's script is given, for a site that has that script already, as the playground
    /// does. It is JSON, whose fields only the script of the same version may rely on.
    ///
    /// # Errors
    /// As for [`html`](Self::html).
    pub fn data(self) -> Result<String, Error> {
        let part = match self.subject {
            Ok(forest) => Part::if_needed(forest, self.most_items)?,
            Err(_) => None,
        };
        let subject = part.as_ref().map_or(self.subject, |part| Ok(&part.forest));
        data::json(subject, part.as_ref(), self.notation)
    }

    /// The whole file. It costs the forest's size, and for a short sentence its table.
    ///
    /// # Errors
    /// At the limit on a [page's size](crate::Limit::Page), on output or on memory.
    pub fn html(self) -> Result<String, Error> {
        let data = self.data()?;
        // Joined into one module, they have nothing left to import.
        let lines = SCRIPTS.iter().flat_map(|script| script.split_inclusive('\n'));
        let script = String::from_iter(lines.filter(|line| !line.starts_with("import ")));
        let fillings = [STYLE, include_str!("explorer.html"), &data, &script, ""];
        let frame = include_str!("page.html").split("{{}}");
        Ok(frame.zip(fillings).flat_map(<[&str; 2]>::from).collect())
    }
}
