//! The one file that a grammar may import, such as an ANTLR parser's lexer. It has an editor of its own.

use std::io;
use std::sync::OnceLock;

pub struct Imported {
    text: String,
    /// The first name that is asked for is taken to be its own.
    name: OnceLock<String>,
}

impl Imported {
    pub fn new(text: &str) -> Imported {
        Imported { text: text.to_owned(), name: OnceLock::new() }
    }

    pub fn name(&self) -> Option<String> {
        self.name.get().cloned()
    }

    pub fn load(&self, wanted: &str) -> io::Result<String> {
        let name = self.name.get_or_init(|| wanted.to_owned());
        if name != wanted {
            return Err(io::Error::other(format!("this page holds only one file, `{name}`")));
        }
        if self.text.trim().is_empty() {
            return Err(io::Error::other("paste it into the editor below"));
        }
        Ok(self.text.clone())
    }
}
