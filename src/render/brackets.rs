//! A tree as one line of brackets.

use std::fmt::{self, Write};

use crate::tree::{Event, Tree};
use crate::util::visible::is_hidden;

/// As NLTK's `Tree.fromstring` reads it: `(S (NP I) (VP ran))`, and `(A)` for an empty rule.
/// Brackets in a leaf or a name get a backslash; white space and control characters are written as
/// escapes such as `\n` or `\u{20}`, so that each leaf stays one word.
impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = String::with_capacity(8 * self.nodes().len());
        for event in self.walk() {
            match event {
                Event::Enter(node) => {
                    line.push_str(if node.index() == 0 { "" } else { " " });
                    if node.is_leaf() {
                        push_word(&mut line, node.text())?;
                    } else {
                        line.push('(');
                        push_word(&mut line, if node.is_null() { "" } else { node.caption() })?;
                    }
                }
                Event::Leave(node) if node.is_leaf() => {}
                // NLTK would take the bracket after a backslash for a leaf's.
                Event::Leave(_) => line.push_str(if line.ends_with('\\') { " )" } else { ")" }),
            }
        }
        f.write_str(&line)
    }
}

fn push_word(line: &mut String, word: &str) -> fmt::Result {
    if word.bytes().all(|byte| matches!(byte, b'!'..=b'\'' | b'*'..=b'~')) {
        return line.write_str(word);
    }
    for c in word.chars() {
        match c {
            '(' | ')' => line.extend(['\\', c]),
            '!'..='~' => line.push(c),
            ' ' => line.push_str("\\u{20}"),
            _ if c.is_whitespace() || is_hidden(c) => write!(line, "{}", c.escape_default())?,
            _ => line.push(c),
        }
    }
    Ok(())
}
