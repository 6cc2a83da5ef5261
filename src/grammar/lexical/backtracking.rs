//! Patterns that no automaton can match: those with look-around or back-references.

#[cfg(feature = "lark")]
use fancy_regex::{Regex, RegexBuilder, RegexInput};

/// How often one match may go back before it is given up.
#[cfg(feature = "lark")]
const MOST_STEPS: usize = 2_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Backtracking {
    #[cfg(feature = "lark")]
    regex: Regex,
}

/// A match went back too often.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GivenUp;

#[cfg(feature = "lark")]
impl Backtracking {
    /// Compiles a pattern in the syntax of `fancy-regex`, or says what is wrong with it.
    pub(crate) fn new(source: &str) -> Result<Backtracking, String> {
        let regex = RegexBuilder::new(source).backtrack_limit(MOST_STEPS).build();
        regex.map(|regex| Backtracking { regex }).map_err(|error| error.to_string())
    }

    pub(crate) fn fold_case(&mut self) {
        if let Ok(folded) = Backtracking::new(&format!("(?i){}", self.regex.as_str())) {
            *self = folded;
        }
    }

    /// The end of the match that begins at an offset.
    pub(crate) fn match_at(&self, text: &str, at: usize) -> Result<Option<usize>, GivenUp> {
        let found = self.regex.find_input(RegexInput::new(text).from_pos(at).anchored(true));
        found.map(|found| found.map(|found| found.end())).map_err(|_| GivenUp)
    }
}

/// Only the reader of Lark makes such patterns.
#[cfg(not(feature = "lark"))]
impl Backtracking {
    pub(crate) fn fold_case(&mut self) {}

    pub(crate) fn match_at(&self, _: &str, _: usize) -> Result<Option<usize>, GivenUp> {
        Err(GivenUp)
    }
}
