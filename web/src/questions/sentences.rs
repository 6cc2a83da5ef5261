//! Listing sentences.

use serde_json::{Value, json};

use crate::fault::Fault;
use crate::source::Loaded;

/// So many of the shortest, and whether there are more.
pub fn shortest(loaded: &Loaded, most: usize) -> Result<Value, Fault> {
    let generator = loaded.parser.generator()?;
    let wanted = most + 1;
    let mut texts = Vec::new();
    for length in generator.shortest_lengths(wanted)? {
        if texts.len() == wanted {
            break;
        }
        for tokens in generator.of_length(length)?.sentences().take(wanted - texts.len()) {
            texts.push(tokens?.text().to_owned());
        }
    }
    let has_more = texts.len() > most;
    texts.truncate(most);
    Ok(json!({ "texts": texts, "hasMore": has_more }))
}
