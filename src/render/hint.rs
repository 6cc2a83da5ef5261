//! The likely cure for a rejection, in words.

use super::rejection::{MOST_FINISHERS, either};
use crate::grammar::{Split, Symbol};
use crate::parser::{Change, Rejection, Unclosed};
use crate::util::{nearest, visible};

/// What the place itself can tell where no trial has helped, the surest first.
const CLUES: [fn(&Rejection) -> Option<String>; 6] = [
    Rejection::tie_hint,
    Rejection::reserved_hint,
    Rejection::near_miss,
    Rejection::escape_hint,
    Rejection::finishing_hint,
    Rejection::no_sentence_hint,
];

impl Rejection {
    /// A likely cure, if there is one, such as a near miss or the token that would finish the
    /// sentence. It can cost as much as compiling the grammar and parsing the sentence a few times.
    pub fn hint(&self) -> Option<String> {
        let remedy = self.remedy();
        let is_of_line_end = matches!(remedy, Some(Change::DropLineEnds | Change::UseCrlf));
        if !is_of_line_end && let Some(Unclosed { position, .. }) = self.unclosed() {
            let is_earlier = position != self.position();
            return is_earlier.then(|| format!("it begins at {}", self.tokens().place(position)));
        }
        let change = remedy.or_else(|| Some(Change::Start(self.better_start()?.id)));
        match change {
            Some(change) => Some(self.describe(change)),
            None if self.failure().is_some() => None,
            None => CLUES.iter().find_map(|clue| clue(self)),
        }
    }

    fn describe(&self, change: Change) -> String {
        let text = self.tokens().text();
        let words = match change {
            Change::DropLineEnds if text[text.trim_end().len()..].matches('\n').count() <= 1 => {
                "without its last newline, the text is accepted"
            }
            Change::DropLineEnds => "without the blank lines at its end, the text is accepted",
            Change::UseCrlf => "the grammar wants CRLF here, but this line ends in LF alone",
            Change::Split(Split::Bytes) => "the grammar seems to describe bytes, not characters",
            Change::Split(_) if self.expects_white_space() => {
                "this split skips all white space, so none can be a token"
            }
            Change::Split(_) => {
                "the text fits if white space is skipped and the longest match wins"
            }
            Change::Start(other) => {
                let start = self.parser.grammar().start();
                let other = self.parser.grammar().symbol(other);
                &format!("the start symbol is `{start}`, but the text fits `{other}`")
            }
        };
        visible(words).into_owned()
    }

    fn no_sentence_hint(&self) -> Option<String> {
        let is_dead = self.position() == 0 && self.expected().len() == 0 && !self.could_end();
        is_dead.then(|| "the grammar has no sentence at all".to_owned())
    }

    fn tie_hint(&self) -> Option<String> {
        let word = self.found()?;
        let (winner, losers) = self.parser.lexer.tie(word)?;
        let wanted = self.expected().find(|next| losers.contains(&next.id))?;
        let word = self.quoted(word);
        Some(
            visible(&format!(
                "the lexer reads {word} as {winner}, whose rule comes before that of {}",
                wanted.name()
            ))
            .into_owned(),
        )
    }

    fn reserved_hint(&self) -> Option<String> {
        let word = self.found()?;
        let denied = self.parser.lexer.denied_patterns(word);
        self.expected()
            .any(|next| denied.contains(&next.id))
            .then(|| format!("{} is reserved, so no pattern matches it", self.quoted(word)))
    }

    fn near_miss(&self) -> Option<String> {
        let word = self.found().filter(|_| self.is_unknown(self.position()))?;
        let all = || nearest(word, self.parser.grammar().terminals().map(Symbol::name));
        let near = nearest(word, self.expected().map(Symbol::name)).or_else(all)?;
        Some(format!("did you mean {}?", self.quoted(near)))
    }

    /// People write `'\n'` for a line end, but quotes have no escapes.
    fn escape_hint(&self) -> Option<String> {
        let (tokens, position) = (self.tokens(), self.position());
        let before =
            position.checked_sub(1).map_or(0, |last| tokens.cleaned_range(last..position).end);
        let after =
            if position < tokens.len() { tokens.offset(position + 1) } else { tokens.text().len() };
        let near = &tokens.text()[before..after];
        let is_meant = |&(escape, c): &(&str, char)| {
            near.contains(c) && self.expected().any(|t| t.name() == escape)
        };
        let (escape, _) =
            [(r"\n", '\n'), (r"\r\n", '\n'), (r"\t", '\t')].into_iter().find(is_meant)?;
        Some(format!(
            "the terminal '{escape}' has a real backslash in it; the pattern /{escape}/ has an escape"
        ))
    }

    fn finishing_hint(&self) -> Option<String> {
        let finishers = &self.details().finishers;
        let choices = self.choices(finishers);
        let stands_out = (1..=MOST_FINISHERS).contains(&choices.len())
            && finishers.len() < self.expected().len();
        stands_out.then(|| format!("{} would finish the sentence", either(&choices)))
    }
}
