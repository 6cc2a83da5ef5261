//! A grammar under construction. Every reader, builder and transform fills one in.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use regex_syntax::hir::Hir;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::grammar::lexical::regex::on_one_line;
use crate::grammar::{
    Body, GrammarError, GrammarErrorKind, Kind, Level, Lexing, Op, Operator, Place, Result, Role,
    RuleData, Sym, SymbolData, Warning, WarningKind, class_name, parse_pattern,
};
use crate::util::{in_lower_case, merge_ranges};

/// Which of a sentence's trees comes first, where the grammar's own tool would choose one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Preference {
    /// From left to right, each decision takes its first side that can succeed, as in ANTLR.
    Decisions,
    /// The highest sum of priorities, and then the earliest alternative, as in Lark.
    Priorities,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub(crate) symbols: Vec<SymbolData>,
    by_name: HashTable<Sym>,
    pub(crate) rules: Vec<RuleData>,
    /// Precedence declarations, the loosest first.
    pub(crate) levels: Vec<Level>,
    /// Whether the order of the rules that have a fixity is their precedence.
    pub(crate) has_ordered_operators: bool,
    /// Whether it has only the trees that Lark's LALR parser builds.
    pub(crate) resolves_as_lark: bool,
    pub(crate) lexing: Lexing,
    pub(crate) preference: Option<Preference>,
    /// Whether a node of `list{item}` is called `list`, as in Lark.
    pub(crate) names_by_template: bool,
    /// The names of the other files that it was read from, which places refer to.
    pub(crate) files: Vec<Box<str>>,
    pub(crate) warnings: Vec<Warning>,
    /// Whether the notation takes names in any case.
    pub(crate) caseless_names: bool,
}

impl Draft {
    pub(crate) fn symbols(&self) -> &[SymbolData] {
        &self.symbols
    }

    /// By symbol: whether it stands in the body of some rule.
    pub(crate) fn used_symbols(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.symbols().len()];
        self.rules.iter().flat_map(|rule| rule.body.symbols()).for_each(|it| is_used[it] = true);
        is_used
    }

    /// A copy in which each symbol is replaced by the one that `renew` adds for it. Also gives those.
    pub(crate) fn with_renewed_symbols(
        &self,
        mut renew: impl FnMut(&SymbolData, &mut Draft) -> Sym,
    ) -> (Draft, Vec<Sym>) {
        let mut draft = Draft { symbols: Vec::new(), by_name: HashTable::new(), ..self.clone() };
        let new: Vec<Sym> = self.symbols.iter().map(|old| renew(old, &mut draft)).collect();
        let renew = |operator: &mut Operator| {
            if let Operator::Terminal(terminal) = operator {
                *terminal = new[*terminal];
            }
        };
        for rule in &mut draft.rules {
            let op = |op: Op| if let Op::Symbol(old) = op { Op::Symbol(new[old]) } else { op };
            rule.body = Body::from_ops(&Vec::from_iter(rule.body.ops().into_iter().map(op)));
            rule.lhs = new[rule.lhs];
            rule.precedence.iter_mut().for_each(renew);
        }
        let mut declared = FxHashSet::default();
        for level in &mut draft.levels {
            level.operators.iter_mut().for_each(renew);
            level.operators.retain(|operator| declared.insert(operator.clone()));
        }
        (draft, new)
    }

    pub(crate) fn find(&self, name: &str, fits: impl Fn(&Kind) -> bool) -> Option<Sym> {
        let same = |&id: &Sym| &*self.symbols[id].name == name && fits(&self.symbols[id].kind);
        self.by_name.find(FxBuildHasher.hash_one(name), same).copied()
    }

    /// The symbol of this name and kind, added if it is new.
    pub(crate) fn intern(&mut self, name: &str, kind: Kind, place: Option<Place>) -> Sym {
        if let Some(id) = self.find(name, |other| *other == kind) {
            return id;
        }
        let id = Sym::new(self.symbols.len());
        self.symbols.push(SymbolData { name: name.into(), kind, place });
        let hash = |&id: &Sym| FxBuildHasher.hash_one(&*self.symbols[id].name);
        self.by_name.insert_unique(hash(&id), id, hash);
        id
    }

    pub(crate) fn nonterminal(&mut self, name: &str, place: Option<Place>) -> Sym {
        self.intern(name, Kind::Nonterminal, place)
    }

    /// A nonterminal that is new: `base`, or `base` with a number after it.
    pub(crate) fn fresh_nonterminal(&mut self, base: &str) -> Sym {
        let taken = |name: &str| self.find(name, |kind| *kind == Kind::Nonterminal).is_some();
        // Starting from the table's size keeps many requests for one base from being quadratic.
        let numbers = (1..10).chain(self.symbols.len()..);
        let mut names = [base.to_owned()].into_iter().chain(numbers.map(|n| format!("{base}_{n}")));
        let name = names.find(|name| !taken(name)).expect("the numbers do not end");
        self.nonterminal(&name, None)
    }

    /// What matches exactly this text: a terminal, or the empty word.
    pub(crate) fn literal(&mut self, text: &str, place: Option<Place>) -> Op {
        if text.is_empty() {
            return Op::Sequence(0);
        }
        Op::Symbol(self.intern(text, Kind::Literal, place))
    }

    /// What matches this text with its ASCII letters in either case.
    pub(crate) fn caseless(&mut self, text: &str, place: Option<Place>) -> Op {
        if !text.contains(|c: char| c.is_ascii_alphabetic()) {
            return self.literal(text, place);
        }
        Op::Symbol(self.intern(&text.to_ascii_lowercase(), Kind::Caseless, place))
    }

    /// What matches this text in any case, by Unicode's rules.
    pub(crate) fn any_case(&mut self, text: &str, place: Option<Place>) -> Op {
        match in_lower_case(text) {
            Some(name) => Op::Symbol(self.intern(&name, Kind::AnyCase, place)),
            None => self.literal(text, place),
        }
    }

    /// What matches one character of these inclusive ranges: a terminal, or nothing.
    pub(crate) fn class(&mut self, ranges: &[(char, char)], place: Option<Place>) -> Op {
        let ranges = merge_ranges(ranges.iter().copied());
        match ranges[..] {
            [] => Op::Choice(0),
            [(low, high)] if low == high => self.literal(low.encode_utf8(&mut [0; 4]), place),
            _ => Op::Symbol(self.intern(&class_name(&ranges), Kind::Class(ranges.into()), place)),
        }
    }

    /// What matches this regular expression. A token is never empty, so a pattern that can
    /// match the empty text is an optional terminal.
    pub(crate) fn pattern(&mut self, source: &str, place: Option<Place>) -> Result<Vec<Op>> {
        let hir = parse_pattern(source).map_err(|error| error.at(place))?;
        let shortest = hir.properties().minimum_len();
        if hir == Hir::fail() {
            return Ok(vec![Op::Choice(0)]);
        }
        let name = format!("/{}/", on_one_line(source, &hir));
        let mut ops = vec![Op::Symbol(self.intern(&name, Kind::Pattern, place))];
        ops.extend((shortest == Some(0)).then_some(Op::Repeat { min: 0, max: Some(1) }));
        Ok(ops)
    }

    /// Skips what this regular expression matches between tokens.
    pub(crate) fn ignore(&mut self, source: &str, place: Option<Place>) -> Result<()> {
        self.lexing.ignored.push(checked_pattern(source, place)?);
        Ok(())
    }

    /// Skips what this regular expression matches in place of all white space.
    pub(crate) fn space(&mut self, source: &str, place: Option<Place>) -> Result<()> {
        self.lexing.spaces.push(checked_pattern(source, place)?);
        Ok(())
    }

    /// Keeps patterns from matching this text. Call it once all rules are in: if they have the
    /// text only as a literal in any case, it is reserved in any case.
    pub(crate) fn reserve(&mut self, text: &str, in_any_case: bool) {
        let has = |name: &str, wanted: Kind| self.find(name, |kind| *kind == wanted).is_some();
        let lower = in_lower_case(text)
            .filter(|lower| in_any_case || has(lower, Kind::AnyCase) && !has(text, Kind::Literal));
        let (name, kind) =
            lower.map_or((text.into(), Kind::Literal), |l| (l.into(), Kind::AnyCase));
        if !text.is_empty() {
            self.lexing.reserved.insert((name, kind));
        }
    }

    /// Keeps patterns from matching any literal.
    pub(crate) fn reserve_all(&mut self) {
        self.lexing.reserved.extend(self.symbols.iter().filter_map(|symbol| match &symbol.kind {
            Kind::Token(token) => Some((token.literal.clone()?, symbol.kind.clone())),
            kind => kind.is_literal().then(|| (symbol.name.clone(), kind.clone())),
        }));
    }

    /// Adds a rule, and lends it out for a weight or a precedence.
    pub(crate) fn rule(&mut self, lhs: Sym, body: Body, place: Option<Place>) -> &mut RuleData {
        let (weight, precedence, silent, marks, ranking, mention_places) = Default::default();
        self.rules.push_mut(RuleData {
            lhs,
            body,
            weight,
            precedence,
            silent,
            marks,
            ranking,
            place,
            mention_places,
        })
    }

    /// Gives the rules of some nonterminals their role in a shaped tree. Call it once all rules are in.
    pub(crate) fn set_roles(&mut self, roles: &[(&str, Role, Option<Place>)]) -> Result<()> {
        if roles.is_empty() {
            return Ok(());
        }
        let mut by_symbol: Vec<Option<Role>> = vec![None; self.symbols.len()];
        self.rules.iter().for_each(|rule| by_symbol[rule.lhs] = Some(Role::Stays));
        for &(name, role, place) in roles {
            let symbol = self.find(name, |kind| *kind == Kind::Nonterminal);
            let fault = match symbol.and_then(|symbol| by_symbol[symbol].as_mut()) {
                Some(known) if [Role::Stays, role].contains(known) => {
                    *known = role;
                    continue;
                }
                Some(_) => "is both spliced and collapsed",
                None => "is marked, but has no rules",
            };
            return Err(
                GrammarError::new(GrammarErrorKind::Syntax, format!("`{name}` {fault}")).at(place)
            );
        }
        for rule in &mut self.rules {
            if let Some(role @ (Role::Spliced | Role::Collapsed)) = by_symbol[rule.lhs] {
                rule.marks_mut().role = role;
            }
        }
        Ok(())
    }

    pub(crate) fn warn(&mut self, kind: WarningKind, message: String, place: Option<Place>) {
        self.warnings.push(Warning::new(kind, message, place));
    }
}

fn checked_pattern(source: &str, place: Option<Place>) -> Result<Box<str>> {
    let hir = parse_pattern(source).map_err(|error| error.at(place))?;
    Ok(on_one_line(source, &hir).into())
}
