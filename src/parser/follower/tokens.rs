//! Giving a follower tokens in place of text, and getting the tokens that it has read.

use super::state::Follower;
use super::track::Track;
use crate::Result;
use crate::chart::Stepwise;
use crate::input::{EdgeWeight, Text, TokenList, Tokens};
use crate::lexer::Modes;

impl<'a, const RECORD: bool> Follower<'a, RECORD> {
    /// Reads tokens as far as it can, and says whether it came to their end. They end the text,
    /// which has all been read, and their own text is added to it.
    pub(crate) fn read_tokens(&mut self, tokens: &Tokens, text: &mut Text) -> Result<bool> {
        let Track { chart, list, .. } = &mut self.track;
        if self.offset < text.cleaned().len() || !chart.read(tokens)? {
            return Ok(false);
        }
        let limits = chart.limits();
        if self.lexer.split.is_exact() {
            self.lexer.split_rest(list, text.cleaned(), self.listed, Modes::default(), limits)?;
        }
        list.plain_split = None;
        self.states.clear();
        self.scanner.modes.context = 0;
        // The tokens say for themselves where lines and blocks end.
        self.scanner.modes.margins = Default::default();
        let first = list.len();
        let moved = |edge: &EdgeWeight| EdgeWeight { position: first + edge.position, ..*edge };
        list.weights.extend(tokens.0.weights.iter().map(moved));
        for (index, token) in tokens.iter().enumerate() {
            let is_parted = !text.cleaned().is_empty();
            let bytes = self.lexer.append(text, token, is_parted, limits)?;
            list.push(bytes, tokens.lexemes(index), tokens.is_wildcard(index), limits)?;
        }
        self.offset = text.cleaned().len();
        self.listed = self.offset;
        self.characters.scans.clear();
        self.at_end.clear();
        Ok(true)
    }

    /// The tokens that have been read, followed by the plain split of any text that is left over.
    pub(crate) fn to_tokens(&self, text: Text) -> Result<Tokens> {
        self.finish(self.track.list.clone(), text)
    }

    /// The tokens that have been read, without any that would close the text or are still unfinished.
    pub(crate) fn to_open_tokens(&self, text: Text) -> Result<Tokens> {
        if self.lexer.split.is_exact() {
            return self.to_tokens(text);
        }
        Ok(self.with_stretches(self.track.list.clone()).finish(text, &self.lexer.grammar))
    }

    /// The tokens of [`to_tokens`](Self::to_tokens), with the chart that has read them.
    pub(crate) fn into_parts(mut self, text: Text) -> Result<(Tokens, Stepwise<'a, RECORD>)> {
        let list = std::mem::take(&mut self.track.list);
        let tokens = self.finish(list, text)?;
        self.track.chart.set_outlook(0, tokens.bytes());
        Ok((tokens, self.track.chart))
    }

    fn with_stretches(&self, mut list: TokenList) -> TokenList {
        for stretched in &self.stretched {
            list.stretch(stretched.position, stretched.lexeme, stretched.more);
        }
        list
    }

    fn finish(&self, list: TokenList, text: Text) -> Result<Tokens> {
        let mut list = self.with_stretches(list);
        let listed = if self.lexer.split.is_exact() { self.listed } else { self.offset };
        let modes = self.scanner.modes.clone();
        self.lexer.split_rest(
            &mut list,
            text.cleaned(),
            listed,
            modes,
            self.track.chart.limits(),
        )?;
        list.forgotten = self.forgotten;
        Ok(list.finish(text, &self.lexer.grammar))
    }
}
