//! Which notations a text may be in: by an extension that has one meaning, or by its first rule.

use rustc_hash::FxHashSet;

use crate::notation::name::Notation::{
    self, Abnf, Antlr, Bnf, Cfg, Gbnf, Iso, Lark, Textbook, W3c, Yacc,
};
use crate::notation::readers::cfg::pieces::{at_flagged_pattern, pattern};
use crate::notation::readers::textbook::latex;
use crate::notation::syntax::preamble::{Preamble, has_arrow, word_before_arrow};
use crate::notation::syntax::scan::{ARROWS, Cursor, is_prime, is_quote, is_space, label};
use crate::util::text::characters::is_word_char;

/// A notation, and why a text is taken to be in it.
pub(crate) type Candidate = (Notation, &'static str);

/// The likeliest notation for a text.
pub(crate) fn likeliest(text: &str, extension: &str) -> Candidate {
    let by_extension = match extension {
        "y" | "yy" | "ypp" | "yxx" | "y++" | "yacc" | "bison" | "mly" => Yacc,
        "abnf" => Abnf,
        "gbnf" => Gbnf,
        "isoebnf" | "iso-ebnf" => Iso,
        "g4" => Antlr,
        "lark" => Lark,
        _ if has_antlr_header(text) => return (Antlr, BY_HEADER),
        _ if has_lark_import(text) => return (Lark, BY_IMPORT),
        _ => return by_content(text, extension),
    };
    (by_extension, BY_EXTENSION)
}

const BY_EXTENSION: &str = "the file's extension says so";
const BY_SECTIONS: &str = "it has `%%` or yacc's declarations";
const BY_DIRECTIVES: &str = "it has `%` directives";
const BY_HEADER: &str = "it begins with `grammar Name;`";
const BY_IMPORT: &str = "it has Lark's `%import`";

fn has_antlr_header(text: &str) -> bool {
    let mut cursor = Cursor::new(text);
    let mut word = || {
        cursor.skip_space(|at| at.at("//"), &BLOCKS[..1]).ok()?;
        Some(if cursor.eat(";") { ";" } else { cursor.take_while(is_word_char) })
    };
    let first =
        word().and_then(|it| if ["lexer", "parser"].contains(&it) { word() } else { Some(it) });
    first == Some("grammar")
        && word().is_some_and(|name| name.starts_with(is_word_char))
        && word() == Some(";")
}

fn has_lark_import(text: &str) -> bool {
    let is_import = |line: &str| {
        ["%import common", "%import ."].iter().any(|it| line.trim_start().starts_with(it))
    };
    text.contains("%import ")
        && text.lines().any(is_import)
        && !text.contains("\n%%")
        && !text.contains("::=")
}

/// The notation to try if the likeliest one cannot read the text. There must be some sign of it, so
/// that a slip in one notation does not pass for another.
pub(crate) fn runner_up(
    text: &str,
    extension: &str,
    (first, reason): Candidate,
) -> Option<Candidate> {
    if [BY_EXTENSION, BY_SECTIONS, BY_DIRECTIVES, BY_HEADER, BY_IMPORT].contains(&reason) {
        return None;
    }
    let has_start = || {
        text.lines()
            .any(|line| line.trim_start().trim_start_matches(['?', '!']).starts_with("start:"))
    };
    match first {
        Yacc | Iso | Bnf if has_start() && (text.contains("%ignore") || text.contains(": /")) => {
            Some((Lark, "it has a rule `start:`, and Lark's patterns or `%ignore`"))
        }
        Cfg if has_only_apostrophes(text) => {
            Some((Textbook, "its rules have arrows, and its few quotes are in words"))
        }
        Cfg => {
            let plain = skeleton(text, false);
            let signs =
                ["{", "[", "<", "/*", "(*", "..", " ?", " *", ") +", ";", ".\n", "\"-\"", "r\""];
            let is_ebnf =
                extension.ends_with("bnf") || signs.iter().any(|sign| plain.contains(sign));
            is_ebnf.then_some((Iso, "its rules have arrows, and the punctuation of EBNF"))
        }
        Gbnf => Some(ebnf_with_colons(text, "::=")),
        Yacc => Some(ebnf_with_colon(text)),
        Abnf => Some((Iso, "its rules have `=`, and it is not ABNF")),
        Iso | Bnf if reason == BY_COLON => Some((Yacc, "its rules begin with `name :`")),
        Iso if reason == BY_EQUALS => Some((Abnf, "its rules have `=`, and it is not ISO EBNF")),
        _ => None,
    }
}

fn by_content(text: &str, extension: &str) -> Candidate {
    if text.contains("\n%%") && !latex::has_arrow(text) {
        return (Yacc, BY_SECTIONS);
    }
    let mut cursor = Preamble::of(text).rules;
    let is_comment = |at: &Cursor<'_>| {
        ["#", ";", "//", "-- ", "--\n", "---", "```"].iter().any(|sign| at.at(sign))
            && !at.at("# -> '")
    };
    let mut has_directive = false;
    while cursor.skip_space(is_comment, &BLOCKS).is_ok() && cursor.peek().is_some() {
        cursor.attempt(label);
        let line = cursor.take_line();
        if ["%%", "%{", "%token", "%union", "%code", "%define"].iter().any(|s| line.starts_with(s))
        {
            return (Yacc, BY_SECTIONS);
        }
        has_directive |=
            line.starts_with('%') && (!line.starts_with("% ") || line.starts_with("% start"));
        return match definer(line) {
            _ if line.starts_with('%') => continue,
            _ if latex::has_arrow(line) && !has_arrow(line) && !line.contains(['"', '=']) => {
                (Textbook, "its rules are LaTeX source")
            }
            _ if line.starts_with('<') => (Bnf, "its names are in angle brackets"),
            None => continue,
            // A title, such as `Exercise 2:`.
            Some(":") if line.trim_end().ends_with(':') && text.contains("::=") => continue,
            Some(":") => after_colon(text, extension),
            Some(_) if has_directive => (Cfg, BY_DIRECTIVES),
            Some("=") => after_equals(text, extension),
            Some(sign @ ("::=" | ":=")) => after_colons(text, sign, extension),
            Some(_) if text.lines().any(is_native) => {
                (Cfg, "its rules have arrows and quoted terminals or patterns")
            }
            Some(_) => without_quotes(text),
        };
    }
    (Cfg, if has_directive { BY_DIRECTIVES } else { "no other notation's rule is in it" })
}

const BLOCKS: [(&str, &str); 2] = [("/*", "*/"), ("(*", "*)")];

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
fn is_native(line: &str) -> bool {
    let mut cursor = Cursor::new(line.trim_start());
    let mut before = ' ';
    if cursor.at("%") || cursor.at("-- ") || cursor.at("; ") {
        return cursor.at("%") && (!cursor.at("% ") || cursor.at("% start"));
    }
    while let Some(c) = cursor.peek() {
        let mut ahead = cursor;
        cursor.bump();
        let is_attached = cursor.peek().is_some_and(|next| !is_space(next));
        let is_marked_pattern =
            || ":~".contains(before) && ahead.line_ahead().contains(['[', '\\']);
        let begins_word =
            is_space(before) || "|(>→".contains(before) || c == '/' && is_marked_pattern();
        let is_mark = is_prime(c) && (is_word_char(before) || is_prime(before) || before == '}');
        if is_space(before) && (c == '#' || ahead.at("//")) {
            return false;
        } else if is_space(before) && ahead.at("%as ") {
            return true;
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
        } else if c == '#' && !cursor.at("#x") || cursor.at("//") || cursor.at("-- ") {
            cursor.take_line();
        } else {
            skeleton.extend(cursor.bump());
        }
    }
    skeleton
}

/// Whether the quotes of a text are like that of `'s`: few, and never a pair.
fn has_only_apostrophes(text: &str) -> bool {
    let quoted = || text.lines().filter(|line| is_native(line));
    let has_pair = |line: &str| {
        let is_string = |word: &str| {
            word.starts_with(is_quote) && Cursor::new(word).quoted().is_ok_and(|s| !s.is_empty())
        };
        line.split(is_space).any(is_string)
    };
    3 * quoted().count() <= text.lines().filter(|line| has_arrow(line)).count()
        && !quoted().any(has_pair)
}

/// A text without quotes is from a slide, unless its brackets are those of EBNF.
fn without_quotes(text: &str) -> Candidate {
    let depth = |text: &str| {
        text.matches(['(', '[', '{']).count() as i64 - text.matches([')', ']', '}']).count() as i64
    };
    let is_ebnf = |line: &str| {
        let words = Vec::from_iter(
            line.split(|c| is_space(c) || c == '{' || c == '}').filter(|word| !word.is_empty()),
        );
        let opens = |part: &str| {
            depth(part) > 0 && part.trim().len() > 1 && !part.trim_end().ends_with(['(', '[', '{'])
        };
        let has_inner_bar =
            depth(line) == 0 && line.split('|').find(|part| depth(part) != 0).is_some_and(opens);
        let has_repeated_group = line.split('(').skip(1).any(|group| {
            let closed = group.split_once(')').filter(|(inside, _)| inside.trim().contains(' '));
            closed.is_some_and(|(_, after)| {
                ["*", "+", "?"].contains(&after.split(is_space).next().unwrap_or(""))
            })
        });
        let last_word = |text: &'_ str| text.split_whitespace().last().map(str::to_owned);
        let has_list = line
            .split_once(" {")
            .and_then(|(before, rest)| Some((before, rest.split_once('}')?.0)))
            .is_some_and(|(before, inside)| {
                inside.trim().contains(' ') && last_word(before) == last_word(inside)
            });
        words.len() > 3 && (has_inner_bar || has_repeated_group || has_list)
    };
    let is_comment = |line: &&str| line.trim_start().starts_with(['#', '/', '-', ';', '%']);
    match text
        .lines()
        .filter(|line| line.contains(['(', '[', '{']) && !is_comment(line))
        .any(is_ebnf)
    {
        true => (Bnf, "nothing is quoted, and its brackets are those of EBNF"),
        false => (Textbook, "nothing is quoted"),
    }
}

const BY_EQUALS: &str = "its rules have `=`, and more of the signs of EBNF than of ABNF";
const BY_COLON: &str = "its rules have `:`, and the operators or the layout of EBNF";

/// Rules with `=` are ABNF or ISO EBNF, whichever has more of its own signs there.
fn after_equals(text: &str, extension: &str) -> Candidate {
    let skeleton = skeleton(text, false);
    let count = |signs: &[&str]| signs.iter().map(|s| skeleton.matches(s).count()).sum::<usize>();
    let is_closed = |line: &&str| line.trim().len() > 1 && line.trim_end().ends_with([';', '.']);
    let closed = skeleton.lines().filter(is_closed).count();
    if closed + count(&["\"", "%", "/", "(*", "*"]) == 0 && skeleton.contains('|') {
        return without_quotes(text);
    }
    // A star after its operand is EBNF's.
    let is_postfix = |(at, _): &(usize, &str)| {
        !skeleton[at + 1..].starts_with(|c| is_word_char(c) || "([\"%<".contains(c))
    };
    let postfixes = skeleton.match_indices('*').filter(is_postfix).count();
    let abnf = 3 * count(&["%", "=/"]) + count(&["/", "*", "<"]) - postfixes;
    let iso = 2 * (closed + count(&["(*", "/*", ",", "{"])) + count(&["|", "?", "+"]) + postfixes;
    match iso + usize::from(extension == "ebnf") > abnf {
        true => (Iso, BY_EQUALS),
        false => (Abnf, "its rules have `=`, and more of the signs of ABNF than of EBNF"),
    }
}

/// Rules with `:` and no `%%` are yacc's, unless yacc would skip their brackets or join their lines.
fn after_colon(text: &str, extension: &str) -> Candidate {
    let skeleton = skeleton(text, false);
    let is_listed = !skeleton.contains([';', '|']) && skeleton.contains(":\n");
    match is_listed
        || extension == "ebnf"
        || skeleton.contains(['[', '{', '(', '*', '+', '?']) && !skeleton.contains(['$', '%'])
    {
        true => ebnf_with_colon(text),
        false => (Yacc, "its rules begin with `name :`"),
    }
}

fn ebnf_with_colon(text: &str) -> Candidate {
    (if skeleton(text, false).contains('"') { Iso } else { Bnf }, BY_COLON)
}

/// What the brackets of a text with `::=` hold.
struct Brackets {
    has_class: bool,
    /// Whether square brackets hold a name or a string, with spaces around or beside it.
    has_options: bool,
    /// Whether braces hold something other than numbers.
    has_braces: bool,
}

fn defined_names<'s>(skeleton: &'s str, sign: &str) -> FxHashSet<&'s str> {
    let heads = skeleton.lines().filter_map(|line| line.split_once(sign));
    heads.map(|(name, _)| name.trim()).collect()
}

fn brackets(skeleton: &str, names: &FxHashSet<&str>) -> Brackets {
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
    let has_braces = outside_brackets(skeleton)
        .flat_map(|part| part.split('{').skip(1))
        .any(|inside| !inside.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == ','));
    let is_plain_option = |inside: &str| {
        is_option(inside) && (!has_class || inside.trim().contains(' ') && inside.len() > 5)
    };
    Brackets {
        has_class,
        has_options: bracketed().any(|(inside, _)| is_plain_option(inside)),
        has_braces,
    }
}

fn outside_brackets(skeleton: &str) -> impl Iterator<Item = &str> {
    skeleton.split('[').map(|rest| rest.rsplit(']').next().unwrap_or(rest))
}

/// Rules with `::=` and no angle brackets are GBNF, EBNF, or from a slide.
fn after_colons(text: &str, sign: &str, extension: &str) -> Candidate {
    let skeleton = skeleton(text, true);
    let names = defined_names(&skeleton, sign);
    let Brackets { has_class, has_options, has_braces } = brackets(&skeleton, &names);
    let is_w3c = ["#x", "@terminals", "@pass"].iter().any(|sign| skeleton.contains(sign))
        || outside_brackets(&skeleton).any(|part| part.contains("/*"))
        || names.iter().any(|name| name.starts_with('['));
    if sign == "::="
        && names.contains("root")
        && !is_w3c
        && (has_class || !has_braces)
        && !(has_class && has_options)
    {
        (Gbnf, "its rules have `::=`, and one defines `root`")
    } else if !(skeleton.contains('"') || is_w3c || has_class || extension == "ebnf") {
        without_quotes(text)
    } else {
        ebnf_with_colons(text, sign)
    }
}

fn ebnf_with_colons(text: &str, sign: &str) -> Candidate {
    let skeleton = skeleton(text, true);
    let names = defined_names(&skeleton, sign);
    let Brackets { has_class, has_options, has_braces } = brackets(&skeleton, &names);
    let has_commas = !has_class && ["\" ,", "\","].iter().any(|comma| skeleton.contains(comma));
    match sign {
        ":=" => (Iso, "its rules have `:=` and quoted terminals"),
        _ if !skeleton.contains("#x") && (has_braces || has_options || has_commas) => {
            (Iso, "its rules have `::=`, and the braces, brackets or commas of ISO EBNF")
        }
        _ if names.iter().any(|name| name.ends_with(is_prime)) => {
            (Iso, "its rules have `::=`, and names with primes, which W3C EBNF lacks")
        }
        _ => (W3c, "its rules have `::=`, and no sign of another EBNF"),
    }
}
