//! The lexer and a recogniser, going through the input side by side.
//!
//! This one mechanism steers the lexer, tells what was expected where a sentence is rejected, and
//! serves a parse in progress. Its result is a list of tokens, from which an ordinary fill makes
//! the forest.
//!
//! Text can arrive in pieces, and a later piece can change how an earlier one is read: `1` and
//! then `2` is one number. So the text is always read as if it ended here, but only the part that
//! no later text can change is *settled*. The next piece is read again from the end of that part.

mod characters;
mod dynamic;
mod input;
mod paths;
mod state;
mod steering;

pub(super) use state::{Checkpoint, Follower};
