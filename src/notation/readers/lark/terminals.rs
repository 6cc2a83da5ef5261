//! Terminals, which Lark puts together from the sources of their patterns.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::library;
use super::literal::{Literal, Value};
use super::module::Definitions;
use super::names;
use super::options::{LarkLexer, LarkOptions};
use super::python::{self, Part};
use super::syntax::{Alternative, Expr, Repeat};
use crate::Limits;
use crate::grammar::{
    Backtracking, Draft, Effect, GrammarError, GrammarErrorKind, Indentation, Kind, LexerRule,
    Lexicon, OrderedTerminal, Ordering, Place, Policy, Result, Sym, Token, WarningKind,
};
use crate::notation::syntax::syntax;
use crate::util::{Lists, narrow, reachable, visible};

/// The most levels of groups and of terminals inside terminals.
const DEEPEST: usize = 100;

pub(super) struct Terminals<'m> {
    definitions: &'m Definitions,
    options: &'m LarkOptions,
    limits: Limits,
    /// By name; none while it is being put together.
    values: FxHashMap<&'m str, Option<Literal>>,
    /// The last name that is defined as each value.
    names: FxHashMap<Value, &'m str>,
    /// What Lark calls the other values.
    made_up: FxHashMap<&'m Value, String>,
    /// The name and the value of each `%ignore`.
    ignored: Vec<(&'m str, Literal)>,
    /// The flags that every terminal gets, as the beginning of a pattern.
    flags: String,
    named: FxHashMap<&'m str, Sym>,
    anonymous: FxHashMap<&'m Value, Sym>,
    /// One for each terminal that is used, and for each `%ignore`.
    rules: Vec<LexerRule>,
    /// By rule.
    ordered: Vec<OrderedTerminal>,
    /// By its number: why Lark refuses a token, if the start rule can lead to it.
    refused: Vec<(u32, GrammarError)>,
}

impl<'m> Terminals<'m> {
    pub(super) fn new(
        definitions: &'m Definitions,
        ignores: &'m [Vec<Alternative>],
        options: &'m LarkOptions,
        limits: &Limits,
    ) -> Result<Self> {
        let flags = &options.pattern_flags;
        if let Some(unknown) = flags.chars().find(|&c| !"aimsux".contains(c)) {
            let message = format!("Python's patterns have no flag `{unknown}`");
            return Err(GrammarError::new(GrammarErrorKind::Pattern, message));
        }
        let mut terminals = Terminals {
            definitions,
            options,
            limits: limits.clone(),
            values: FxHashMap::default(),
            names: FxHashMap::default(),
            made_up: FxHashMap::default(),
            ignored: Vec::new(),
            flags: if flags.is_empty() { String::new() } else { format!("(?{flags})") },
            named: FxHashMap::default(),
            anonymous: FxHashMap::default(),
            rules: Vec::new(),
            ordered: Vec::new(),
            refused: Vec::new(),
        };
        for (name, definition) in
            definitions.iter().filter(|it| it.1.is_terminal && !it.1.alternatives.is_empty())
        {
            let literal = terminals.value_of(name, definition.place, 0)?;
            // With a surplus, Lark's pattern has another source than this one.
            if !definition.is_only_a_part && literal.surplus == 0 {
                terminals.names.insert(literal.value, name);
            }
        }
        for alternatives in ignores {
            let name = match &alternatives[..] {
                [only] if let [Expr::Name(name, _)] = &only.items[..] => name,
                _ => "%ignore",
            };
            let literal = terminals.choice(alternatives, 0)?;
            terminals.ignored.push((name, Literal { place: alternatives[0].place, ..literal }));
        }
        terminals.made_up = names::made_up(definitions, |value| {
            terminals.names.contains_key(value) || terminals.ignored_name(value).is_some()
        });
        Ok(terminals)
    }

    /// What Lark calls a value that is written out after an `%ignore`.
    fn ignored_name(&self, value: &Value) -> Option<String> {
        let is_it =
            |(name, literal): &(&str, Literal)| *name == "%ignore" && literal.value == *value;
        self.ignored.iter().rposition(is_it).map(|number| format!("__IGNORE_{number}"))
    }

    /// The symbol for a terminal that is defined or declared.
    pub(super) fn named(&mut self, name: &'m str, place: Place, draft: &mut Draft) -> Result<Sym> {
        if let Some(&known) = self.named.get(name) {
            return Ok(known);
        }
        let definition = &self.definitions[name];
        let literal = self.values.get(name).cloned().flatten();
        let is_of_indenter = self.options.indentation.iter().any(|it| it.names().contains(&name));
        if literal.is_none() && !is_of_indenter {
            let message = format!(
                "`{name}` is only declared, so it never matches: the grammar needs a post-lexer; \
                 if that is Lark's Indenter, name its terminals with `--indent`"
            );
            draft.warn(WarningKind::Unmatchable, message, Some(definition.place));
        }
        let literal = literal.map(|literal| Literal { place: definition.place, ..literal });
        let token = self.token(name, name, literal.as_ref())?;
        let symbol = draft.intern(name, Kind::Token(Arc::new(token)), Some(place));
        self.named.insert(name, symbol);
        Ok(symbol)
    }

    /// The symbol for a string or a pattern in a rule.
    pub(super) fn anonymous(&mut self, literal: &'m Literal, draft: &mut Draft) -> Result<Sym> {
        let (Value { text, is_pattern, flags }, place) = (&literal.value, literal.place);
        if let Some(&name) = self.names.get(&literal.value) {
            return self.named(name, place, draft);
        } else if let Some(&known) = self.anonymous.get(&literal.value) {
            return Ok(known);
        }
        let name = if *is_pattern { format!("/{}/{flags}", visible(text)) } else { text.clone() };
        let lark_name =
            self.made_up.remove(&literal.value).or_else(|| self.ignored_name(&literal.value));
        let mut token = self.token(&name, &lark_name.unwrap_or_default(), Some(literal))?;
        token.is_quoted = !is_pattern;
        let symbol = draft.intern(&name, Kind::Token(Arc::new(token)), Some(place));
        self.anonymous.insert(&literal.value, symbol);
        Ok(symbol)
    }

    /// Adds the three terminals of an indenter, which the rules need not use.
    pub(super) fn add_for_indenter(
        &mut self,
        indentation: &Indentation,
        draft: &mut Draft,
    ) -> Result<()> {
        let is_missing = |name: &&str| self.definitions.get(*name).is_none_or(|it| !it.is_terminal);
        if let Some(missing) = indentation.names().into_iter().find(is_missing) {
            let message = format!("the grammar has no terminal `{missing}` for indentation");
            let hint = "define the one for line ends, and `%declare` the other two";
            return Err(
                GrammarError::new(GrammarErrorKind::UnknownTerminal, message).with_hint(hint)
            );
        }
        self.add_if_defined(&indentation.names(), draft)
    }

    pub(super) fn add_if_defined(
        &mut self,
        names: &[impl AsRef<str>],
        draft: &mut Draft,
    ) -> Result<()> {
        let definitions = self.definitions;
        let found = names.iter().filter_map(|name| definitions.get_key_value(name.as_ref()));
        for (name, definition) in found.filter(|it| it.1.is_terminal) {
            self.named(name, definition.place, draft)?;
        }
        Ok(())
    }

    /// Lark forgets the rules that `start` does not lead to, before it looks at their terminals.
    pub(super) fn check_refused(&mut self, start: Option<Sym>, draft: &mut Draft) -> Result<()> {
        if self.refused.is_empty() {
            return Ok(());
        }
        let uses =
            draft.rules.iter().flat_map(|it| it.body.symbols().map(|used| (it.lhs.0, used.0)));
        let uses = Lists::grouped(draft.symbols().len(), &Vec::from_iter(uses));
        let is_reached = reachable(&uses, start.map(|start| start.0));
        let reached = draft.symbols().iter().zip(is_reached).filter(|it| it.1 || start.is_none());
        let numbers = FxHashSet::from_iter(reached.filter_map(|(symbol, _)| match &symbol.kind {
            Kind::Token(token) => Some(token.number),
            _ => None,
        }));
        for (number, error) in self.refused.drain(..) {
            if numbers.contains(&number) {
                return Err(error);
            }
            let message =
                format!("{}; `start` does not use it, and it never matches", error.message());
            draft.warn(WarningKind::Unmatchable, message, error.place());
        }
        Ok(())
    }

    /// The rules of the terminals that were used, and then those of what is ignored.
    pub(super) fn into_lexicon(mut self, mut ordering: Ordering) -> Result<Lexicon> {
        let mut ignored_sources = Vec::new();
        for (number, (name, literal)) in std::mem::take(&mut self.ignored).into_iter().enumerate() {
            let lark_name = if name == "%ignore" { &format!("__IGNORE_{number}") } else { name };
            self.add_rule(name, lark_name, &literal, Effect::Skip)?;
            ignored_sources.push(literal.value.source());
        }
        let policy = self.options.policy()?;
        if policy == Policy::Ordered {
            ordering.terminals = self.ordered;
        }
        Ok(Lexicon {
            tool: "Lark",
            policy,
            rules: self.rules,
            modes: 1,
            ignored_sources,
            ordering,
            tries_every_end: self.options.lexer == LarkLexer::DynamicComplete,
        })
    }

    fn priority(&self, lark_name: &str) -> i32 {
        self.definitions.get(lark_name).map_or(0, |definition| definition.priority)
    }

    /// A new token, which gets a rule if it has a value.
    fn token(&mut self, name: &str, lark_name: &str, literal: Option<&Literal>) -> Result<Token> {
        let number = narrow(self.named.len() + self.anonymous.len());
        if let Some(literal) = literal {
            self.add_rule(name, lark_name, literal, Effect::Token(number))?;
        }
        let string = literal.map(|literal| &literal.value).filter(|value| !value.is_pattern);
        Ok(Token {
            number,
            literal: string.map(|it| it.text.as_str().into()),
            is_quoted: false,
            priority: self.priority(lark_name),
            lark_name: Some(lark_name.into()),
        })
    }

    fn add_rule(
        &mut self,
        name: &str,
        lark_name: &str,
        literal: &Literal,
        effect: Effect,
    ) -> Result<()> {
        let place = literal.place;
        let Part { pattern, source, needs_backtracking, width, .. } =
            self.parse(&self.flags.clone(), literal)?;
        if width.0 == 0 {
            let message = format!("`{name}` can match the empty text, which Lark refuses");
            let error = GrammarError::new(GrammarErrorKind::Pattern, message);
            let error = error.at(place).with_hint(
                "let it match at least one character, and make it optional where it is used",
            );
            let Effect::Token(number) = effect else { return Err(error) };
            self.refused.push((number, error));
            return Ok(());
        }
        let exactly = needs_backtracking
            .then(|| Backtracking::new(&source))
            .transpose()
            .map_err(|cause| bad_pattern(&cause, place))?;
        self.rules.push(LexerRule {
            name: name.into(),
            place,
            pattern,
            exactly,
            mode: Some(0),
            effect,
            switches: Box::default(),
        });
        self.ordered.push(literal.ordered(lark_name, self.priority(lark_name), width.1));
        Ok(())
    }

    fn parse(&mut self, flags: &str, literal: &Literal) -> Result<Part> {
        // A class of a few letters in the source can have a thousand ranges.
        let text = &literal.value.text;
        let classes = ["\\w", "\\W", "\\p", "\\P"].map(|it| text.matches(it).count());
        let cost = text.len() + 200 * classes.iter().sum::<usize>();
        self.limits.spend(cost).map_err(|error| error.at(literal.place))?;
        python::parse(&(flags.to_owned() + &literal.value.source()))
            .map_err(|cause| bad_pattern(&cause, literal.place))
    }

    fn value_of(&mut self, name: &'m str, place: Place, depth: usize) -> Result<Literal> {
        let fault = match (self.values.get(name), self.definitions.get(name)) {
            (Some(Some(known)), _) => return Ok(known.clone()),
            (Some(None), _) => "is part of itself, which only a rule can be",
            (_, None) => "is not defined",
            (_, Some(definition)) if !definition.is_terminal => {
                "is a rule, so it cannot be part of a terminal"
            }
            (_, Some(definition)) if definition.alternatives.is_empty() => {
                "is only declared, so it has no pattern"
            }
            (_, Some(definition)) => {
                self.values.insert(name, None);
                let literal = self.choice(&definition.alternatives, depth + 1)?;
                self.values.insert(name, Some(literal.clone()));
                return Ok(literal);
            }
        };
        Err(syntax(format!("`{name}` {fault}"), place))
    }

    /// Python takes the first alternative that matches, so Lark puts the widest first.
    fn choice(&mut self, alternatives: &'m [Alternative], depth: usize) -> Result<Literal> {
        let place = alternatives[0].place;
        if depth > DEEPEST {
            let message = format!("terminals and their groups are nested more than {DEEPEST} deep");
            return Err(syntax(message, place));
        }
        let mut ranked = Vec::new();
        for Alternative { items, alias, place, .. } in alternatives {
            if alias.is_some() {
                return Err(syntax("a terminal cannot have an alias", *place));
            }
            let mut parts = Vec::new();
            for item in items {
                let length = parts.push_mut(self.item(item, depth)?).value.text.len();
                self.limits.spend(length).map_err(|error| error.at(*place))?;
            }
            let literal = joined(parts, ["", "", ""], *place);
            let (min, max) =
                if alternatives.len() > 1 { self.parse("", &literal)?.width } else { (0, 0) };
            ranked.push((Reverse((max, min, literal.length())), literal));
        }
        ranked.sort_by_key(|it| it.0);
        Ok(joined(ranked.into_iter().map(|it| it.1).collect(), ["(?:", "|", ")"], place))
    }

    fn item(&mut self, item: &'m Expr, depth: usize) -> Result<Literal> {
        let (inner, operator) = match item {
            Expr::Name(name, place) => return self.value_of(name, *place, depth),
            Expr::Literal(literal) => return Ok(literal.clone()),
            Expr::Use(.., place) => return Err(syntax("a terminal cannot use a template", *place)),
            Expr::Group(inner, _) => return self.choice(inner, depth + 1),
            Expr::Maybe(inner, _) => (self.choice(inner, depth + 1)?, "?".to_owned()),
            Expr::Repeat(inner, repeat) => (self.item(inner, depth)?, operator(*repeat)),
        };
        let inner = library::as_part(inner);
        let text = format!("(?:{}){operator}", inner.value.source());
        Ok(Literal { value: Value { text, is_pattern: true, ..inner.value }, ..inner })
    }
}

fn operator(Repeat { min, max, is_counted, .. }: Repeat) -> String {
    match (min, max) {
        (_, Some(max)) if max == min => format!("{{{min}}}"),
        (_, Some(max)) if is_counted => format!("{{{min},{max}}}"),
        (_, Some(_)) => "?".to_owned(),
        (0, None) => "*".to_owned(),
        (_, None) => "+".to_owned(),
    }
}

/// Several values as one pattern. As in Lark, none of them gets a group of its own.
fn joined(mut parts: Vec<Literal>, [open, separator, close]: [&str; 3], place: Place) -> Literal {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    let parts = Vec::from_iter(parts.into_iter().map(library::as_part));
    let sources = Vec::from_iter(parts.iter().map(|part| part.value.source()));
    let value = Value::pattern(format!("{open}{}{close}", sources.join(separator)));
    Literal { value, surplus: parts.iter().map(|part| part.surplus).sum(), place }
}

fn bad_pattern(cause: &str, place: Place) -> GrammarError {
    GrammarError::new(GrammarErrorKind::Pattern, format!("bad pattern: {cause}")).at(place)
}
