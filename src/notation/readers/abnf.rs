//! ABNF: RFC 5234, with the strings of RFC 7405.

use rustc_hash::FxHashSet;

use crate::grammar::{Kind, Op, Place, Result, Sym};
use crate::notation::assemble::dialect::{self};
use crate::notation::assemble::{Dialect, GROUP, Head, OPTION, Rules, STAR, Source};
use crate::notation::syntax::{Cursor, class, is_quote, unclosed};
use crate::util::is_word_char;

/// The core rules. Each comes before those that it names.
const CORE: [(&str, &str); 16] = [
    ("ALPHA", "%x41-5A / %x61-7A"),
    ("BIT", "%x30 / %x31"),
    ("CHAR", "%x01-7F"),
    ("CTL", "%x00-1F / %x7F"),
    ("DQUOTE", "%x22"),
    ("HEXDIG", r#"DIGIT / "A" / "B" / "C" / "D" / "E" / "F""#),
    ("DIGIT", "%x30-39"),
    ("LWSP", "*(WSP / CRLF WSP)"),
    ("CRLF", "CR LF"),
    ("CR", "%x0D"),
    ("LF", "%x0A"),
    ("WSP", "SP / HTAB"),
    ("SP", "%x20"),
    ("HTAB", "%x09"),
    ("OCTET", "%x00-FF"),
    ("VCHAR", "%x21-7E"),
];

pub(crate) fn read(text: &str, rules: &mut Rules<'_>) -> Result<Option<Sym>> {
    rules.draft.caseless_names = true;
    let mut abnf = Abnf::default();
    let mut names = dialect::read(text, &mut abnf, rules)?;
    // In ISO EBNF a `;` ends a rule. Here it would begin a comment that says nothing.
    let ends_rule = |line: &&str| {
        line.split_once(';').is_some_and(|(rule, rest)| {
            !rule.trim().is_empty()
                && (rest.trim().is_empty() || rest.trim_start().starts_with("(*"))
        })
    };
    rules.doubts.foreign += 2 * text.lines().filter(ends_rule).count();
    let own = std::mem::take(&mut abnf.defined);
    for (name, body) in CORE.into_iter().filter(|(name, _)| !own.contains(*name)) {
        let is_it = |spelling: &str| spelling.eq_ignore_ascii_case(name);
        let mut symbols = rules.draft.symbols().iter();
        let Some(used) = symbols.find(|s| s.kind == Kind::Nonterminal && is_it(&s.name)) else {
            continue;
        };
        let (first, place) = (rules.draft.rules.len(), used.place.unwrap_or(Place::new(1, 1)));
        let rule = format!("{} = {}", used.name, core_body(body, &own));
        dialect::read_more(Cursor::placed(&rule, place), &mut abnf, rules, &mut names)?;
        rules.draft.rules[first..].iter_mut().for_each(|rule| rule.place = Some(place));
    }
    Ok(None)
}

/// A core rule keeps its meaning where the file gives a name in it another: that is spelled out.
fn core_body(body: &str, own: &FxHashSet<String>) -> String {
    let mut body = body.to_owned();
    for (name, meaning) in CORE.into_iter().filter(|(name, _)| own.contains(*name)) {
        let spell_out = |piece: &str| match piece.strip_prefix(name) {
            Some(end) if !end.contains(char::is_alphanumeric) => format!("({meaning}){end}"),
            _ => piece.to_owned(),
        };
        body = body.split_inclusive([' ', '(', ')']).map(spell_out).collect();
    }
    body
}

#[derive(Default)]
struct Abnf {
    /// The keys of the names that are defined with `=`, and not only extended.
    defined: FxHashSet<String>,
}

impl Dialect for Abnf {
    const EXAMPLE: &'static str = r#"list = item *("," item) / %x2D"#;
    const HEAD_BEGINS_LINE: bool = true;

    fn key(name: &str) -> String {
        name.to_ascii_uppercase()
    }

    fn skip(&self, cursor: &mut Cursor<'_>) -> Result<()> {
        // Only `;` is standard, but the others can mean nothing else.
        let signs = [";", "//", "# ", "#\n", "##"];
        cursor.skip_space(|at| signs.iter().any(|sign| at.at(sign)) || at_page_margin(at), &[])
    }

    fn head<'t>(&mut self, cursor: &mut Cursor<'t>) -> Option<Head<'t>> {
        let name = name(cursor)?;
        self.skip(cursor).ok()?;
        cursor.eat("=").then_some(())?;
        let adds = cursor.eat("/");
        if !adds {
            self.defined.insert(Self::key(name));
        }
        Some(Head { name, adds })
    }

    fn piece(&mut self, source: &mut Source<'_, '_, '_>) -> Result<bool> {
        let Source { cursor, rules, .. } = source;
        let start = *cursor;
        let place = cursor.place();
        if ["|", "* ", "*\n"].iter().any(|sign| cursor.at(sign)) {
            rules.doubts.foreign += 1;
        }
        match cursor.peek() {
            Some('/') => {
                cursor.bump();
                source.bar()?;
            }
            Some('0'..='9' | '*' | '#') => {
                let min = cursor.number();
                let is_list = cursor.eat("#");
                let max = if is_list || cursor.eat("*") { cursor.number() } else { min };
                if is_list {
                    let separator = list_separator(place, rules);
                    rules.prefix_list((min.unwrap_or(0), max), &separator, place)?;
                } else {
                    rules.prefix(min.unwrap_or(0), max, place)?;
                }
            }
            Some('%') => percent(cursor, rules)?,
            Some('<') => {
                cursor.take_while(|c| c != '>');
                cursor.bump().ok_or_else(|| unclosed("<", ">", place))?;
                rules.prose(cursor.since(start), place);
            }
            Some(c) if is_quote(c) => string(cursor, matches!(c, '\'' | '‘' | '’'), place, rules)?,
            _ if let Some(name) = name(cursor) => source.name(name, place),
            _ => return rules.bracket(cursor, &[GROUP, OPTION]),
        }
        Ok(true)
    }
}

/// Whether this line is the footer or the header of a page of an RFC or a draft.
fn at_page_margin(cursor: &Cursor<'_>) -> bool {
    // Only where the whole text is indented can they be anywhere else.
    const DEEPEST: usize = 8;
    if cursor.place().column() > DEEPEST {
        return false;
    }
    let line = cursor.line_ahead().trim_end();
    let ends_in_number = |text: &str| text.ends_with(|c: char| c.is_ascii_digit());
    let page = line.strip_suffix(']').and_then(|line| line.rsplit_once("[Page "));
    let is_header = ["RFC ", "Internet-Draft "].iter().any(|word| line.starts_with(word));
    !line.contains(['=', ';'])
        && (page.is_some_and(|(_, page)| ends_in_number(page)) || is_header && ends_in_number(line))
}

/// What stands between the items of HTTP's `1#item`: a comma, with any blanks around it.
fn list_separator(place: Place, rules: &mut Rules<'_>) -> [Op; 6] {
    let blank = rules.draft.class(&[(' ', ' '), ('\t', '\t')], Some(place));
    [blank, STAR, rules.draft.literal(",", Some(place)), blank, STAR, Op::Sequence(3)]
}

fn name<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    cursor.peek().filter(|&c| c.is_alphabetic() || c == '_')?;
    Some(cursor.take_while(|c| is_word_char(c) || c == '-'))
}

fn string(
    cursor: &mut Cursor<'_>,
    keeps_case: bool,
    place: Place,
    rules: &mut Rules<'_>,
) -> Result<()> {
    // A string of ABNF is ASCII, so a no-break space in it came from a word processor.
    let text = cursor.quoted()?.replace('\u{A0}', " ");
    if keeps_case {
        rules.literal(&text, place);
    } else {
        let op = rules.draft.caseless(&text, Some(place));
        rules.operand([op], place);
    }
    Ok(())
}

/// Takes `%s"text"`, `%i"text"`, or characters by number: `%x41`, `%x41-5A`, `%d13.10`.
fn percent(cursor: &mut Cursor<'_>, rules: &mut Rules<'_>) -> Result<()> {
    let hint =
        r#"after `%` comes a value, as in `%x41-5A` or `%d13.10`, or a string, as in `%s"a"`"#;
    let place = cursor.place();
    cursor.bump();
    let base = *cursor;
    let radix = match cursor.bump().map(|c| c.to_ascii_lowercase()) {
        Some(case @ ('s' | 'i')) if cursor.peek().is_some_and(is_quote) => {
            return string(cursor, case == 's', place, rules);
        }
        Some('b') => 2,
        Some('d') => 10,
        Some('x') => 16,
        _ => return Err(base.expected("`x`, `d`, `b`, `s` or `i`").with_hint(hint)),
    };
    let number = |cursor: &mut Cursor<'_>| {
        let number = cursor.digits(radix, usize::MAX);
        let whole = number.filter(|_| !cursor.peek().is_some_and(char::is_alphanumeric));
        whole.ok_or_else(|| cursor.expected(&format!("a digit of base {radix}")).with_hint(hint))
    };
    let first = number(cursor)?;
    if cursor.at(".") {
        let mut text = String::from(class::character(first, place)?);
        while cursor.eat(".") {
            text.push(class::character(number(cursor)?, place)?);
        }
        rules.literal(&text, place);
    } else {
        let last = if cursor.eat("-") { number(cursor)? } else { first };
        rules.class(class::range(first, last, place)?.as_slice(), place);
    }
    Ok(())
}
