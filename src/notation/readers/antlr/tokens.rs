//! The lexer's rules, and the tokens that they make for the parser.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::file::{Definition, File, GrammarKind};
use super::patterns::{Body, Command, literal};
use super::pieces::{Piece, Pieces, is_token_name, text_of};
use super::recursion::left_recursive;
use crate::grammar::END;
use crate::grammar::{
    Draft, Effect, Kind, LexerRule, Lexicon, Place, Policy, Preference, Result, Switch, Sym, Token,
    WarningKind,
};
use crate::notation::syntax::syntax;
use crate::util::narrow;

/// What the parser calls a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key<'f> {
    Name(&'f str),
    Literal(&'f [u32]),
}

#[derive(Clone, Debug, Default)]
struct Entry {
    literal: Option<String>,
    is_quoted: bool,
    /// Whether some rule hands it to the parser.
    is_made: bool,
    /// Whether it has a rule or a declaration.
    is_defined: bool,
    symbol: Option<Sym>,
}

#[derive(Debug, Default)]
pub(super) struct Tokens<'f> {
    /// By number.
    entries: IndexMap<Key<'f>, Entry, FxBuildHasher>,
    /// For a literal: the rule that is exactly that.
    aliases: FxHashMap<&'f [u32], &'f str>,
    /// The tokens in the order of ANTLR's own numbers, which count from 1.
    numbered: Vec<Key<'f>>,
}

impl<'f> Tokens<'f> {
    /// Gives the draft its lexer. The two files are the same if the grammar is combined.
    pub(super) fn new(parser: &'f File, lexer: &'f File, draft: &mut Draft) -> Result<Tokens<'f>> {
        let mut tokens = Tokens::default();
        let definitions = || lexer.rules.iter().filter(|rule| is_token_name(rule.0));
        for (name, definition) in definitions().filter(|rule| !rule.1.is_fragment) {
            tokens.entry(Key::Name(name)).1.is_defined = true;
            if let Some(points) = lone_literal(definition) {
                tokens.aliases.entry(points).or_insert(name);
                tokens.entry(Key::Name(name)).1.literal = Some(text_of(points));
            }
        }
        for name in parser.tokens.iter().chain(&lexer.tokens) {
            tokens.entry(Key::Name(name)).1.is_defined = true;
        }
        let is_caseless = lexer.option("caseInsensitive").is_some_and(|option| option.0 == "true");
        let mut rules = tokens.rules_of_literals(parser, is_caseless);
        if lexer.kind == GrammarKind::Lexer {
            tokens.numbered.extend(lexer.tokens.iter().map(|name| Key::Name(name)));
        }
        for (name, _) in definitions().filter(|rule| has_own_type(rule.1)) {
            if lexer.kind != GrammarKind::Lexer || !lexer.tokens.contains(name) {
                tokens.numbered.push(Key::Name(name));
            }
        }
        let numbers =
            definitions().map(|rule| rule.0.as_str()).zip(narrow(rules.len())..).collect();
        for (name, definition) in definitions() {
            let is_caseless = definition.is_caseless.unwrap_or(is_caseless);
            let body = Body { pieces: Pieces(&definition.body), numbers: &numbers, is_caseless };
            let (pattern, commands) = body.read()?;
            let mode =
                lexer.modes.get_index_of(&definition.mode).filter(|_| !definition.is_fragment);
            let (effect, switches) = match mode {
                Some(_) => tokens.follow(name, &commands, lexer)?,
                None => (Effect::Skip, Box::default()),
            };
            let (name, place, mode) = (name.as_str().into(), definition.place, mode.map(narrow));
            rules.push(LexerRule { name, place, pattern, exactly: None, mode, effect, switches });
        }
        if let Some(rule) = left_recursive(&rules) {
            return Err(syntax(
                format!("the lexer rule `{}` is left-recursive", rule.name),
                rule.place,
            )
            .with_hint("let it read a character first, or write a loop"));
        }
        let lexicon = Lexicon {
            tool: "ANTLR",
            policy: Policy::Longest,
            ordering: Default::default(),
            tries_every_end: false,
            rules,
            modes: narrow(lexer.modes.len()),
            ignored_sources: Vec::new(),
        };
        draft.lexing.lexicon = Some(Arc::new(lexicon));
        draft.preference = Some(Preference::Decisions);
        Ok(tokens)
    }

    fn entry(&mut self, key: Key<'f>) -> (u32, &mut Entry) {
        let key = match key {
            Key::Literal(points) => self.aliases.get(points).map_or(key, |name| Key::Name(name)),
            Key::Name(_) => key,
        };
        let entry = self.entries.entry(key);
        (narrow(entry.index()), entry.or_default())
    }

    /// In a combined grammar, each literal of the parser that is no rule's whole body gets a rule.
    fn rules_of_literals(&mut self, parser: &'f File, is_caseless: bool) -> Vec<LexerRule> {
        let mut rules = Vec::new();
        let bodies =
            parser.rules.iter().filter(|rule| !is_token_name(rule.0)).map(|rule| &rule.1.body);
        for &(ref piece, place) in bodies.flatten() {
            let Piece::Literal(points) = piece else { continue };
            let (number, entry) = self.entry(Key::Literal(points));
            (entry.is_quoted, entry.literal) = (true, Some(text_of(points)));
            if parser.kind == GrammarKind::Combined && !entry.is_defined {
                (entry.is_defined, entry.is_made) = (true, true);
                self.numbered.push(Key::Literal(points));
                rules.push(LexerRule {
                    name: format!("'{}'", text_of(points)).into(),
                    place,
                    pattern: literal(points, is_caseless),
                    exactly: None,
                    mode: Some(0),
                    effect: Effect::Token(number),
                    switches: Box::default(),
                });
            }
        }
        rules
    }

    /// What the commands of a rule come to.
    fn follow(
        &mut self,
        rule: &'f str,
        commands: &[Command<'f>],
        lexer: &File,
    ) -> Result<(Effect, Box<[Switch]>)> {
        let mut effect = Effect::Token(self.entry(Key::Name(rule)).0);
        let (mut switches, mut hides) = (Vec::new(), false);
        for &Command { name, argument, place } in commands {
            let mode = |mode: &str| {
                let number = lexer
                    .modes
                    .get_index_of(mode)
                    .or(mode.parse().ok().filter(|&it| it < lexer.modes.len()));
                number
                    .map(narrow)
                    .ok_or_else(|| syntax(format!("there is no mode `{mode}`"), place))
            };
            // ANTLR also knows each command with a capital first.
            let first = name.chars().next().unwrap_or_default();
            let command = name.replacen(first, &first.to_ascii_lowercase().to_string(), 1);
            match (command.as_str(), argument) {
                ("skip", None) => effect = Effect::Skip,
                ("more", None) => effect = Effect::More { hides: false },
                ("type", Some(END)) => effect = Effect::End,
                ("type", Some(token)) => match self.entry(self.key_of(token)) {
                    (number, entry) if entry.is_defined => effect = Effect::Token(number),
                    _ => return Err(syntax(format!("there is no token `{token}`"), place)),
                },
                ("channel", Some(channel)) => {
                    hides = !["0", "DEFAULT_TOKEN_CHANNEL"].contains(&channel)
                }
                ("mode", Some(next)) => switches.push(Switch::To(mode(next)?)),
                ("pushMode", Some(next)) => switches.push(Switch::Push(mode(next)?)),
                ("popMode", None) => switches.push(Switch::Pop),
                _ => {
                    return Err(syntax(format!("`{name}` is not a command in this form"), place).with_hint(
                        "there are skip, more, popMode, type(…), channel(…), mode(…) and pushMode(…)",
                    ));
                }
            }
        }
        match effect {
            Effect::More { .. } => effect = Effect::More { hides },
            Effect::Token(number) if !hides => self.entries[number as usize].is_made = true,
            Effect::End => {}
            _ => effect = Effect::Skip,
        }
        Ok((effect, switches.into()))
    }

    /// The token with this name or number.
    fn key_of(&self, token: &'f str) -> Key<'f> {
        let index = token.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        index.and_then(|index| self.numbered.get(index).copied()).unwrap_or(Key::Name(token))
    }

    /// The terminal for a token that the parser mentions.
    pub(super) fn mentioned(&mut self, key: Key<'f>, place: Place, draft: &mut Draft) -> Sym {
        let (number, &mut Entry { is_made, is_defined, symbol, .. }) = self.entry(key);
        if symbol.is_none() && !is_made {
            let shown = match key {
                Key::Name(name) => format!("`{name}`"),
                Key::Literal(points) => format!("'{}'", text_of(points)),
            };
            let (kind, cause) = match is_defined {
                true => (WarningKind::Unmatchable, "no rule of the lexer hands it to the parser"),
                false => (WarningKind::Undefined, "the lexer has no such token"),
            };
            draft.warn(kind, format!("{shown} can never match: {cause}"), Some(place));
        }
        self.symbol(number, Some(place), draft)
    }

    /// The terminals for all tokens that the parser can get, but for some.
    pub(super) fn all_but(&mut self, excluded: &[Key<'f>], draft: &mut Draft) -> Vec<Sym> {
        let mut excluded = Vec::from_iter(excluded.iter().map(|&key| self.entry(key).0));
        excluded.sort_unstable();
        let numbers = (0..).zip(self.entries.values()).filter(|it| it.1.is_made).map(|it| it.0);
        let numbers =
            Vec::from_iter(numbers.filter(|number| excluded.binary_search(number).is_err()));
        numbers.into_iter().map(|number| self.symbol(number, None, draft)).collect()
    }

    fn symbol(&mut self, number: u32, place: Option<Place>, draft: &mut Draft) -> Sym {
        let (key, entry) =
            self.entries.get_index_mut(number as usize).expect("it has been entered");
        *entry.symbol.get_or_insert_with(|| {
            let name = match *key {
                Key::Name(name) => name.to_owned(),
                Key::Literal(points) => text_of(points),
            };
            let literal = entry.literal.as_deref().map(Box::from);
            let token =
                Token { number, literal, is_quoted: entry.is_quoted, priority: 0, lark_name: None };
            draft.intern(&name, Kind::Token(Arc::new(token)), place)
        })
    }
}

/// The literal that is all of a rule, but for one action or predicate, or for two commands of
/// which one at most has an argument. A rule with an option of its own has none.
fn lone_literal(definition: &Definition) -> Option<&[u32]> {
    let [(Piece::Literal(points), _), rest @ ..] = &definition.body[..] else { return None };
    let count = |sign| rest.iter().filter(|piece| piece.0 == Piece::Sign(sign)).count();
    let is_alone = match rest {
        [(Piece::Sign("->"), _), ..] => count(",") < 2 && count("(") < 2,
        _ => matches!(rest, [_] | [(Piece::Action | Piece::Predicate, _), _]),
    };
    (is_alone && definition.is_caseless.is_none()).then_some(points)
}

/// Whether a rule makes a token of its own name, to which ANTLR gives a number.
fn has_own_type(definition: &Definition) -> bool {
    let mut commands = definition.body.iter().skip_while(|piece| piece.0 != Piece::Sign("->"));
    let changes_type = |name: &str| ["type", "more"].contains(&name);
    !definition.is_fragment
        && !commands.any(|piece| matches!(&piece.0, Piece::Name(name) if changes_type(name)))
}
