//! A sentence as bytes, with all that its lexer has found.

use std::ops::Range;
use std::sync::Arc;

use super::list::{EdgeWeight, Lexeme, OwnBytes, TokenList};
use super::text::{Offsets, Text};
use super::tokens::Tokens;
use crate::grammar::stored::Used;
use crate::grammar::{Grammar, Sym};
use crate::util::{Packer, Unpacker, narrow};

/// What stored bytes begin with. Another layout needs another name, and this one must stay readable.
const FORMAT: &str = "cyk tokens 1";

impl Tokens {
    pub(crate) fn pack(&self, packer: &mut Packer, grammar: &Grammar) {
        let list = &*self.0;
        let terminals =
            Used::from_iter((0..self.len()).flat_map(|at| self.lexemes(at)).map(|it| it.terminal));
        let number = |it: Lexeme| terminals.get_index_of(&it.terminal).expect("it is listed");
        packer.text(FORMAT);
        packer.text(&list.text.cleaned);
        packer.list(&list.text.given, |packer, given| packer.text(given));
        packer.list(&list.text.shifts, |packer, it| packer.numbers([it.cleaned, it.given]));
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
    }

    pub(crate) fn unpack(unpacker: &mut Unpacker<'_>, grammar: &Grammar) -> Option<Tokens> {
        (unpacker.text()? == FORMAT).then_some(())?;
        let cleaned = unpacker.text()?;
        let given = unpacker.list(Unpacker::text)?.pop().map(str::to_owned);
        let shifts =
            unpacker.list(|it| Some(Offsets { cleaned: it.number()?, given: it.number()? }))?;
        let terminal =
            |it: &mut Unpacker<'_>| grammar.unpack_symbol(it).filter(|&it| grammar.is_terminal(it));
        let terminals: Vec<Sym> = unpacker.list(terminal)?;
        let bytes_after = |it: &mut Unpacker<'_>, offset: usize| -> Option<Range<usize>> {
            let start = offset.checked_add(it.number()?)?;
            let end = start.checked_add(it.number()?)?;
            cleaned.get(start..end).map(|_| start..end)
        };
        let count = unpacker.number()?;
        let lexeme = |it: &mut Unpacker<'_>, position: usize| {
            let terminal = it.one_of(&terminals)?;
            let length = it.number().filter(|length| (1..=count - position).contains(length))?;
            Some(Lexeme { terminal, length: narrow(length) })
        };

        let mut list = TokenList { grammar: grammar.tag(), ..TokenList::default() };
        let mut last_end = 0;
        for position in 0..count {
            let bytes = bytes_after(unpacker, last_end)?;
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
            Some(OwnBytes { position, lexeme: lexeme(it, position)?, bytes: bytes_after(it, 0)? })
        })?;
        list.text = Text { cleaned: cleaned.to_owned(), given, shifts, ..Text::default() };
        list.is_plain =
            list.wildcards.is_empty() && list.changed.is_empty() && list.own_bytes.is_empty();
        Some(Tokens(Arc::new(list)))
    }
}
