//! What can be seen of a text without reading its rules.

use rustc_hash::FxHashSet;

use crate::notation::readers::cfg::pieces::{at_flagged_pattern, pattern};
use crate::notation::readers::textbook::latex;
use crate::notation::syntax::{
    ARROWS, Cursor, Preamble, has_arrow, is_prime, is_quote, is_space, label, word_before_arrow,
};
use crate::util::is_word_char;

const BLOCKS: [(&str, &str); 2] = [("/*", "*/"), ("(*", "*)")];

pub(super) fn has_antlr_header(text: &str) -> bool {
    let mut cursor = Cursor::new(text);
    let mut word = || {
        _ = cursor.skip_space(|at| at.at("//"), &BLOCKS[..1]);
        if cursor.eat(";") { ";" } else { cursor.take_while(is_word_char) }
    };
    let keyword = match word() {
        "lexer" | "parser" => word(),
        first => first,
    };
    keyword == "grammar" && word().starts_with(is_word_char) && word() == ";"
}

pub(super) fn has_lark_import(text: &str) -> bool {
    let is_import = |line: &str| begins_with_any(line, &["%import common", "%import ."]);
    text.contains("%import ")
        && text.lines().any(is_import)
        && !text.contains("\n%%")
        && !text.contains("::=")
}

pub(super) fn is_like_lark(text: &str) -> bool {
    let has_start =
        text.lines().any(|line| begins_with_any(line, &["start:", "?start:", "!start:"]));
    has_start && (text.contains("%ignore") || text.contains(": /"))
}

fn begins_with_any(line: &str, signs: &[&str]) -> bool {
    signs.iter().any(|sign| line.trim_start().starts_with(sign))
}

/// With a space after it, `%` begins a comment. NLTK's `% start` is the exception.
fn is_directive(line: &str) -> bool {
    line.starts_with('%') && (!line.starts_with("% ") || line.starts_with("% start"))
}

/// How the first rule of a text is written.
pub(super) enum FirstRule {
    /// There is `%%`, or a declaration that only yacc has.
    AfterSections,
    AfterDirectives,
    Latex,
    Angled,
    /// With this sign after its name.
    Sign(&'static str),
    Missing,
}

impl FirstRule {
    pub(super) fn of(text: &str) -> FirstRule {
        if text.contains("\n%%") && !latex::has_arrow(text) {
            return FirstRule::AfterSections;
        }
        let mut cursor = Preamble::of(text).rules;
        let is_comment = |at: &Cursor<'_>| {
            begins_with_any(at.rest(), &["#", ";", "//", "-- ", "--\n", "---", "```"])
                && !at.at("# -> '")
        };
        let mut has_directive = false;
        while cursor.skip_space(is_comment, &BLOCKS).is_ok() && cursor.peek().is_some() {
            cursor.attempt(label);
            let line = cursor.take_line();
            if begins_with_any(line, &["%%", "%{", "%token", "%union", "%code", "%define"]) {
                return FirstRule::AfterSections;
            }
            has_directive |= is_directive(line);
            let is_latex = latex::has_arrow(line) && !has_arrow(line) && !line.contains(['"', '=']);
            return match definer(line) {
                _ if line.starts_with('%') => continue,
                _ if is_latex => FirstRule::Latex,
                _ if line.starts_with('<') => FirstRule::Angled,
                None => continue,
                // A title, such as `Exercise 2:`.
                Some(":") if line.trim_end().ends_with(':') && text.contains("::=") => continue,
                Some(sign) if has_directive && sign != ":" => FirstRule::AfterDirectives,
                Some(sign) => FirstRule::Sign(sign),
            };
        }
        if has_directive { FirstRule::AfterDirectives } else { FirstRule::Missing }
    }
}

/// The sign that defines a name in this line.
fn definer(line: &str) -> Option<&'static str> {
    if word_before_arrow(line).is_some_and(|word| !word.ends_with([':', '=']) || word.len() == 1) {
        return Some("->");
    }
    let mut cursor = Cursor::new(line);
    // The colon of a numbered rule, and the `=` of a feature, define nothing.
    cursor.take_while(|c| c.is_ascii_digit() || c == ':' && !line.starts_with(':'));
    loop {
        let mut signs = ARROWS.into_iter().chain(["::=", ":=", "=", ":", " > "]);
        if let Some(sign) = signs.find(|sign| cursor.at(sign)) {
            return Some(sign);
        }
        if cursor.bump()? == '[' {
            cursor.take_while(|c| c != ']');
        }
    }
}

/// Whether a line has a directive, a quoted terminal or a pattern.
pub(super) fn is_native(line: &str) -> bool {
    let mut cursor = Cursor::new(line.trim_start());
    if begins_with_any(line, &["%", "-- ", "; "]) {
        return is_directive(cursor.rest());
    }
    let mut before = ' ';
    while let Some(c) = cursor.peek() {
        let mut here = cursor;
        cursor.bump();
        let is_attached = cursor.peek().is_some_and(|next| !is_space(next));
        let is_prime_of_name =
            is_prime(c) && (is_word_char(before) || is_prime(before) || before == '}');
        if is_space(before) && (c == '#' || here.at("//")) {
            return false;
        }
        if is_quote(c) && !is_prime_of_name {
            return is_attached || here.quoted().is_ok();
        }
        if is_space(before) && here.at("%as ")
            || c == '/' && is_attached && at_pattern(here, before)
        {
            return true;
        }
        before = c;
    }
    false
}

/// Whether the slash that is here, after this character, begins a pattern.
fn at_pattern(mut cursor: Cursor<'_>, before: char) -> bool {
    let is_marked = ":~".contains(before) && cursor.line_ahead().contains(['[', '\\']);
    let begins_word = is_space(before) || "|(>→".contains(before) || is_marked;
    begins_word && (at_flagged_pattern(cursor) || pattern(&mut cursor).is_some())
}

/// Whether the quotes of a text are like that of `'s`: few, and never a pair.
pub(super) fn has_only_apostrophes(text: &str) -> bool {
    let is_string = |word: &str| {
        word.starts_with(is_quote) && Cursor::new(word).quoted().is_ok_and(|it| !it.is_empty())
    };
    let quoted = || text.lines().filter(|line| is_native(line));
    let has_pair = quoted().any(|line| line.split(is_space).any(is_string));
    !has_pair && 3 * quoted().count() <= text.lines().filter(|line| has_arrow(line)).count()
}

/// Whether some rule of a text without quotes has brackets that make no sense as terminals.
pub(super) fn has_ebnf_brackets(text: &str) -> bool {
    let is_ebnf = |line: &str| {
        let words = line.split(|c| is_space(c) || c == '{' || c == '}').filter(|it| !it.is_empty());
        words.count() > 3 && (has_inner_bar(line) || has_repeated_group(line) || has_list(line))
    };
    let rules = text.lines().filter(|line| !begins_with_any(line, &["#", "/", "-", ";", "%"]));
    rules.filter(|line| line.contains(OPENERS)).any(is_ebnf)
}

const OPENERS: [char; 3] = ['(', '[', '{'];

/// As in `A (B | C)`, but not `( | )`.
fn has_inner_bar(line: &str) -> bool {
    let depth = |text: &str| {
        text.matches(OPENERS).count() as i64 - text.matches([')', ']', '}']).count() as i64
    };
    let Some(first) = line.split('|').map(str::trim).find(|part| depth(part) != 0) else {
        return false;
    };
    depth(line) == 0 && depth(first) > 0 && !first.ends_with(OPENERS)
}

/// As in `(, A)*`.
fn has_repeated_group(line: &str) -> bool {
    let groups = line.split('(').skip(1).filter_map(|rest| rest.split_once(')'));
    let mut rows = groups.filter(|(inside, _)| inside.trim().contains(' '));
    rows.any(|(_, after)| matches!(after.split(is_space).next(), Some("*" | "+" | "?")))
}

/// As in `A {, A}`.
fn has_list(line: &str) -> bool {
    let Some((before, rest)) = line.split_once(" {") else { return false };
    let Some((inside, _)) = rest.split_once('}') else { return false };
    inside.trim().contains(' ')
        && before.split_whitespace().last() == inside.split_whitespace().last()
}

/// A text without its comments, and with each string as one `"`.
pub(super) struct Skeleton(String);

impl Skeleton {
    /// A `;` with more after it may begin a comment of ABNF.
    pub(super) fn of(text: &str) -> Skeleton {
        Skeleton::new(text, false)
    }

    /// Square brackets are kept whole, since they may be classes.
    pub(super) fn with_classes(text: &str) -> Skeleton {
        Skeleton::new(text, true)
    }

    fn new(text: &str, classes: bool) -> Skeleton {
        let mut cursor = Cursor::new(text);
        let mut skeleton = String::new();
        while let Some(c) = cursor.peek() {
            let start = cursor;
            let follows_word = skeleton.ends_with(|last| is_word_char(last) || is_prime(last));
            if let Some((open, close)) = BLOCKS.iter().find(|(open, _)| cursor.at(open)) {
                skeleton.push_str(open);
                if cursor.enclosed(open, close).is_err() {
                    break;
                }
            } else if is_quote(c) && !(is_prime(c) && follows_word) {
                // Whether a backslash escapes is not known yet, so a string ends with its line.
                let is_closed = cursor.quoted().is_ok();
                skeleton.push_str(if is_closed { "\"" } else { "\"\n" });
            } else if c == '[' && classes {
                cursor.take_while(|c| c != ']' && c != '\n');
                skeleton.push_str(cursor.since(start));
            } else if c == ';' && !classes {
                let is_last = cursor.take_line()[1..].trim().is_empty();
                skeleton.push(if is_last { ';' } else { ' ' });
            } else if c == '#' && !cursor.at("#x") || cursor.at("//") || cursor.at("-- ") {
                cursor.take_line();
            } else {
                skeleton.extend(cursor.bump());
            }
        }
        Skeleton(skeleton)
    }

    pub(super) fn has_any(&self, signs: &[&str]) -> bool {
        signs.iter().any(|sign| self.0.contains(sign))
    }

    pub(super) fn begins_line_with(&self, sign: &str) -> bool {
        self.0.lines().any(|line| line.starts_with(sign))
    }

    /// Whether some rule ends with a sign, as in ISO EBNF.
    pub(super) fn ends_rules(&self) -> bool {
        self.0.lines().map(str::trim).any(|line| line.len() > 1 && line.ends_with([';', '.']))
    }

    pub(super) fn names_before(&self, sign: &str) -> FxHashSet<&str> {
        let heads = self.0.lines().filter_map(|line| line.split_once(sign));
        heads.map(|(name, _)| name.trim()).collect()
    }

    /// Whether square brackets hold something like `a-z`, and none of these names.
    pub(super) fn has_class(&self, names: &FxHashSet<&str>) -> bool {
        let mut bracketed = self.0.split('[').skip(1).filter_map(|rest| rest.split_once(']'));
        bracketed.any(|(inside, after)| {
            let is_set = inside.contains(['-', '^', '\\']) || after.starts_with(['*', '+', '?']);
            is_set && !inside.split_whitespace().any(|word| names.contains(word))
        })
    }
}
