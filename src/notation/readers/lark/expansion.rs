//! Rules made plain, exactly as Lark makes them. Which conflicts its LALR parser has depends on that.
//!
//! Choices and options are multiplied out. A loop gets a left-recursive *helper*, which all loops
//! over the same thing share: `list: item ("," item)*` becomes `list: item __list_star_0 | item`.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::{Instance, Instances, LONG_REPEAT, Mention};
use super::names::deepest_first;
use super::syntax::{Alternative, Expr, Repeat};
use crate::grammar::{Place, Result, Role, Sym};
use crate::notation::syntax::syntax;
use crate::util::Interner;

/// A long repeat is built of helpers with at most so many children.
const LARGEST_FACTOR: u64 = 5;

/// One way through a part of a rule. `None` is a null.
type Way = Vec<Option<Mention>>;

/// What a part is made of, as far as Lark tells parts apart. It overlooks what is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Shape {
    Symbol(Sym),
    Null,
    Sequence,
    Choice,
    /// The number of a child's shape.
    Child(u32),
}

#[derive(Clone, Debug)]
struct Part {
    shape: u32,
    ways: Rc<[Way]>,
    /// The nulls that stand in for it where it is absent.
    nulls: usize,
}

/// What a helper is for. Each has the shape of what it repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Need {
    Loop(u32),
    /// The rounds of a shorter repeat and then single ones, all of them or fewer.
    Rounds {
        atom: u32,
        shorter: u32,
        factors: (u64, u64),
        is_fewer: bool,
    },
}

struct Expansion<'m, 'r, 'l> {
    instances: Instances<'m, 'r, 'l>,
    shapes: Interner<Shape>,
    helpers: FxHashMap<Need, Part>,
    /// The helpers' rules, which come last.
    helper_rules: Vec<(Sym, Part, Place)>,
    /// The rule and the place at work.
    owner: String,
    place: Place,
}

pub(super) fn add(instances: Instances<'_, '_, '_>) -> Result<()> {
    let mut expansion = Expansion {
        instances,
        shapes: Interner::default(),
        helpers: FxHashMap::default(),
        helper_rules: Vec::new(),
        owner: String::new(),
        place: Place::new(1, 1),
    };
    while let Some(instance) = expansion.instances.todo.pop_front() {
        expansion.add_instance(&instance)?;
    }
    for (helper, part, place) in std::mem::take(&mut expansion.helper_rules) {
        let mut written = FxHashSet::default();
        for way in part.ways.iter() {
            if expansion.write(helper, way, place, &mut written)? {
                expansion.instances.rules.end(helper, place)?.marks_mut().role = Role::Spliced;
            }
        }
    }
    Ok(())
}

fn symbols_of(way: &Way) -> Vec<Option<Sym>> {
    way.iter().map(|item| item.map(|mention| mention.symbol)).collect()
}

impl<'m> Expansion<'m, '_, '_> {
    fn add_instance(&mut self, instance: &Instance<'m>) -> Result<()> {
        self.owner = self.instances.name(instance.lhs).to_owned();
        // Lark works from the inside out, and the first loop decides what its helper drops.
        let mut parts = FxHashMap::default();
        let mut arguments = FxHashSet::default();
        for expr in deepest_first(instance.definition) {
            if let Expr::Use(_, own, _) = expr {
                arguments.extend(own.iter().map(std::ptr::from_ref));
            }
        }
        for expr in deepest_first(instance.definition) {
            if arguments.contains(&std::ptr::from_ref(expr)) {
                continue;
            }
            self.place = expr.place();
            let part = self.part(expr, instance, &parts)?;
            parts.insert(std::ptr::from_ref(expr), part);
        }
        let mut seen = FxHashSet::default();
        let mut written = FxHashSet::default();
        for Alternative { items, alias, place, .. } in &instance.definition.alternatives {
            self.place = *place;
            for way in self.sequence_of(items, &parts)?.ways.iter() {
                if seen.insert((symbols_of(way), alias))
                    && self.write(instance.lhs, way, *place, &mut written)?
                {
                    self.instances.end(instance, alias.as_deref(), *place)?;
                }
            }
        }
        Ok(())
    }

    /// Writes the right side of a rule and says so, unless it is a second empty one.
    fn write(
        &mut self,
        lhs: Sym,
        way: &Way,
        place: Place,
        written: &mut FxHashSet<Vec<Sym>>,
    ) -> Result<bool> {
        let symbols = Vec::from_iter(way.iter().flatten().map(|mention| mention.symbol));
        if written.contains(&symbols) {
            if symbols.is_empty() {
                return Ok(false);
            }
            let names = Vec::from_iter(symbols.iter().map(|&it| self.instances.name(it)));
            let rule = format!("{}: {}", self.instances.name(lhs), names.join(" "));
            return Err(syntax(
                format!("Lark refuses this, since `{rule}` comes out twice"),
                place,
            )
            .with_hint("the two differ in an alias, or in which `[…]` is absent"));
        }
        written.insert(symbols);
        for item in way {
            match *item {
                Some(mention) => self.instances.add(mention, place),
                None => self.instances.rules.null(place),
            }
        }
        Ok(true)
    }

    /// `parts` has all that lies inside it.
    fn part(
        &mut self,
        expr: &'m Expr,
        instance: &Instance<'m>,
        parts: &FxHashMap<*const Expr, Part>,
    ) -> Result<Part> {
        match expr {
            Expr::Group(alternatives, _) => self.choice_of(alternatives, parts),
            Expr::Maybe(alternatives, _) => {
                let present = self.choice_of(alternatives, parts)?;
                self.spend(present.nulls)?;
                let null = self.single(None);
                let absent = self.sequence(&vec![null; present.nulls])?;
                self.choice(&[present, absent])
            }
            Expr::Repeat(inner, repeat) => {
                self.repeat(&parts[&std::ptr::from_ref(&**inner)], *repeat)
            }
            _ => {
                let mention = self.instances.mention(expr, instance)?;
                Ok(self.single(Some(mention)))
            }
        }
    }

    fn spend(&mut self, amount: usize) -> Result<()> {
        self.instances.limits.spend(amount).map_err(|error| error.at(self.place))
    }

    fn single(&mut self, item: Option<Mention>) -> Part {
        Part {
            shape: self.shapes.intern(&[item.map_or(Shape::Null, |it| Shape::Symbol(it.symbol))]).0,
            ways: [vec![item]].into(),
            nulls: usize::from(item.is_some_and(|it| it.leaves_null)),
        }
    }

    /// A part with these ways, each once.
    fn joined(&mut self, kind: Shape, parts: &[Part], mut ways: Vec<Way>, nulls: usize) -> Part {
        let shape =
            Vec::from_iter([kind].into_iter().chain(parts.iter().map(|it| Shape::Child(it.shape))));
        if ways.len() > 1 {
            let mut seen = FxHashSet::default();
            ways.retain(|way| seen.insert(symbols_of(way)));
        }
        Part { shape: self.shapes.intern(&shape).0, ways: ways.into(), nulls }
    }

    fn sequence(&mut self, parts: &[Part]) -> Result<Part> {
        let mut ways = vec![Way::new()];
        for part in parts {
            let mut longer = Vec::new();
            for mut way in ways {
                let Some((last, others)) = part.ways.split_last() else { break };
                for more in others {
                    self.spend(1 + way.len() + more.len())?;
                    longer.push([&way[..], more].concat());
                }
                self.spend(last.len())?;
                way.extend(last);
                longer.push(way);
            }
            ways = longer;
        }
        let nulls = parts.iter().fold(0, |nulls: usize, part| nulls.saturating_add(part.nulls));
        Ok(self.joined(Shape::Sequence, parts, ways, nulls))
    }

    fn choice(&mut self, parts: &[Part]) -> Result<Part> {
        let ways = parts.iter().flat_map(|part| part.ways.iter());
        self.spend(ways.clone().map(|way| 1 + way.len()).sum())?;
        let nulls = parts.iter().map(|part| part.nulls).max().unwrap_or(0);
        Ok(self.joined(Shape::Choice, parts, ways.cloned().collect(), nulls))
    }

    fn sequence_of(
        &mut self,
        items: &[Expr],
        parts: &FxHashMap<*const Expr, Part>,
    ) -> Result<Part> {
        self.sequence(&Vec::from_iter(
            items.iter().map(|it| parts[&std::ptr::from_ref(it)].clone()),
        ))
    }

    fn choice_of(
        &mut self,
        alternatives: &[Alternative],
        parts: &FxHashMap<*const Expr, Part>,
    ) -> Result<Part> {
        let sequences = alternatives.iter().map(|it| self.sequence_of(&it.items, parts));
        let sequences = sequences.collect::<Result<Vec<_>>>()?;
        self.choice(&sequences)
    }

    /// A choice among sequences.
    fn alternatives(&mut self, sequences: impl IntoIterator<Item = Vec<Part>>) -> Result<Part> {
        let sequences = sequences.into_iter().map(|parts| self.sequence(&parts));
        let sequences = sequences.collect::<Result<Vec<_>>>()?;
        self.choice(&sequences)
    }

    fn repeat(&mut self, atom: &Part, Repeat { min, max, is_counted, .. }: Repeat) -> Result<Part> {
        let nothing = self.sequence(&[])?;
        match max {
            Some(max) if max < min => {
                Err(syntax("the repeat's bounds are the wrong way round", self.place))
            }
            Some(max) if max >= LONG_REPEAT => self.long_repeat(atom, min, max),
            Some(max) if is_counted => {
                self.alternatives((min..=max).map(|rounds| times(atom, rounds)))
            }
            Some(_) => self.choice(&[atom.clone(), nothing]),
            None => {
                let kind = if min == 0 { "star" } else { "plus" };
                let rules = |helper: Part| vec![vec![atom.clone()], vec![helper, atom.clone()]];
                let helper = self.helper(Need::Loop(atom.shape), kind, rules)?;
                if min == 0 { self.choice(&[helper, nothing]) } else { Ok(helper) }
            }
        }
    }

    /// The helper for a need. If it is new, it gets the rules that `rules` makes of it.
    fn helper(
        &mut self,
        need: Need,
        kind: &str,
        rules: impl FnOnce(Part) -> Vec<Vec<Part>>,
    ) -> Result<Part> {
        if let Some(known) = self.helpers.get(&need) {
            return Ok(known.clone());
        }
        let name = format!("__{}_{kind}_{}", self.owner, self.helpers.len());
        let symbol = self.instances.rules.draft.fresh_nonterminal(&name);
        let helper = self.single(Some(Mention { symbol, is_dropped: false, leaves_null: false }));
        let body = self.alternatives(rules(helper.clone()))?;
        self.helper_rules.push((symbol, body, self.place));
        self.helpers.insert(need, helper.clone());
        Ok(helper)
    }

    /// Exactly `min` rounds, and then fewer than `max - min + 1`.
    fn long_repeat(&mut self, atom: &Part, min: u64, max: u64) -> Result<Part> {
        let mut required = atom.clone();
        for factors in factors_of(min) {
            required = self.all_rounds(atom, &required, factors)?;
        }
        if min == max {
            return Ok(required);
        }
        let steps = factors_of((max - min).saturating_add(1));
        let mut all = atom.clone();
        let mut fewer = self.sequence(&[])?;
        for (index, &factors) in steps.iter().enumerate() {
            let (long, short) = factors;
            let need =
                Need::Rounds { atom: atom.shape, shorter: all.shape, factors, is_fewer: true };
            let cut_in_long =
                (0..long).map(|done| [times(&all, done), vec![fewer.clone()]].concat());
            let cut_in_short =
                (0..short).map(|done| [times(&all, long), times(atom, done)].concat());
            let rules = cut_in_long.chain(cut_in_short).collect();
            fewer = self.helper(need, &format!("repeat_a{long}_b{short}_opt"), |_| rules)?;
            if index + 1 < steps.len() {
                all = self.all_rounds(atom, &all, factors)?;
            }
        }
        self.alternatives([vec![required, fewer]])
    }

    fn all_rounds(&mut self, atom: &Part, shorter: &Part, factors: (u64, u64)) -> Result<Part> {
        let (long, short) = factors;
        let need =
            Need::Rounds { atom: atom.shape, shorter: shorter.shape, factors, is_fewer: false };
        let rule = [times(shorter, long), times(atom, short)].concat();
        self.helper(need, &format!("repeat_a{long}_b{short}"), |_| vec![rule])
    }
}

fn times(part: &Part, rounds: u64) -> Vec<Part> {
    vec![part.clone(); rounds as usize]
}

/// The steps from 1 to a number. Each multiplies by its first member, and adds its second.
fn factors_of(mut number: u64) -> Vec<(u64, u64)> {
    let mut steps = Vec::new();
    while number > LARGEST_FACTOR {
        let is_small = |factor: &u64| factor + number % factor <= LARGEST_FACTOR;
        let factor = (2..=LARGEST_FACTOR).rev().find(is_small).unwrap_or(2);
        steps.push((factor, number % factor));
        number /= factor;
    }
    steps.push((number, 0));
    steps.reverse();
    steps
}
