//! What the names in a rule stand for, and the rules that templates give.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::library;
use super::module::Definitions;
use super::syntax::{Definition, Expr};
use super::terminals::Terminals;
use crate::Limits;
use crate::grammar::{ChildMark, Kind, Op, Place, Result, Role, Sym};
use crate::notation::assemble::Rules;
use crate::notation::syntax::syntax;
use crate::util::nearest;

/// A template that uses itself with ever longer arguments is stopped at a name of this length.
const LONGEST_NAME: usize = 2000;
/// Lark gives a repeat of so many or more hidden rules, which count for no null.
pub(super) const LONG_REPEAT: u64 = 50;

/// What a name, a literal or the use of a template stands for.
#[derive(Clone, Copy, Debug)]
enum Meaning<'m> {
    Terminal { symbol: Sym, is_dropped: bool },
    Rule(Sym),
    Template(&'m str),
}

/// A rule, or a template with its arguments.
#[derive(Debug)]
pub(super) struct Instance<'m> {
    pub(super) lhs: Sym,
    pub(super) definition: &'m Definition,
    arguments: Vec<Meaning<'m>>,
}

/// A symbol in a rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mention {
    pub(super) symbol: Sym,
    pub(super) is_dropped: bool,
    /// Whether a null stands in for it where it is absent.
    pub(super) leaves_null: bool,
}

/// Gives the rules that are to be added, one by one.
pub(super) struct Instances<'m, 'r, 'l> {
    definitions: &'m Definitions,
    terminals: &'r mut Terminals<'m>,
    pub(super) rules: &'r mut Rules<'l>,
    pub(super) limits: Limits,
    pub(super) todo: VecDeque<Instance<'m>>,
    /// The uses of templates that have been seen.
    instances: FxHashSet<Sym>,
}

impl<'m, 'r, 'l> Instances<'m, 'r, 'l> {
    /// These rules, and later the templates that they use.
    pub(super) fn new(
        names: impl Iterator<Item = &'m str>,
        definitions: &'m Definitions,
        terminals: &'r mut Terminals<'m>,
        rules: &'r mut Rules<'l>,
    ) -> Self {
        let instance = |name: &str| {
            let definition = &definitions[name];
            let lhs = rules.draft.nonterminal(name, Some(definition.place));
            Instance { lhs, definition, arguments: Vec::new() }
        };
        let todo = names.map(instance).collect();
        let limits = rules.limits.clone();
        Instances { definitions, terminals, rules, limits, todo, instances: FxHashSet::default() }
    }

    pub(super) fn name(&self, symbol: Sym) -> &str {
        &self.rules.draft.symbols()[symbol].name
    }

    /// The symbol that a name, a literal or the use of a template gives.
    pub(super) fn mention(&mut self, value: &'m Expr, instance: &Instance<'m>) -> Result<Mention> {
        let place = value.place();
        self.limits.spend(1).map_err(|error| error.at(place))?;
        match self.meaning(value, instance)? {
            Meaning::Terminal { symbol, is_dropped } => {
                let is_dropped = is_dropped && !instance.definition.keeps_tokens;
                Ok(Mention { symbol, is_dropped, leaves_null: !is_dropped })
            }
            Meaning::Rule(symbol) => {
                let leaves_null = !self.name(symbol).starts_with('_');
                Ok(Mention { symbol, is_dropped: false, leaves_null })
            }
            Meaning::Template(name) => {
                Err(syntax(format!("the template `{name}` has no arguments here"), place))
            }
        }
    }

    /// Adds a symbol to the rule that is being written.
    pub(super) fn add(&mut self, mention: Mention, place: Place) {
        if mention.is_dropped {
            self.rules.mark(ChildMark { is_dropped: true, ..ChildMark::default() }, place);
        }
        self.rules.operand([Op::Symbol(mention.symbol)], place);
    }

    /// Ends that rule, as an alternative of an instance.
    pub(super) fn end(
        &mut self,
        instance: &Instance<'m>,
        alias: Option<&str>,
        place: Place,
    ) -> Result<()> {
        let Instance { lhs, definition, .. } = *instance;
        let role = match definition.collapses {
            _ if self.name(lhs).starts_with('_') => Role::Spliced,
            true => Role::Collapsed,
            false => Role::Stays,
        };
        let rule = self.rules.end(lhs, place)?;
        if role != Role::Stays || alias.is_some() {
            rule.marks_mut().role = role;
            rule.marks_mut().name = alias.map(Box::from);
        }
        if definition.priority != 0 || definition.keeps_tokens {
            rule.ranking_mut().priority = definition.priority;
            rule.ranking_mut().keeps_tokens = definition.keeps_tokens;
        }
        Ok(())
    }

    fn meaning(&mut self, value: &'m Expr, instance: &Instance<'m>) -> Result<Meaning<'m>> {
        match value {
            Expr::Name(name, place) => self.look_up(name, *place, instance),
            Expr::Literal(literal) => Ok(Meaning::Terminal {
                symbol: self.terminals.anonymous(literal, &mut self.rules.draft)?,
                is_dropped: !literal.value.is_pattern && !instance.definition.keeps_tokens,
            }),
            Expr::Use(name, arguments, place) => {
                let Meaning::Template(template) = self.look_up(name, *place, instance)? else {
                    return Err(syntax(format!("`{name}` is not a template"), *place));
                };
                let meanings = arguments.iter().map(|it| self.meaning(it, instance));
                let arguments = meanings.collect::<Result<_, _>>()?;
                self.instantiate(template, arguments, *place).map(Meaning::Rule)
            }
            _ => unreachable!("a group or a repeat is no value"),
        }
    }

    fn look_up(
        &mut self,
        name: &'m str,
        place: Place,
        instance: &Instance<'m>,
    ) -> Result<Meaning<'m>> {
        if let Some(index) = instance.definition.parameters.iter().position(|it| it == name) {
            return Ok(instance.arguments[index]);
        }
        let draft = &mut self.rules.draft;
        Ok(match self.definitions.get(name) {
            Some(definition) if definition.is_terminal => Meaning::Terminal {
                symbol: self.terminals.named(name, place, draft)?,
                is_dropped: name.starts_with('_'),
            },
            Some(definition) if definition.parameters.is_empty() => {
                Meaning::Rule(draft.nonterminal(name, Some(place)))
            }
            Some(_) => Meaning::Template(name),
            None => {
                let error = syntax(format!("`{name}` is not defined"), place);
                return Err(match nearest(name, self.definitions.keys().map(String::as_str)) {
                    _ if library::has("common", name) => {
                        error.with_hint(format!("add `%import common.{name}`"))
                    }
                    Some(near) => error.with_hint(format!("did you mean `{near}`?")),
                    None => error,
                });
            }
        })
    }

    /// The nonterminal for a template with these arguments, such as `list{item,","}`.
    fn instantiate(
        &mut self,
        template: &'m str,
        arguments: Vec<Meaning<'m>>,
        place: Place,
    ) -> Result<Sym> {
        let definition = &self.definitions[template];
        if arguments.len() != definition.parameters.len() {
            let expected = definition.parameters.join(", ");
            let message = format!("the arguments do not fit `{template}{{{expected}}}`");
            return Err(syntax(message, place));
        }
        let shown = |argument: &Meaning<'_>| match *argument {
            Meaning::Template(name) => name.to_owned(),
            Meaning::Terminal { symbol, .. } | Meaning::Rule(symbol) => {
                match &self.rules.draft.symbols()[symbol].kind {
                    Kind::Token(token) if token.is_quoted => format!("{:?}", self.name(symbol)),
                    _ => self.name(symbol).to_owned(),
                }
            }
        };
        let name =
            format!("{template}{{{}}}", Vec::from_iter(arguments.iter().map(shown)).join(","));
        if name.len() > LONGEST_NAME {
            return Err(syntax(format!("the arguments of `{template}` grow without end"), place));
        }
        self.limits.spend(name.len()).map_err(|error| error.at(place))?;
        let lhs = self.rules.draft.nonterminal(&name, Some(place));
        if self.instances.insert(lhs) {
            self.todo.push_back(Instance { lhs, definition, arguments });
        }
        Ok(lhs)
    }
}
