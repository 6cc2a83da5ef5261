//! Messages on standard error, with the line that they are about.

use std::io::Write;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use cyk_forest::grammar::Place;
use cyk_forest::render::visible;

use super::progress;

/// A quoted line is cut to about this many characters, and its marked part to fewer.
const QUOTED: usize = 72;
const MARKED: usize = 56;

/// Writes to standard error, in colour only on a terminal and without `NO_COLOR`.
pub fn print(text: &str) {
    if !text.is_empty() {
        // There is nowhere left to say that this failed.
        let _ = progress::writing(|| (anstream::stderr().write_all(text.as_bytes()), None));
    }
}

/// A message of one line, such as `input.txt:3:7: rejected: …`.
pub fn brief(origin: &str, level: &str, message: &str) -> String {
    let origin = if origin.is_empty() { String::new() } else { format!("{}: ", visible(origin)) };
    format!("{origin}{level}: {}\n", visible(message))
}

/// Prints a remark on the run as a whole.
pub fn note(message: &str) {
    print(&brief("", "note", message));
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
    /// Marks `length` characters of a text from a place on, or as many as its line has.
    pub fn new(file: &str, place: Place, text: &str, length: usize) -> Quote {
        Quote::of_excerpt(file, place, text, None, length)
    }

    /// The same, where the text may be the part of a longer one that begins at the place `first`.
    pub fn of_excerpt(
        file: &str,
        place: Place,
        text: &str,
        first: Option<Place>,
        length: usize,
    ) -> Quote {
        let line = lines(text).nth(place.line() - first.map_or(1, Place::line)).unwrap_or_default();
        let first_column =
            first.filter(|first| first.line() == place.line()).map_or(1, Place::column);
        let offset =
            |text: &str, chars: usize| text.char_indices().nth(chars).map_or(text.len(), |c| c.0);
        let (before, rest) = line.split_at(offset(line, place.column() - first_column));
        let (marked, after) = rest.split_at(offset(rest, length));
        let marked = match head(marked, MARKED) {
            cut if cut.ends_with('…') => {
                head(marked, MARKED / 2) + tail(marked, MARKED / 2).trim_start_matches('…')
            }
            whole => whole,
        };
        // What one side does not need goes to the other.
        let room = QUOTED.saturating_sub(marked.chars().count());
        let wanted_after = head(after, room / 2).chars().count();
        let before = tail(before, room.saturating_sub(wanted_after));
        let after = head(after, room.saturating_sub(before.chars().count()).max(room / 2));
        Quote {
            file: visible(file).into_owned(),
            line: place.line(),
            column: place.column(),
            marked: before.len()..before.len() + marked.len(),
            text: before + &marked + &after,
        }
    }
}

/// The characters, each as it is shown, that fit in `room`, and an ellipsis if there are more.
fn fitting(characters: impl Iterator<Item = char>, mut room: usize) -> Vec<String> {
    let mut pieces = Vec::new();
    for c in characters {
        let piece = if c == '\t' { " ".to_owned() } else { visible(&c.to_string()).into_owned() };
        let Some(left) = room.checked_sub(piece.chars().count()) else {
            pieces.push("…".to_owned());
            break;
        };
        room = left;
        pieces.push(piece);
    }
    pieces
}

pub fn head(text: &str, room: usize) -> String {
    fitting(text.chars(), room).concat()
}

pub fn tail(text: &str, room: usize) -> String {
    fitting(text.chars().rev(), room).into_iter().rev().collect()
}

/// The lines of a text without their ends, which are LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

/// A message in rustc's style. Its lines have been cut already.
pub fn render(groups: &[Group<'_>]) -> String {
    Renderer::styled().term_width(usize::from(u16::MAX)).render(groups) + "\n"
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

    pub fn warning(message: &'a str) -> Self {
        Report { level: Level::WARNING, ..Report::error(message) }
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
        let render = |group: Group<'_>| render(&[group]);
        let group = Group::with_title(self.level.primary_title(title));
        let hints = self.hints.iter().map(|hint| visible(hint));
        let Some(Quote { line, text, marked, .. }) = self.quote else {
            let hints = hints.map(|hint| Group::with_title(Level::HELP.primary_title(hint)));
            return [group].into_iter().chain(hints).map(render).collect();
        };
        let mark = AnnotationKind::Primary.span(marked.clone());
        let group = group.element(Snippet::source(text).line_start(*line).annotation(mark));
        render(group.elements(hints.map(|hint| Level::HELP.message(hint))))
    }
}
