//! Trees, forests and charts as text and as pictures.
//!
//! Most of this module is methods of [`Tree`](crate::Tree), [`Forest`](crate::Forest),
//! [`Chart`](crate::Chart) and [`Cause`](crate::forest::Cause).

mod advice;
mod brackets;
mod clash;
mod derivation;
mod dot;
mod hint;
mod latex;
#[cfg(feature = "explore")]
mod page;
mod quote;
mod readings;
mod rejection;
mod sketch;
mod steps;
mod table;

use unicode_width::UnicodeWidthStr;

use crate::util::quoted;

pub use crate::util::text::visible::visible;
pub use advice::Advice;
pub use dot::{Picture, dot_side_by_side};
#[cfg(feature = "explore")]
pub use page::Page;
pub use steps::Step;
pub use table::Triangle;

/// A piece of the input as one line of about `most` characters or fewer, with white space shown.
fn excerpt(text: &str, most: usize) -> String {
    if text.chars().all(|c| c == ' ') {
        return "␣".repeat(text.len().min(most));
    }
    let head = text.char_indices().nth(most / 2).map_or(text.len(), |(at, _)| at);
    let tail = text.char_indices().nth_back(most / 2).map_or(0, |(at, _)| at);
    if tail <= head {
        return visible(text).into_owned();
    }
    let tail = text.ceil_char_boundary(tail + 1);
    format!("{} … {}", visible(text[..head].trim_end()), visible(text[tail..].trim_start()))
}

/// The same for several tokens, between which any white space is one space. It is cut between words
/// if it can be.
fn phrase(text: &str, most: usize) -> String {
    // Only the ends are shown, so the middle of a long text need not be read.
    let reach = 40 * most;
    let (head, rest) = text.split_at(text.floor_char_boundary(reach));
    let tail = &rest[rest.ceil_char_boundary(rest.len().saturating_sub(reach))..];
    let ends = [head, tail].concat();
    let words: Vec<&str> = ends.split_whitespace().collect();
    if words.is_empty() {
        return excerpt(text, most);
    }
    let fitting = |words: &mut dyn Iterator<Item = &&str>| {
        let ends = words.scan(0, |end, word| {
            *end += word.chars().count() + 1;
            Some(*end - 1)
        });
        ends.take_while(|&end| end <= most / 2).count()
    };
    let line = words.join(" ");
    match (fitting(&mut words.iter()), fitting(&mut words.iter().rev())) {
        (first @ 1.., last @ 1..) if first + last < words.len() && line.chars().count() > most => {
            let [head, tail] =
                [&words[..first], &words[words.len() - last..]].map(|it| it.join(" "));
            visible(&format!("{head} … {tail}")).into_owned()
        }
        _ => excerpt(&line, most),
    }
}

/// Words in lines of at most `most` columns, but for a word that is longer.
fn wrapped<'w>(words: impl IntoIterator<Item = &'w str>, most: usize) -> Vec<String> {
    let (mut lines, mut used) = (Vec::<String>::new(), 0);
    for word in words {
        match lines.last_mut().filter(|_| used + word.width() <= most) {
            Some(line) => line.extend([" ", word]),
            None => {
                lines.push(word.to_owned());
                used = 0;
            }
        }
        used += word.width() + 1;
    }
    lines
}

/// A label in a drawing is cut to about this many characters.
const LONGEST_LABEL: usize = 120;

/// How a null of a shaped tree is drawn.
const NULL: &str = "∅";

/// The caption of a leaf that a repair has put in.
fn missing(text: &str) -> String {
    format!("missing {}", quoted(text, false))
}
