//! Finding the tokens of layout among the others.

use std::ops::Range;

use super::margins::{Layout, Line};
use crate::Result;
use crate::grammar::Sym;
use crate::input::Lexeme;
use crate::lexer::compiled::Lexer;
use crate::lexer::policy::{Choice, Guide, Plain};
use crate::lexer::scan::{Competitors, Scanner};

impl Lexer {
    pub(in crate::lexer) fn choose_with_layout(
        &self,
        layout: &Layout,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        guide: &mut impl Guide,
    ) -> Result<Choice> {
        if !layout.is_larks
            && let Some(choice) = self.choose_around_line_end(layout, scanner, text, at, guide)?
        {
            return Ok(choice);
        }
        if let Some(terminal) = layout.called_for(&scanner.modes.margins) {
            return offer_margin(layout, scanner, terminal, at, guide);
        }
        Ok(match self.choose_token(scanner, text, at, guide)? {
            Choice::Token { bytes, is_wildcard } => {
                let lexemes = if is_wildcard { &[] } else { &scanner.lexemes[..] };
                layout.pass(&mut scanner.modes.margins, lexemes, &text[bytes.clone()]);
                Choice::Token { bytes, is_wildcard }
            }
            Choice::Skip(end) if !layout.is_larks => Choice::Skip(within_line(text, at..end)),
            other => other,
        })
    }

    /// For `%indent`: deals with a line's end and with what comes before the next line's first
    /// token. At that token, it notes the margin and gives no choice.
    fn choose_around_line_end(
        &self,
        layout: &Layout,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        guide: &mut impl Guide,
    ) -> Result<Option<Choice>> {
        let margins = &mut scanner.modes.margins;
        if text[at..].starts_with('\n') {
            if margins.open_brackets == 0 && margins.line == Line::Begun {
                return offer_newline(layout, scanner, at..at + 1, guide).map(Some);
            } else if margins.open_brackets == 0 {
                margins.line = Line::Blank;
            }
            return Ok(Some(Choice::Skip(at + 1)));
        }
        if margins.line != Line::Blank {
            return Ok(None);
        }
        let after_blanks = text.len() - text[at..].trim_start_matches([' ', '\t']).len();
        if after_blanks > at {
            return Ok(Some(Choice::Skip(after_blanks)));
        }
        if let Choice::Skip(end) = self.choose_token(scanner, text, at, &mut Plain)? {
            return Ok(Some(Choice::Skip(within_line(text, at..end))));
        }
        // Later text can undo the margin only by turning this token into skipped text.
        scanner.at_horizon.retain(|&(start, _)| start == at);
        scanner.at_horizon.iter_mut().for_each(|(_, among)| *among = Competitors::Skipped);
        scanner.modes.margins.line = Line::Margin(layout.width(last_line(&text[..at])));
        Ok(None)
    }

    /// The next of the tokens that end the last line and close all blocks, once a text is read.
    pub(crate) fn choose_at_end(
        &self,
        scanner: &mut Scanner,
        text: &str,
        guide: &mut impl Guide,
    ) -> Result<Option<Choice>> {
        let Some(layout) = &self.layout else { return Ok(None) };
        let margins = &scanner.modes.margins;
        let end = text.len();
        let terminal = match layout.called_for(margins) {
            Some(terminal) => terminal,
            None if !layout.is_larks && margins.open_brackets > 0 => return Ok(None),
            None if !layout.is_larks && margins.line == Line::Begun => {
                return offer_newline(layout, scanner, end..end, guide).map(Some);
            }
            None if margins.levels.is_empty() => return Ok(None),
            None => Some(layout.dedent),
        };
        let is_closing = layout.called_for(margins).is_none();
        let choice = offer_margin(layout, scanner, terminal, end, guide)?;
        if is_closing {
            scanner.modes.margins.line = Line::Blank;
        }
        Ok(Some(choice))
    }

    /// The next token that the margin of a text's last line calls for, if a token were to follow.
    pub(crate) fn choose_before_more(
        &self,
        scanner: &mut Scanner,
        text: &str,
        guide: &mut impl Guide,
    ) -> Result<Option<Choice>> {
        let Some(layout) = &self.layout else { return Ok(None) };
        let margins = &mut scanner.modes.margins;
        if margins.line == Line::Blank && !layout.is_larks {
            margins.line = Line::Margin(layout.width(last_line(text)));
        }
        let Some(terminal) = layout.called_for(margins) else { return Ok(None) };
        offer_margin(layout, scanner, terminal, text.len(), guide).map(Some)
    }
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or_default()
}

/// Where some skipped text ends, or else its first line if it is all space. A line end inside
/// other ignored text, such as a comment or a continuation, ends no line.
fn within_line(text: &str, skipped: Range<usize>) -> usize {
    let part = &text[skipped.clone()];
    match part.find('\n') {
        Some(length) if length > 0 && part.trim().is_empty() => skipped.start + length,
        _ => skipped.end,
    }
}

fn offer_newline(
    layout: &Layout,
    scanner: &mut Scanner,
    bytes: Range<usize>,
    guide: &mut impl Guide,
) -> Result<Choice> {
    let choice = offer(scanner, Some(layout.newline), bytes, guide)?;
    if choice != Choice::Stuck {
        scanner.modes.margins.line = Line::Blank;
    }
    Ok(choice)
}

fn offer_margin(
    layout: &Layout,
    scanner: &mut Scanner,
    terminal: Option<Sym>,
    at: usize,
    guide: &mut impl Guide,
) -> Result<Choice> {
    let choice = offer(scanner, terminal, at..at, guide)?;
    if choice != Choice::Stuck {
        layout.pass_margin(&mut scanner.modes.margins, terminal);
    }
    Ok(choice)
}

fn offer(
    scanner: &mut Scanner,
    terminal: Option<Sym>,
    bytes: Range<usize>,
    guide: &mut impl Guide,
) -> Result<Choice> {
    scanner.lexemes.clear();
    scanner.lexemes.extend(terminal.map(Lexeme::single));
    let token = Choice::Token { bytes, is_wildcard: false };
    Ok(if guide.takes(&scanner.lexemes)? { token } else { Choice::Stuck })
}
