//! The notations that a text may be in, the likeliest first.
//!
//! A notation is listed only where there is some sign of it, so that a slip in one does not pass for
//! another.

use super::signs::{self, FirstRule, Skeleton};
use crate::notation::name::Notation::{
    self, Abnf, Antlr, Bnf, Cfg, Gbnf, Iso, Lark, Textbook, W3c, Yacc,
};

/// A notation, and why a text is taken to be in it.
pub(crate) type Candidate = (Notation, &'static str);

/// There is always at least one.
pub(crate) fn candidates(text: &str, extension: &str) -> Vec<Candidate> {
    if let Some(notation) = by_extension(extension) {
        return vec![(notation, "the file's extension says so")];
    }
    if signs::has_antlr_header(text) {
        return vec![(Antlr, "it begins with `grammar Name;`")];
    }
    if signs::has_lark_import(text) {
        return vec![(Lark, "it has Lark's `%import`")];
    }
    let mut listed = match FirstRule::of(text) {
        FirstRule::AfterSections => return vec![(Yacc, "it has `%%` or yacc's declarations")],
        FirstRule::AfterDirectives => return vec![(Cfg, "it has `%` directives")],
        FirstRule::Latex => vec![(Textbook, "its rules are LaTeX source")],
        FirstRule::Angled => vec![(Bnf, "its names are in angle brackets")],
        FirstRule::Sign(":") => with_colon(text, extension),
        FirstRule::Sign("=") => with_equals(text, extension),
        FirstRule::Sign(sign @ ("::=" | ":=")) => with_colon_and_equals(text, sign, extension),
        FirstRule::Sign(_) if text.lines().any(signs::is_native) => native_or_other(
            text,
            extension,
            "its rules have arrows and quoted terminals or patterns",
        ),
        FirstRule::Sign(_) => without_quotes(text),
        FirstRule::Missing => native_or_other(text, extension, "no other notation's rule is in it"),
    };
    if matches!(listed[0].0, Yacc | Iso | Bnf) && signs::is_like_lark(text) {
        listed.truncate(1);
        listed.push((Lark, "it has a rule `start:`, and Lark's patterns or `%ignore`"));
    }
    listed
}

fn by_extension(extension: &str) -> Option<Notation> {
    match extension {
        "y" | "yy" | "ypp" | "yxx" | "y++" | "yacc" | "bison" | "mly" => Some(Yacc),
        "abnf" => Some(Abnf),
        "gbnf" => Some(Gbnf),
        "isoebnf" | "iso-ebnf" => Some(Iso),
        "g4" => Some(Antlr),
        "lark" => Some(Lark),
        _ => None,
    }
}

fn native_or_other(text: &str, extension: &str, reason: &'static str) -> Vec<Candidate> {
    const OF_EBNF: [&str; 13] =
        ["{", "[", "<", "/*", "(*", "..", " ?", " *", ") +", ";", ".\n", "\"-\"", "r\""];
    let mut listed = vec![(Cfg, reason)];
    if signs::has_only_apostrophes(text) {
        listed.push((Textbook, "its rules have arrows, and its few quotes are in words"));
    } else if extension.ends_with("bnf") || Skeleton::of(text).has_any(&OF_EBNF) {
        listed.push((Iso, "its rules have arrows, and the punctuation of EBNF"));
    }
    listed
}

/// A text without quotes is from a slide, unless its brackets are those of EBNF.
fn without_quotes(text: &str) -> Vec<Candidate> {
    match signs::has_ebnf_brackets(text) {
        true => vec![(Bnf, "nothing is quoted, and its brackets are those of EBNF")],
        false => vec![(Textbook, "nothing is quoted")],
    }
}

fn with_equals(text: &str, extension: &str) -> Vec<Candidate> {
    let skeleton = Skeleton::of(text);
    if skeleton.has_any(&["|"])
        && !skeleton.has_any(&["\"", "%", "/", "*"])
        && !skeleton.ends_rules()
    {
        return without_quotes(text);
    }
    let abnf = (Abnf, "its rules have `=`, and fit ABNF best");
    let iso = (Iso, "its rules have `=`, and fit ISO EBNF best");
    if extension == "ebnf" || skeleton.ends_rules() { vec![iso, abnf] } else { vec![abnf, iso] }
}

/// Yacc comes first, unless it would skip the brackets of the rules or join their lines.
fn with_colon(text: &str, extension: &str) -> Vec<Candidate> {
    let skeleton = Skeleton::of(text);
    let yacc = (Yacc, "its rules begin with `name :`");
    let notation = if skeleton.has_any(&["\""]) { Iso } else { Bnf };
    let ebnf = (notation, "its rules have `:`, and the operators or the layout of EBNF");
    let is_listed = skeleton.has_any(&[":\n"]) && !skeleton.has_any(&[";", "|"]);
    let has_operators =
        skeleton.has_any(&["[", "{", "(", "*", "+", "?"]) && !skeleton.has_any(&["$", "%"]);
    if is_listed || has_operators || extension == "ebnf" {
        vec![ebnf, yacc]
    } else {
        vec![yacc, ebnf]
    }
}

fn with_colon_and_equals(text: &str, sign: &str, extension: &str) -> Vec<Candidate> {
    let skeleton = Skeleton::with_classes(text);
    let names = skeleton.names_before(sign);
    let has_code_points = skeleton.has_any(&["#x"]);
    let is_w3c = has_code_points
        || skeleton.has_any(&["@terminals", "@pass"])
        || names.iter().any(|name| name.starts_with('['));
    let is_marked = is_w3c || skeleton.has_any(&["\"", "/*"]) || skeleton.has_class(&names);

    let mut listed = Vec::new();
    if sign == "::=" && names.contains("root") && !is_w3c {
        listed.push((Gbnf, "its rules have `::=`, and one defines `root`"));
    } else if !is_marked && extension != "ebnf" {
        return without_quotes(text);
    }
    if sign == ":=" {
        return vec![(Iso, "its rules have `:=`, and quotes or classes")];
    }
    listed.push((W3c, "its rules have `::=`, and no sign of another EBNF"));
    if !has_code_points {
        listed.push((
            Iso,
            "its rules have `::=`, and the braces, brackets, commas or primes of ISO EBNF",
        ));
    }
    listed
}
