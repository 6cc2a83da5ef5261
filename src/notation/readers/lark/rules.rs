//! Rules and the uses of templates, with the marks that give a tree Lark's shape.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::library;
use super::module::Definitions;
use super::syntax::{Alternative, Definition, Expr, Repeat};
use super::terminals::Terminals;
use crate::Limits;
use crate::grammar::{ChildMark, Kind, Op, Place, Result, Role, Sym};
use crate::notation::assemble::{GROUP, Rules};
use crate::notation::syntax::syntax;
use crate::util::nearest;

/// Lark gives a repeat of so many or more a hidden rule, which counts for no null.
const LONG_REPEAT: u64 = 50;
/// A template that uses itself with ever longer arguments is stopped at a name of this length.
const LONGEST_NAME: usize = 2000;

/// What a name, a literal or the use of a template stands for.
#[derive(Clone, Copy, Debug)]
enum Meaning<'m> {
    Terminal { symbol: Sym, is_dropped: bool },
    Rule(Sym),
    Template(&'m str),
}

/// A rule, or a template with its arguments.
#[derive(Debug)]
struct Instance<'m> {
    lhs: Sym,
    definition: &'m Definition,
    arguments: Vec<Meaning<'m>>,
}

struct LarkRules<'m, 'r, 'l> {
    definitions: &'m Definitions,
    terminals: &'r mut Terminals<'m>,
    rules: &'r mut Rules<'l>,
    limits: Limits,
    todo: VecDeque<Instance<'m>>,
    /// The uses of templates that have been seen.
    instances: FxHashSet<Sym>,
}

/// Adds these rules, and the templates that they use.
pub(super) fn add<'m>(
    names: impl Iterator<Item = &'m str>,
    definitions: &'m Definitions,
    terminals: &mut Terminals<'m>,
    rules: &mut Rules<'_>,
) -> Result<()> {
    let (limits, todo, instances) = (rules.limits.clone(), VecDeque::new(), FxHashSet::default());
    let mut reader = LarkRules { definitions, terminals, rules, limits, todo, instances };
    for name in names {
        let definition = &definitions[name];
        let lhs = reader.rules.draft.nonterminal(name, Some(definition.place));
        reader.todo.push_back(Instance { lhs, definition, arguments: Vec::new() });
    }
    while let Some(instance) = reader.todo.pop_front() {
        reader.add_instance(&instance)?;
    }
    Ok(())
}

impl<'m> LarkRules<'m, '_, '_> {
    fn name(&self, symbol: Sym) -> &str {
        &self.rules.draft.symbols()[symbol].name
    }

    fn add_instance(&mut self, instance: &Instance<'m>) -> Result<()> {
        let Instance { lhs, definition, .. } = *instance;
        let role = match definition.collapses {
            _ if self.name(lhs).starts_with('_') => Role::Spliced,
            true => Role::Collapsed,
            false => Role::Stays,
        };
        for Alternative { items, alias, place, .. } in &definition.alternatives {
            self.sequence(items, instance)?;
            let rule = self.rules.end(lhs, *place)?;
            if role != Role::Stays || alias.is_some() {
                (rule.marks_mut().role, rule.marks_mut().name) =
                    (role, alias.as_deref().map(Box::from));
            }
            if definition.priority != 0 || definition.keeps_tokens {
                let ranking = rule.ranking_mut();
                (ranking.priority, ranking.keeps_tokens) =
                    (definition.priority, definition.keeps_tokens);
            }
        }
        Ok(())
    }

    /// This and the next two give the nulls that would stand in for what they add.
    fn sequence(&mut self, items: &'m [Expr], instance: &Instance<'m>) -> Result<usize> {
        items.iter().try_fold(0, |nulls, item| Ok(self.item(item, instance)?.saturating_add(nulls)))
    }

    /// Opens a group, and leaves it open.
    fn choice(
        &mut self,
        alternatives: &'m [Alternative],
        place: Place,
        instance: &Instance<'m>,
    ) -> Result<usize> {
        self.rules.open(GROUP, place)?;
        let mut nulls = self.sequence(&alternatives[0].items, instance)?;
        for alternative in &alternatives[1..] {
            self.rules.end_sequence()?;
            nulls = nulls.max(self.sequence(&alternative.items, instance)?);
        }
        Ok(nulls)
    }

    fn item(&mut self, item: &'m Expr, instance: &Instance<'m>) -> Result<usize> {
        let place = match *item {
            Expr::Group(ref inner, place) => {
                let nulls = self.choice(inner, place, instance)?;
                return self.rules.close(GROUP, place).map(|()| nulls);
            }
            Expr::Maybe(ref inner, place) => {
                let nulls = self.choice(inner, place, instance)?;
                self.limits.spend(nulls).map_err(|error| error.at(place))?;
                self.rules.end_sequence()?;
                (0..nulls).for_each(|_| self.rules.null(place));
                return self.rules.close(GROUP, place).map(|()| nulls);
            }
            Expr::Repeat(ref inner, Repeat { min, max, is_counted, place }) => {
                let nulls = self.item(inner, instance)?;
                self.rules.apply(self.rules.repeat(min, max, place)?, "repeat", place)?;
                if is_counted {
                    self.rules.make_lazy();
                }
                return Ok(max
                    .filter(|&max| max < LONG_REPEAT)
                    .map_or(0, |max| nulls.saturating_mul(max as usize)));
            }
            Expr::Name(_, place) | Expr::Use(.., place) => place,
            Expr::Literal(ref literal) => literal.place,
        };
        self.limits.spend(1).map_err(|error| error.at(place))?;
        let (symbol, is_kept) = match self.meaning(item, instance)? {
            Meaning::Terminal { symbol, is_dropped: true } if !instance.definition.keeps_tokens => {
                self.rules.mark(ChildMark { is_dropped: true, ..ChildMark::default() }, place);
                (symbol, false)
            }
            Meaning::Terminal { symbol, .. } => (symbol, true),
            Meaning::Rule(symbol) => (symbol, !self.name(symbol).starts_with('_')),
            Meaning::Template(name) => {
                return Err(syntax(format!("the template `{name}` has no arguments here"), place));
            }
        };
        self.rules.operand([Op::Symbol(symbol)], place);
        Ok(usize::from(is_kept))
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
