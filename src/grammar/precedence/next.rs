//! Copies for the token that comes next.
//!
//! A *ban* is a set of tokens before which some rule may not end. A child feels the bans of all
//! rules that can end where it ends. So it needs one copy for each set of those bans that a next
//! token can be in, and that copy leaves out the banned rules.
//!
//! The next token is the first one of what follows the child in its rule. In `E -> E Op E`, say that
//! `*` is in a ban that `+` is not in. Then the rule is split in two. One has the `E` for `*` and an
//! `Op` that begins with `*`; the other has the same for `+`. A point that is restricted to some of
//! its first tokens, as this `Op` is, is a *part*. Where all that follows the child is empty, the
//! next token is that of the whole rule, and the child inherits the rule's bans.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::copies::Copies;
use crate::Limits;
use crate::grammar::automata::network::EMPTY_WORD;
use crate::grammar::lalr::Items;
use crate::grammar::{Link, Network, Result, SetId, Sets, Vertex};
use crate::util::{Lists, index_type, narrow};

/// The result of [`Splitter::groups`], which many links share.
type Groups = Rc<[(SetId, SetId)]>;

index_type!(
    /// A part, by its content: equal parts of different points are one.
    PartId
);

/// A vertex, and the tokens that its words must begin with.
type Restricted = (Vertex, SetId);

#[derive(PartialEq, Eq, Hash)]
struct Part {
    item: Vertex,
    /// The ban of the rule that may end here. Ban 0 has no tokens.
    ends_under: Option<u32>,
    /// Each link's child and target.
    links: Rc<[(Restricted, Restricted)]>,
}

/// Two sets of bans.
#[derive(Clone, Copy)]
struct Bans {
    /// Those of the rules that can end where this does.
    felt: SetId,
    /// Those of its own rules. If the next token is in all of them, nothing is left.
    own: SetId,
}

struct Splitter<'a> {
    old: &'a Copies,
    sets: &'a mut Sets,
    limits: &'a mut Limits,
    /// The set of the empty word alone.
    empty: SetId,
    /// By old vertex.
    firsts: Vec<SetId>,
    ban_numbers: Vec<u32>,
    bans: Vec<Bans>,
    /// By token: the bans that it is in.
    bans_of_token: Vec<SetId>,
    parts: IndexMap<Part, Bans, FxBuildHasher>,
    known_parts: FxHashMap<Restricted, PartId>,
    known_groups: FxHashMap<(SetId, SetId), Groups>,
    /// The new points: each a part, with the bans that the next token is in.
    points: IndexSet<(PartId, SetId), FxBuildHasher>,
}

/// Copies in which nothing depends on the next token any more. Their roots stand before the end of
/// the text: the root item, and then the copy of each nonterminal that its state restricts least.
pub(super) fn by_next_token(
    old: &Copies,
    items: &Items,
    sets: &mut Sets,
    limits: &mut Limits,
) -> Result<Copies> {
    let mut freest: IndexMap<Vertex, (usize, Vertex), FxBuildHasher> = IndexMap::default();
    for point in old.network.points() {
        let item = old.items[point];
        if !items.network.is_token(item) && items.is_first(item) && item != items.root {
            let size = old.rest(point).iter().map(|&rest| old.network.links(rest).len()).sum();
            limits.spend_time(size)?;
            let best = freest.entry(item).or_insert((size, point));
            *best = if size > best.0 { (size, point) } else { *best };
        }
    }

    let mut splitter = Splitter::new(old, sets, limits)?;
    let mut roots = Vec::new();
    for root in old.roots.iter().copied().chain(freest.values().map(|best| best.1)) {
        let part = splitter.part((root, splitter.firsts[root]))?;
        roots.push(splitter.point(part, splitter.bans_of_token[items.end]));
    }
    let mut network = Network::new(old.network.tokens);
    let mut new_items = old.items[..network.tokens].to_vec();
    while let Some(&(part, banned)) = splitter.points.get_index(network.len() - network.tokens) {
        let links = splitter.links(part, banned)?;
        let Part { item, ends_under, .. } = *splitter.content(part);
        network.push(ends_under.is_some_and(|ban| !splitter.sets.contains(banned, ban)), links);
        new_items.push(item);
    }
    Ok(Copies { forbidden: vec![SetId::NONE; network.len()], network, items: new_items, roots })
}

impl<'a> Splitter<'a> {
    fn new(old: &'a Copies, sets: &'a mut Sets, limits: &'a mut Limits) -> Result<Self> {
        let network = &old.network;
        let firsts = network.firsts(sets, limits)?;
        let mut all_bans = IndexSet::<SetId, FxBuildHasher>::from_iter([SetId::NONE]);
        let number = |&tokens: &SetId| narrow(all_bans.insert_full(tokens).0);
        let ban_numbers: Vec<u32> = old.forbidden.iter().map(number).collect();
        let mut memberships = Vec::new();
        for (&tokens, ban) in all_bans.iter().zip(0..) {
            memberships.extend(sets.members(tokens).map(|token| (token, ban)));
        }
        limits.spend(memberships.len())?;
        let by_token = Lists::grouped(network.tokens, &memberships);

        let ends = network.points().filter(|&point| network.accepts[point]);
        let ends: Vec<_> = ends.map(|point| (point.0, sets.of([ban_numbers[point]]))).collect();
        let own = sets.gather(&network.graph(|link| [Some(link.target)]), &ends, limits)?;
        let can_be_last = |link: Link| sets.contains(firsts[link.target], EMPTY_WORD);
        let edge =
            network.graph(|link| [Some(link.target), can_be_last(link).then_some(link.child)]);
        let felt = sets.gather(&edge, &ends, limits)?;
        Ok(Splitter {
            bans: felt.into_iter().zip(own).map(|(felt, own)| Bans { felt, own }).collect(),
            bans_of_token: by_token.iter().map(|bans| sets.of(bans.iter().copied())).collect(),
            empty: sets.of([EMPTY_WORD]),
            parts: IndexMap::default(),
            known_parts: FxHashMap::default(),
            known_groups: FxHashMap::default(),
            points: IndexSet::default(),
            old,
            sets,
            limits,
            firsts,
            ban_numbers,
        })
    }

    fn content(&self, part: PartId) -> &Part {
        self.parts.get_index(part.index()).expect("it was made here").0
    }

    fn can_be_empty(&self, firsts: SetId) -> bool {
        self.sets.contains(firsts, EMPTY_WORD)
    }

    fn part(&mut self, (point, wanted): Restricted) -> Result<PartId> {
        if let Some(&part) = self.known_parts.get(&(point, wanted)) {
            return Ok(part);
        }
        let network = &self.old.network;
        let wanted_tokens = self.sets.minus(wanted, self.empty);
        let mut links = Vec::new();
        for &Link { child, target } in network.links(point) {
            let mut of_child = self.sets.meet(self.firsts[child], wanted_tokens);
            if self.can_be_empty(self.firsts[child]) {
                // After an empty child, the restriction falls on the target.
                match self.sets.meet(self.firsts[target], wanted) {
                    all if all == self.firsts[target] => {
                        of_child = self.sets.union([of_child, self.empty])
                    }
                    SetId::NONE => {}
                    some => links.push(((child, self.empty), (target, some))),
                }
            }
            if !of_child.is_empty() {
                links.push(((child, of_child), (target, self.firsts[target])));
            }
        }
        self.limits.spend(1 + links.len())?;
        self.sets.pay(self.limits)?;

        let ends = network.accepts[point] && self.can_be_empty(wanted);
        let ends_under = ends.then_some(self.ban_numbers[point]);
        let here = self.sets.of(ends_under);
        let (mut felt, mut own) = (vec![here], vec![here]);
        for &((child, _), (target, firsts)) in &links {
            own.push(self.bans[target].own);
            felt.push(self.bans[target].felt);
            felt.extend(self.can_be_empty(firsts).then_some(self.bans[child].felt));
        }
        let bans = Bans { felt: self.sets.union(felt), own: self.sets.union(own) };
        let content = Part { item: self.old.items[point], ends_under, links: links.into() };
        let entry = self.parts.entry(content);
        let part = PartId::new(entry.index());
        entry.or_insert(bans);
        self.known_parts.insert((point, wanted), part);
        Ok(part)
    }

    /// The new point for a part before a token that is in these bans.
    fn point(&mut self, part: PartId, banned: SetId) -> Vertex {
        let felt = self.sets.meet(banned, self.parts[part.index()].felt);
        Vertex::new(self.old.network.tokens + self.points.insert_full((part, felt)).0)
    }

    fn is_all_banned(&self, part: PartId, banned: SetId) -> bool {
        self.sets.is_subset(self.parts[part.index()].own, banned)
    }

    /// The links of a new point.
    fn links(&mut self, part: PartId, banned: SetId) -> Result<Vec<Link>> {
        let mut links = Vec::new();
        for &(child, (target, firsts)) in Rc::clone(&self.content(part).links).iter() {
            let is_token = self.old.network.is_token(child.0);
            let child_part = if is_token { None } else { Some(self.part(child)?) };
            let felt = child_part.map_or(SetId::NONE, |part| self.parts[part.index()].felt);
            for &(child_banned, tokens) in self.groups(firsts, felt, banned)?.iter() {
                let rest = self.part((target, tokens))?;
                let is_lost = |part: PartId| self.is_all_banned(part, child_banned);
                if !self.is_all_banned(rest, banned) && !child_part.is_some_and(is_lost) {
                    let child = child_part.map_or(child.0, |part| self.point(part, child_banned));
                    links.push(Link { child, target: self.point(rest, banned) });
                }
            }
        }
        self.limits.spend(1 + links.len())?;
        self.sets.pay(self.limits)?;
        Ok(links)
    }

    /// Sorts the first tokens of a target by which of the bans that the child feels they are in.
    /// Gives each such set of bans with its tokens. The empty word is in those of `banned`.
    fn groups(&mut self, firsts: SetId, felt: SetId, banned: SetId) -> Result<Groups> {
        if self.sets.members(felt).all(|ban| ban == 0) {
            return Ok([(SetId::NONE, firsts)].into());
        }
        let tokens = self.sets.minus(firsts, self.empty);
        if !self.known_groups.contains_key(&(tokens, felt)) {
            let mut groups: IndexMap<SetId, Vec<u32>, FxBuildHasher> = IndexMap::default();
            for token in Vec::from_iter(self.sets.members(tokens)) {
                let bans = self.sets.meet(self.bans_of_token[token as usize], felt);
                groups.entry(bans).or_default().push(token);
            }
            self.limits.spend(groups.len())?;
            let groups = groups.into_iter().map(|(bans, tokens)| (bans, self.sets.of(tokens)));
            self.known_groups.insert((tokens, felt), groups.collect());
        }
        let groups = Rc::clone(&self.known_groups[&(tokens, felt)]);
        if tokens == firsts {
            return Ok(groups);
        }
        let (mut groups, inherited) = (groups.to_vec(), self.sets.meet(banned, felt));
        match groups.iter_mut().find(|group| group.0 == inherited) {
            Some(group) => group.1 = self.sets.union([group.1, self.empty]),
            None => groups.push((inherited, self.empty)),
        }
        Ok(groups.into())
    }
}
