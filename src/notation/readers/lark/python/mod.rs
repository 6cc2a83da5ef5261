//! Regular expressions in the syntax of Python's `re`.
//!
//! The `regex` crates read much of it, but not all, and some of it in another way: `\w`, `$`, octal
//! escapes, a `{` that is no repeat. So it is read here, and said again in their terms.

mod classes;
mod part;

use regex_syntax::hir::Look;
use rustc_hash::FxHashMap;

pub(super) use part::Part;

use crate::grammar::Pattern;
use crate::notation::syntax::Cursor;
use crate::util::{PYTHON_WORD, any_character, class_from};
use classes::Flags;

/// Reads a pattern, or says what is wrong with it.
pub(super) fn parse(source: &str) -> Result<Part, String> {
    let mut parser =
        Parser { cursor: Cursor::new(source), groups: Vec::new(), names: FxHashMap::default() };
    let whole = Part::choice(parser.alternatives(Flags::default(), 0)?);
    if parser.cursor.peek().is_some() { Err("a `)` closes nothing".to_owned()) } else { Ok(whole) }
}

struct Parser<'t> {
    cursor: Cursor<'t>,
    /// By group: its width, once it is closed.
    groups: Vec<Option<(u64, u64)>>,
    names: FxHashMap<&'t str, usize>,
}

impl<'t> Parser<'t> {
    fn alternatives(&mut self, mut flags: Flags, depth: usize) -> Result<Vec<Part>, String> {
        if depth > Pattern::DEEPEST {
            return Err(format!("its groups are nested more than {} deep", Pattern::DEEPEST));
        }
        let (mut alternatives, mut parts) = (Vec::new(), Vec::new());
        loop {
            self.skip_layout(flags);
            if matches!(self.cursor.peek(), None | Some('|' | ')')) {
                alternatives.push(Part::sequence(std::mem::take(&mut parts)));
                if !self.cursor.eat("|") {
                    return Ok(alternatives);
                }
            } else if let Some(new) =
                self.cursor.attempt(|after| after.eat("(").then(|| letters(after, flags, ")"))?)
            {
                flags = new;
            } else if self.bounds()?.is_some() {
                return Err("a repeat has nothing before it, or follows another".to_owned());
            } else {
                let mut part = self.atom(flags, depth)?;
                self.skip_layout(flags);
                if let Some((min, max)) = self.bounds()? {
                    let is_lazy = self.cursor.eat("?");
                    part = part.repeated(min, max, is_lazy);
                    if !is_lazy && self.cursor.eat("+") {
                        part = part.atomic();
                    }
                }
                parts.push(part);
            }
        }
    }

    /// Skips comments, and white space where that is layout.
    fn skip_layout(&mut self, flags: Flags) {
        loop {
            self.cursor.take_while(|c| flags.is_verbose && matches!(c, '\t'..='\r' | ' '));
            if flags.is_verbose && self.cursor.at("#") {
                self.cursor.take_line();
            } else if !self.cursor.at("(?#") || self.cursor.enclosed("(?#", ")").is_err() {
                return;
            }
        }
    }

    /// Takes a repeat, if one is here.
    fn bounds(&mut self) -> Result<Option<(u32, Option<u32>)>, String> {
        let bounds = self.cursor.attempt(|after| match after.bump()? {
            '?' => Some((0, Some(1))),
            '*' => Some((0, None)),
            '+' => Some((1, None)),
            '{' if !after.at("}") => {
                let min = after.number();
                let max = if after.eat(",") { after.number() } else { min };
                after.eat("}").then_some((min.unwrap_or(0), max))
            }
            _ => None,
        });
        let Some((min, max)) = bounds else { return Ok(None) };
        match (u32::try_from(min), max.map(u32::try_from).transpose()) {
            (Ok(min), Ok(max)) if max.is_none_or(|max| min <= max) => Ok(Some((min, max))),
            _ => Err("a repeat has its bounds in the wrong order, or too high".to_owned()),
        }
    }

    fn atom(&mut self, flags: Flags, depth: usize) -> Result<Part, String> {
        Ok(match self.cursor.bump().unwrap_or_default() {
            '(' => self.group(flags, depth + 1)?,
            '[' => Part::one(flags.set_of_characters(&mut self.cursor)?),
            '.' if flags.dot_matches_all => Part::one(any_character()),
            '.' => Part::one(class_from([('\0', '\t'), ('\x0B', char::MAX)])),
            '^' if flags.is_multiline => Part::assertion(Look::StartLF, "(?m:^)"),
            '^' => Part::assertion(Look::Start, r"\A"),
            '$' if flags.is_multiline => Part::assertion(Look::EndLF, "(?m:$)"),
            '$' => Part {
                pattern: Pattern::Assertion(Look::EndLF),
                ..Part::look_around(r"(?=\n?\z)".to_owned())
            },
            '\\' => self.escape(flags)?,
            c => Part::one(flags.range(c.into(), c.into())),
        })
    }

    fn escape(&mut self, flags: Flags) -> Result<Part, String> {
        let is_octal = self.cursor.at("0")
            || self.cursor.rest().chars().take(3).filter(|c| c.is_digit(8)).count() == 3;
        if !is_octal && let Some(number) = self.cursor.digits(10, 2) {
            return self.back_reference(number as usize, flags);
        }
        let assertion = self.cursor.attempt(|after| match (after.bump()?, flags.is_ascii) {
            ('A', _) => Some(Part::assertion(Look::Start, r"\A")),
            ('Z' | 'z', _) => Some(Part::assertion(Look::End, r"\z")),
            (letter @ ('b' | 'B'), is_ascii) => Some(boundary(letter == 'b', is_ascii)),
            _ => None,
        });
        assertion.map_or_else(|| Ok(Part::one(flags.class(flags.escape(&mut self.cursor)?))), Ok)
    }

    fn back_reference(&self, number: usize, flags: Flags) -> Result<Part, String> {
        let width = number.checked_sub(1).and_then(|index| *self.groups.get(index)?);
        let width =
            width.ok_or_else(|| format!("it refers to group {number}, which is not before it"))?;
        let flag = if flags.is_caseless { "i" } else { "" };
        Ok(Part::back_reference(format!(r"(?{flag}:\{number})"), width))
    }

    /// Takes the name or the number of a group, and a closing parenthesis.
    fn group_number(&mut self) -> Result<usize, String> {
        let name = self.cursor.take_while(|c| c != ')');
        let number =
            self.names.get(name).copied().or(name.parse().ok()).filter(|_| self.cursor.eat(")"));
        number.ok_or_else(|| format!("no group is called `{name}`"))
    }

    /// Takes the rest of a group, after its opening parenthesis.
    fn group(&mut self, flags: Flags, depth: usize) -> Result<Part, String> {
        let inside = |parser: &mut Self, flags| {
            let alternatives = parser.alternatives(flags, depth)?;
            if parser.cursor.eat(")") {
                Ok(alternatives)
            } else {
                Err("a `(` is never closed".to_owned())
            }
        };
        if let Some(kind) = ["?=", "?!", "?<=", "?<!"].into_iter().find(|it| self.cursor.eat(it)) {
            let part = Part::choice(inside(self, flags)?);
            if kind.starts_with("?<") && part.width.0 != part.width.1 {
                return Err("a look-behind must have one length".to_owned());
            }
            return Ok(Part::look_around(format!("({kind}{})", part.source)));
        } else if self.cursor.eat("?>") {
            return Ok(Part::choice(inside(self, flags)?).atomic());
        } else if self.cursor.eat("?P=") {
            return self.group_number().and_then(|number| self.back_reference(number, flags));
        } else if self.cursor.eat("?(") {
            let (number, mut branches) = (self.group_number()?, inside(self, flags)?);
            if branches.len() > 2 {
                return Err("a condition has more than two branches".to_owned());
            }
            branches.resize(2, Part::sequence(Vec::new()));
            let part = Part::choice(branches).enclosed(&format!("(?({number})"));
            return Ok(Part { needs_backtracking: true, ..part });
        } else if self.cursor.eat_any(&["?P<", "?<"]) {
            self.names.insert(self.cursor.take_while(|c| c != '>'), self.groups.len() + 1);
            self.cursor.eat(">");
        } else if self.cursor.at("?") {
            let flags = letters(&mut self.cursor, flags, ":")
                .ok_or("it has a kind of group or a flag that Python lacks")?;
            return Ok(Part::choice(inside(self, flags)?).enclosed("(?:"));
        }
        let index = self.groups.len();
        self.groups.push(None);
        let part = Part::choice(inside(self, flags)?);
        self.groups[index] = Some(part.width);
        Ok(part.enclosed("("))
    }
}

/// `\b`, which `is_there`, or else `\B`.
fn boundary(is_there: bool, is_ascii: bool) -> Part {
    let look = match (is_there, is_ascii) {
        (true, true) => Look::WordAscii,
        (false, true) => Look::WordAsciiNegate,
        (true, false) => Look::WordUnicode,
        (false, false) => Look::WordUnicodeNegate,
    };
    let word = if is_ascii { "[0-9A-Z_a-z]" } else { PYTHON_WORD };
    let [after_word, after_other] = if is_there { ['!', '='] } else { ['=', '!'] };
    let source = format!("(?:(?<={word})(?{after_word}{word})|(?<!{word})(?{after_other}{word}))");
    Part::assertion(look, &source)
}

/// Takes a question mark, flags to turn on, perhaps `-` and flags to turn off, and `end`.
fn letters(cursor: &mut Cursor<'_>, mut flags: Flags, end: &str) -> Option<Flags> {
    let mut is_on = cursor.eat("?").then_some(true)?;
    while !cursor.eat(end) {
        is_on &= !cursor.eat("-");
        flags.set(cursor.bump()?, is_on).then_some(())?;
    }
    Some(flags)
}
