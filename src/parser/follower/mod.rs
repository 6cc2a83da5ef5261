//! The lexer and the fill, going through a text side by side.
//!
//! The fill says which of the lexer's offers to take, so one pass makes both the tokens and the chart.
//! This one mechanism parses a whole text, recognises a stream, and serves a parse in progress.
//!
//! Text can arrive in pieces, and a later piece can change how an earlier one is read: `1` and
//! then `2` is one number. What no later text can change is *settled*. A follower can wait before
//! the first choice that is not, or read on as if the text ended here.

mod at_end;
mod characters;
mod dynamic;
mod notes;
mod paths;
mod state;
mod steering;
mod tokens;
mod track;

pub(super) use state::{Checkpoint, Extent, Follower};
