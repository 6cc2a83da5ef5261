//! A node as the command line names it.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

/// `NP@2..5`.
#[derive(Clone, Debug)]
pub struct NodeArg {
    pub symbol: String,
    pub span: Range<usize>,
}

impl FromStr for NodeArg {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<NodeArg, Self::Err> {
        let parts = || {
            let (symbol, span) = text.rsplit_once('@')?;
            let (start, end) = span.split_once("..")?;
            Some(NodeArg {
                symbol: symbol.to_owned(),
                span: start.parse().ok()?..end.parse().ok()?,
            })
        };
        let node = parts().ok_or("a node looks like NP@2..5")?;
        if node.span.start <= node.span.end {
            Ok(node)
        } else {
            Err("its end comes before its start")
        }
    }
}

impl fmt::Display for NodeArg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.symbol, self.span)
    }
}
