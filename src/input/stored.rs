//! A sentence as bytes, with all that its lexer has found.

use std::ops::Range;
use std::sync::Arc;

use super::list::{EdgeWeight, Lexeme, OwnBytes, TokenList};
use super::origin::{Origin, Patch};
use super::text::{Offsets, Text};
use super::tokens::Tokens;
use crate::grammar::stored::Used;
use crate::grammar::{Grammar, Sym};
use crate::util::{Packer, Unpacker, narrow};

/// What stored bytes begin with. Another layout needs another name, and this one must stay readable.
const FORMAT: &str = "cyk tokens 1";
/// The same, followed by the origin of a mended text.
const FORMAT_OF_MENDED: &str = "cyk mended tokens 1";

impl Tokens {
    pub(crate) fn pack(&self, packer: &mut Packer, grammar: &Grammar) {
        let list = &*self.0;
        let terminals =
            Used::from_iter((0..self.len()).flat_map(|at| self.lexemes(at)).map(|it| it.terminal));
        let number = |it: Lexeme| terminals.get_index_of(&it.terminal).expect("it is listed");
        packer.text(if list.origin.is_some() { FORMAT_OF_MENDED } else { FORMAT });
        list.text.pack(packer);
        packer.list(&terminals, |packer, &terminal| grammar.pack_symbol(packer, terminal));
        let mut last_end = 0;
        packer.list(0..self.len(), |packer, position| {
            let bytes = list.bytes_of(position);
            packer.numbers([bytes.start - last_end, bytes.len()]);
            last_end = bytes.end;
            packer.list(self.lexemes(position), |packer, &it| {
                packer.numbers([number(it), it.length as usize])
            });
        });
        for positions in [&list.wildcards, &list.changed, &list.inner] {
            packer.list(positions, |packer, &position| packer.number(position));
        }
        packer.list(&list.weights, |packer, it| {
            packer.numbers([it.position, number(it.lexeme), it.lexeme.length as usize]);
            packer.float(it.weight);
        });
        packer.list(&list.own_bytes, |packer, it| {
            packer.numbers([it.position, number(it.lexeme), it.lexeme.length as usize]);
            packer.numbers([it.bytes.start, it.bytes.len()]);
        });
        if let Some(origin) = &list.origin {
            origin.pack(packer);
        }
    }

    pub(crate) fn unpack(unpacker: &mut Unpacker<'_>, grammar: &Grammar) -> Option<Tokens> {
        let format = unpacker.text().filter(|it| [FORMAT, FORMAT_OF_MENDED].contains(it))?;
        let text = Text::unpack(unpacker)?;
        let terminal =
            |it: &mut Unpacker<'_>| grammar.unpack_symbol(it).filter(|&it| grammar.is_terminal(it));
        let terminals: Vec<Sym> = unpacker.list(terminal)?;
        let count = unpacker.number()?;
        let lexeme = |it: &mut Unpacker<'_>, position: usize| {
            let terminal = it.one_of(&terminals)?;
            let length = it.number().filter(|length| (1..=count - position).contains(length))?;
            Some(Lexeme { terminal, length: narrow(length) })
        };

        let mut list = TokenList { grammar: grammar.tag(), ..TokenList::default() };
        let mut last_end = 0;
        for position in 0..count {
            let bytes = text.unpack_range(unpacker, last_end)?;
            last_end = bytes.end;
            let lexemes = list.number_of(&unpacker.list(|it| lexeme(it, position))?);
            list.add(bytes, lexemes);
        }
        list.wildcards = unpacker.list(|it| it.below(count))?;
        list.changed = unpacker.list(|it| it.below(count))?;
        list.inner = unpacker.list(|it| it.below(count))?;
        list.weights = unpacker.list(|it| {
            let position = it.below(count)?;
            Some(EdgeWeight { position, lexeme: lexeme(it, position)?, weight: it.float()? })
        })?;
        list.own_bytes = unpacker.list(|it| {
            let position = it.below(count)?;
            Some(OwnBytes {
                position,
                lexeme: lexeme(it, position)?,
                bytes: text.unpack_range(it, 0)?,
            })
        })?;
        if format == FORMAT_OF_MENDED {
            list.origin = Some(Arc::new(Origin::unpack(unpacker, &text)?));
        }
        list.text = text;
        list.is_plain =
            list.wildcards.is_empty() && list.changed.is_empty() && list.own_bytes.is_empty();
        Some(Tokens(Arc::new(list)))
    }
}

impl Text {
    fn pack(&self, packer: &mut Packer) {
        packer.text(&self.cleaned);
        packer.list(&self.given, |packer, given| packer.text(given));
        packer.list(&self.shifts, |packer, it| packer.numbers([it.cleaned, it.given]));
    }

    fn unpack(unpacker: &mut Unpacker<'_>) -> Option<Text> {
        let cleaned = unpacker.text()?.to_owned();
        let given = unpacker.list(Unpacker::text)?.pop().map(str::to_owned);
        let shifts =
            unpacker.list(|it| Some(Offsets { cleaned: it.number()?, given: it.number()? }))?;
        Some(Text { cleaned, given, shifts, ..Text::default() })
    }

    /// A range of this text, stored as its distance from an offset and its length.
    fn unpack_range(&self, unpacker: &mut Unpacker<'_>, offset: usize) -> Option<Range<usize>> {
        let start = offset.checked_add(unpacker.number()?)?;
        let end = start.checked_add(unpacker.number()?)?;
        self.cleaned.get(start..end).map(|_| start..end)
    }
}

impl Origin {
    fn pack(&self, packer: &mut Packer) {
        self.text.pack(packer);
        packer.list(&self.patches, |packer, Patch { old, new }| {
            packer.numbers([old.start, old.len(), new.start, new.len()]);
        });
    }

    fn unpack(unpacker: &mut Unpacker<'_>, mended: &Text) -> Option<Origin> {
        let text = Text::unpack(unpacker)?;
        let patches = unpacker.list(|it| {
            Some(Patch { old: text.unpack_range(it, 0)?, new: mended.unpack_range(it, 0)? })
        })?;
        Some(Origin { text: Arc::new(text), patches })
    }
}
