//! Messages on standard error, with the line that they are about.

use std::io::Write;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use cyk_forest::grammar::Place;
use cyk_forest::render::visible;

/// A long line is shown this many characters to either side of the place.
const REACH: usize = 50;

/// Writes to standard error, in colour only on a terminal and without `NO_COLOR`.
pub fn print(text: &str) {
    if !text.is_empty() {
        // There is nowhere left to say that this failed.
        let _ = anstream::stderr().write_all(text.as_bytes());
    }
}

/// A message of one line, such as `g.cfg:3:7: warning: …`.
pub fn brief(origin: &str, level: &str, message: &str) -> String {
    let origin = if origin.is_empty() { String::new() } else { format!("{}: ", visible(origin)) };
    format!("{origin}{level}: {}\n", visible(message))
}

/// Part of a line of a user's text, safe to show, with a stretch of it marked.
#[derive(Clone, Debug)]
pub struct Quote {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub text: String,
    pub marked: Range<usize>,
}

impl Quote {
    /// Marks `length` characters of a line from a place on, or as many as it has.
    pub fn new(file: &str, place: Place, line: &str, length: usize) -> Quote {
        let offset =
            |text: &str, chars: usize| text.char_indices().nth(chars).map_or(text.len(), |c| c.0);
        let (before, rest) = line.split_at(offset(line, place.column() - 1));
        let (marked, after) = rest.split_at(offset(rest, length));
        let shown = |text: &str| visible(&text.replace('\t', " ")).into_owned();
        let head = |text: &str| {
            let (kept, cut) = text.split_at(offset(text, REACH / 2));
            shown(kept) + if cut.is_empty() { "" } else { "…" }
        };
        let tail = |text: &str| {
            let (cut, kept) =
                text.split_at(text.char_indices().nth_back(REACH / 2).map_or(0, |c| c.0));
            format!("{}{}", if cut.is_empty() { "" } else { "…" }, shown(kept))
        };
        let is_short = line.chars().nth(2 * REACH).is_none();
        let (before, after) =
            if is_short { (shown(before), shown(after)) } else { (tail(before), head(after)) };
        let marked = match marked.chars().nth(REACH + 10).filter(|_| !is_short) {
            Some(_) => head(marked) + tail(marked).trim_start_matches('…'),
            None => shown(marked),
        };
        Quote {
            file: visible(file).into_owned(),
            line: place.line(),
            column: place.column(),
            marked: before.len()..before.len() + marked.len(),
            text: before + &marked + &after,
        }
    }
}

/// The line of a text that a place is on, without its end, which is LF, CRLF or CR.
pub fn line_at(text: &str, place: Place) -> &str {
    let lines =
        text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'));
    lines.into_iter().nth(place.line() - 1).unwrap_or_default()
}

/// A message in full.
#[derive(Debug)]
pub struct Report<'a> {
    level: Level<'static>,
    message: &'a str,
    quote: Option<&'a Quote>,
    hints: &'a [String],
}

impl<'a> Report<'a> {
    pub fn error(message: &'a str) -> Self {
        Report { level: Level::ERROR, message, quote: None, hints: &[] }
    }

    pub fn rejection(message: &'a str) -> Self {
        Report { level: Level::ERROR.with_name("rejected"), ..Report::error(message) }
    }

    pub fn quote(self, quote: Option<&'a Quote>) -> Self {
        Report { quote, ..self }
    }

    pub fn hints(self, hints: &'a [String]) -> Self {
        Report { hints, ..self }
    }

    pub fn render(self) -> String {
        // The place is in the title, because a quote that is cut or escaped has other columns.
        let place =
            self.quote.map(|quote| format!("{}:{}:{}: ", quote.file, quote.line, quote.column));
        let title = place.unwrap_or_default() + &visible(self.message);
        let mut group = Group::with_title(self.level.primary_title(title));
        if let Some(Quote { line, text, marked, .. }) = self.quote {
            let snippet = Snippet::source(text).line_start(*line);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(marked.clone())));
        }
        group = group.elements(self.hints.iter().map(|hint| Level::HELP.message(visible(hint))));
        Renderer::styled().term_width(usize::from(u16::MAX)).render(&[group]) + "\n"
    }
}
