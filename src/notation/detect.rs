//! Which notation a text is in: by an extension that has one meaning, or by its first rule.

use rustc_hash::FxHashSet;

use super::name::Notation;
use super::readers::cfg::{at_flagged_pattern, pattern};
use super::tools::scan::{ARROWS, Cursor, is_prime, is_quote, is_space};
use crate::util::characters::is_word_char;

pub(super) fn detect(text: &str, extension: &str) -> Notation {
    match extension {
        "y" | "yy" | "ypp" | "yxx" | "y++" | "yacc" | "bison" | "mly" => return Notation::Yacc,
        "abnf" => return Notation::Abnf,
        "gbnf" => return Notation::Gbnf,
        "isoebnf" | "iso-ebnf" => return Notation::Iso,
        _ => {}
    }
    if text.contains("\n%%") {
        return Notation::Yacc;
    }
    let mut cursor = Cursor::new(text);
    let is_comment = |at: &Cursor<'_>| ["#", ";", "//"].iter().any(|sign| at.at(sign));
    let has_arrows = ["->", "→", "::="].iter().any(|arrow| text.contains(arrow));
    let mut has_directive = false;
    while cursor.skip_space(is_comment, &BLOCKS).is_ok() && cursor.peek().is_some() {
        let line = cursor.take_line();
        if ["%%", "%{", "%token", "%union", "%code", "%define"].iter().any(|s| line.starts_with(s))
        {
            return Notation::Yacc;
        }
        has_directive |= line.starts_with('%');
        match definer(line) {
            _ if line.starts_with('%') => {}
            _ if line.starts_with('<') => return Notation::Bnf,
            None => {}
            // A title, such as `Exercise 2:`.
            Some(":") if line.trim_end().ends_with(':') && has_arrows => {}
            Some(":") => return Notation::Yacc,
            Some(_) if has_directive => return Notation::Cfg,
            Some("=") => return after_equals(text, extension),
            Some(sign @ ("::=" | ":=")) => return after_colons(text, sign, extension),
            Some(_) if text.lines().any(is_native) => return Notation::Cfg,
            Some(_) => return Notation::Textbook,
        }
    }
    Notation::Cfg
}

const BLOCKS: [(&str, &str); 2] = [("/*", "*/"), ("(*", "*)")];

/// The sign that defines a name in this line.
fn definer(line: &str) -> Option<&'static str> {
    let mut cursor = Cursor::new(line);
    // The colon of a numbered rule, and the `=` of a feature, define nothing.
    cursor.take_while(|c| c.is_ascii_digit() || c == ':' && !line.starts_with(':'));
    loop {
        let mut signs = ARROWS.into_iter().chain(["::=", ":=", "=", ":"]);
        if let Some(sign) = signs.find(|sign| cursor.at(sign)) {
            return Some(sign);
        }
        if cursor.bump()? == '[' {
            cursor.take_while(|c| c != ']');
        }
    }
}

/// Whether a line has a directive, a quoted terminal or a pattern.
fn is_native(line: &str) -> bool {
    let mut cursor = Cursor::new(line.trim_start());
    let mut before = ' ';
    if cursor.at("%") {
        return true;
    }
    while let Some(c) = cursor.peek() {
        let mut ahead = cursor;
        cursor.bump();
        let is_attached = cursor.peek().is_some_and(|next| !is_space(next));
        let begins_word = is_space(before) || "|(>→".contains(before);
        let is_mark = is_prime(c) && (is_word_char(before) || is_prime(before) || before == '}');
        if is_space(before) && (c == '#' || ahead.at("//")) {
            return false;
        } else if is_quote(c) && !is_mark {
            return is_attached || ahead.quoted().is_ok();
        } else if c == '/'
            && begins_word
            && is_attached
            && (at_flagged_pattern(ahead) || pattern(&mut ahead).is_some())
        {
            return true;
        }
        before = c;
    }
    false
}

/// The text without its comments, and with each string as one `"`. Square brackets are kept
/// whole if they may be `classes`.
fn skeleton(text: &str, classes: bool) -> String {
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
        } else if c == '#' && !cursor.at("#x") || cursor.at("//") {
            cursor.take_line();
        } else {
            skeleton.extend(cursor.bump());
        }
    }
    skeleton
}

/// Rules with `=` are ABNF or ISO EBNF, whichever has more of its own signs there.
fn after_equals(text: &str, extension: &str) -> Notation {
    let skeleton = skeleton(text, false);
    let count = |signs: &[&str]| signs.iter().map(|s| skeleton.matches(s).count()).sum::<usize>();
    let is_closed = |line: &&str| line.trim().len() > 1 && line.trim_end().ends_with([';', '.']);
    let closed = skeleton.lines().filter(is_closed).count();
    if closed + count(&["\"", "%", "/", "(*", "*"]) == 0 && skeleton.contains('|') {
        return Notation::Textbook;
    }
    let abnf = 3 * count(&["%", "=/"]) + count(&["/", "*", "<"]);
    let iso = 2 * (closed + count(&["(*", "/*", ",", "{"])) + count(&["|", "?"]);
    if iso + usize::from(extension == "ebnf") > abnf { Notation::Iso } else { Notation::Abnf }
}

/// Rules with `::=` and no angle brackets are GBNF, W3C EBNF, EBNF with braces, or from a slide.
fn after_colons(text: &str, sign: &str, extension: &str) -> Notation {
    let skeleton = skeleton(text, true);
    let has = |signs: &[&str]| signs.iter().any(|sign| skeleton.contains(sign));
    let heads = skeleton.lines().filter_map(|line| line.split_once(sign));
    let names: FxHashSet<&str> = heads.map(|(name, _)| name.trim()).collect();
    let is_w3c =
        has(&["#x", "/*", "@terminals", "@pass"]) || names.iter().any(|name| name.starts_with('['));
    let bracketed = || skeleton.split('[').skip(1).filter_map(|rest| rest.split_once(']'));
    let is_option = |inside: &str| {
        let mut words = inside.split_whitespace();
        let is_string = |word: &str| {
            let mut cursor = Cursor::new(word);
            word.starts_with(is_quote) && cursor.quoted().is_ok() && cursor.peek().is_none()
        };
        words.any(|word| names.contains(word) || is_string(word))
    };
    let has_class = bracketed().any(|(inside, after)| {
        let is_set = inside.contains(['-', '^', '\\']) || after.starts_with(['*', '+', '?']);
        is_set && !is_option(inside)
    });
    let outside_brackets = skeleton.split('[').map(|rest| rest.rsplit(']').next().unwrap_or(rest));
    let has_braces = outside_brackets
        .flat_map(|part| part.split('{').skip(1))
        .any(|inside| !inside.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == ','));
    let has_options = bracketed().any(|(inside, _)| is_option(inside));
    let has_root = sign == "::=" && names.contains("root");
    if has_root && !is_w3c && (has_class || !has_braces) {
        Notation::Gbnf
    } else if !(has(&["\""]) || is_w3c || has_class || extension == "ebnf") {
        Notation::Textbook
    } else if sign == ":="
        || !has_class && !has(&["#x"]) && (has_braces || has_options || has(&["\" ,", "\","]))
    {
        Notation::Iso
    } else {
        Notation::W3c
    }
}
