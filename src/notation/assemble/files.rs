//! The other files that a grammar's text leads to.

use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::{fmt, io};

use crate::grammar::{GrammarError, GrammarErrorKind, Place, Result};
use crate::notation::syntax::clean;
use crate::util::narrow;

/// The most files that import one another in a row, and the most in all.
const DEEPEST: usize = 30;
const MOST: usize = 1000;

type Load = dyn Fn(&str) -> io::Result<String> + Send + Sync + RefUnwindSafe;

/// The caller's way to get a file's text by its name.
#[derive(Clone)]
pub(crate) struct Loader(pub(crate) Arc<Load>);

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Loader")
    }
}

pub(crate) struct Files<'l> {
    loader: Option<&'l Loader>,
    /// Those that have been loaded, which places count from 1.
    pub(crate) names: Vec<Box<str>>,
    /// Those that are being read, the outermost first.
    open: Vec<String>,
}

impl<'l> Files<'l> {
    pub(crate) fn new(loader: Option<&'l Loader>) -> Self {
        Files { loader, names: Vec::new(), open: Vec::new() }
    }

    /// Loads the file that is asked for at `place`, and gives `read` its text and where that begins.
    pub(crate) fn read<T>(
        &mut self,
        name: &str,
        place: Place,
        read: impl FnOnce(&mut Self, &str, Place) -> Result<T>,
    ) -> Result<T> {
        let fail = |message: String| GrammarError::new(GrammarErrorKind::Import, message).at(place);
        if let Some(first) = self.open.iter().position(|open| open == name) {
            let circle = self.open[first..].join(" → ");
            return Err(fail(format!("the imports go round in a circle: {circle} → {name}")));
        } else if self.open.len() >= DEEPEST {
            return Err(fail(format!("the imports are more than {DEEPEST} files deep")));
        } else if self.names.len() >= MOST {
            return Err(fail(format!("there are more than {MOST} imports")));
        }
        let Some(Loader(load)) = self.loader else {
            let error =
                fail(format!("the grammar needs the file `{name}`, but has no way to load it"));
            return Err(error.with_hint("give the reader a loader"));
        };
        let text = load(name).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                fail(format!("the grammar needs the file `{name}`, which is not there"))
                    .with_hint("put it in the grammar's folder")
            }
            _ => fail(format!("cannot read `{name}`: {error}")),
        })?;
        let text = clean(&text).map_err(|_| fail(format!("`{name}` is binary data, not text")))?;
        self.names.push(name.into());
        self.open.push(name.to_owned());
        let result = read(self, &text, Place::start_of_file(narrow(self.names.len())));
        self.open.pop();
        result
    }
}
