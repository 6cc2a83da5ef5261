//! Grammars for tools whose notations are not read. Some would pass for another, with another meaning.

use super::signs::Skeleton;
use crate::grammar::{GrammarError, GrammarErrorKind, Result};

struct Tool {
    name: &'static str,
    extensions: &'static [&'static str],
    /// What only its grammars have at the start of a line.
    line_starts: &'static [&'static str],
    /// And anywhere outside strings and comments.
    signs: &'static [&'static str],
}

const TOOLS: [Tool; 5] = [
    Tool {
        name: "nearley",
        extensions: &["ne"],
        line_starts: &["@builtin ", "@lexer ", "@{%", "@preprocessor "],
        signs: &["\":?", "\":*", "\":+", "):?", "):*", "):+", "{% id %}", "{% function"],
    },
    Tool {
        name: "LALRPOP",
        extensions: &["lalrpop"],
        line_starts: &["grammar;", "grammar<"],
        signs: &[],
    },
    Tool {
        name: "parglare",
        extensions: &["pg"],
        line_starts: &[],
        signs: &[";\nterminals\n", ";\n\nterminals\n"],
    },
    Tool {
        name: "pest",
        extensions: &["pest"],
        line_starts: &[],
        signs: &["= _{", "= @{", "= ${", "SOI ~", "~ EOI"],
    },
    Tool {
        name: "tree-sitter",
        extensions: &[],
        line_starts: &["module.exports = grammar(", "export default grammar("],
        signs: &[],
    },
];

/// Fails if the text is for one of those tools.
pub(crate) fn refuse(text: &str, extension: &str) -> Result<()> {
    let is_for = |tool: &&Tool| {
        // Most texts have no such sign at all, and need no closer look.
        let may_have = |signs: &[&str]| {
            signs.iter().any(|sign| text.contains(sign.trim_matches(['"', ';', '\n'])))
        };
        let begins_line = |skeleton: &Skeleton| {
            tool.line_starts.iter().any(|sign| skeleton.begins_line_with(sign))
        };
        tool.extensions.contains(&extension)
            || (may_have(tool.line_starts) || may_have(tool.signs)) && {
                let skeleton = Skeleton::with_classes(text);
                begins_line(&skeleton) || skeleton.has_any(tool.signs)
            }
    };
    let Some(tool) = TOOLS.iter().find(is_for) else { return Ok(()) };
    let message = format!("this is a grammar for {}, whose notation is not supported", tool.name);
    Err(GrammarError::new(GrammarErrorKind::Unsupported, message)
        .with_hint("write its rules without code, as in `Sum -> Sum '+' /[0-9]+/ | 'zero'`"))
}
