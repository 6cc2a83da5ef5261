//! Patterns that no automaton can match: those with look-around or back-references.

#[cfg(feature = "lark")]
use fancy_regex::{Expr, LookAround, Regex, RegexBuilder, RegexInput};

/// How often one match may go back before it is given up.
#[cfg(feature = "lark")]
const MOST_STEPS: usize = 2_000_000;
/// The size of one compiled part. A few hundred letters of any alphabet in a row need tens of megabytes.
#[cfg(feature = "lark")]
const MOST_BYTES: usize = 64 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Backtracking {
    #[cfg(feature = "lark")]
    regex: Regex,
    /// How many bytes past its match it may look.
    pub(crate) sight: usize,
}

/// A match went back too often.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GivenUp;

#[cfg(feature = "lark")]
impl Backtracking {
    /// Compiles a pattern in the syntax of `fancy-regex`, or says what is wrong with it.
    pub(crate) fn new(source: &str) -> Result<Backtracking, String> {
        let mut builder = RegexBuilder::new(source);
        let regex = builder.backtrack_limit(MOST_STEPS).delegate_size_limit(MOST_BYTES).build();
        let regex = regex.map_err(|error| error.to_string())?;
        let characters = Expr::parse_tree(source).map_or(usize::MAX, |tree| sight(&tree.expr));
        Ok(Backtracking { regex, sight: characters.saturating_mul(char::MAX_LEN_UTF8) })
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

/// No look-ahead in a pattern reads more characters than this.
#[cfg(feature = "lark")]
fn sight(pattern: &Expr) -> usize {
    match pattern {
        Expr::LookAround(inner, LookAround::LookAhead | LookAround::LookAheadNeg) => length(inner),
        _ => pattern.children_iter().map(sight).max().unwrap_or(0),
    }
}

/// A pattern reads no more characters than this.
#[cfg(feature = "lark")]
fn length(pattern: &Expr) -> usize {
    match pattern {
        Expr::Literal { val, .. } => val.len(),
        Expr::Empty | Expr::Any { .. } | Expr::Assertion(_) | Expr::Delegate { .. } => 1,
        Expr::Repeat { child, hi, .. } => length(child).saturating_mul(*hi),
        _ if pattern.is_leaf_node() => usize::MAX,
        _ => pattern.children_iter().map(length).fold(0, usize::saturating_add),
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
