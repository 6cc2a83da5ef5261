//! Which points of a network are alike.
//!
//! Two points are alike if they look the same, and their links lead to points that are alike. It
//! begins with one class for each look, and splits a class whenever its members' links differ. After
//! a split, only the points with a link to one that has moved are looked at again.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::Limits;
use crate::grammar::{Link, Network, Result, Vertex};
use crate::util::{Interner, Lists};

/// By vertex: its class. Each token is alone in its class, and the classes are numbered in the
/// order of their first members.
pub(crate) fn classes<Look: Hash + Eq>(
    network: &Network,
    look: impl Fn(Vertex) -> Look,
    limits: &mut Limits,
) -> Result<Vec<Vertex>> {
    let mut class_of = numbered(network, look);
    let mut sizes = vec![0; class_of.iter().max().map_or(0, |last| last.index() + 1)];
    class_of.iter().for_each(|&class| sizes[class] += 1);
    let users = users(network);

    let mut stale: Vec<Vertex> = network.points().collect();
    let mut is_stale = vec![false; network.len()];
    let mut links = Vec::new();
    while !stale.is_empty() {
        // Each stale point, after its class and the number of its links in terms of classes.
        let mut signed: Vec<(Vertex, u32, Vertex)> = Vec::new();
        let mut signatures: Interner<Link> = Interner::default();
        for point in stale.drain(..) {
            is_stale[point] = false;
            if sizes[class_of[point]] > 1 {
                let link =
                    |old: &Link| Link { child: class_of[old.child], target: class_of[old.target] };
                links.clear();
                links.extend(network.links(point).iter().map(link));
                links.sort_unstable();
                limits.spend_time(1 + links.len())?;
                signed.push((class_of[point], signatures.intern(&links).0, point));
            }
        }
        signed.sort_unstable();
        for members in signed.chunk_by(|a, b| a.0 == b.0) {
            let (class, groups) = (members[0].0, members.chunk_by(|a, b| a.1 == b.1));
            // The members that are not stale differ from all that are, and keep the class.
            let largest = groups.clone().max_by_key(|group| group.len()).map(|group| group[0].1);
            let stays = largest.filter(|_| members.len() == sizes[class]);
            for group in groups.filter(|group| Some(group[0].1) != stays) {
                sizes[class] -= group.len();
                for &(_, _, point) in group {
                    class_of[point] = Vertex::new(sizes.len());
                    let users = users.get(point.index()).iter();
                    stale.extend(
                        users.filter(|&&user| !std::mem::replace(&mut is_stale[user], true)),
                    );
                }
                sizes.push(group.len());
            }
        }
    }
    Ok(numbered(network, |point| class_of[point]))
}

/// By vertex: a number, which is the same for points that have the same key.
fn numbered<Key: Hash + Eq>(network: &Network, key: impl Fn(Vertex) -> Key) -> Vec<Vertex> {
    let mut numbers: FxHashMap<Key, Vertex> = FxHashMap::default();
    let number = |point: Vertex| {
        let fresh = Vertex::new(network.tokens + numbers.len());
        *numbers.entry(key(point)).or_insert(fresh)
    };
    (0..network.tokens).map(Vertex::new).chain(network.points().map(number)).collect()
}

/// By point: those that have it as a child or a target.
fn users(network: &Network) -> Lists<Vertex> {
    let both =
        network.all_links().flat_map(|(user, link)| [(link.child, user), (link.target, user)]);
    let points = both.filter(|&(used, _)| !network.is_token(used));
    Lists::grouped(network.len(), &Vec::from_iter(points.map(|(used, user)| (used.0, user))))
}
