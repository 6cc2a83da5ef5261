//! The total weight of all words of each vertex of a network.

use super::network::{Link, Network, Vertex};
use crate::Limits;
use crate::limits::Stop;
use crate::util::{Magnitude, Term, components, solve};

impl Network {
    /// By vertex: the sum of the weights of all its trees, which is infinite if it diverges. A token
    /// weighs 1, and `ending` gives the weight of the rule that ends at a point.
    pub(crate) fn totals(
        &self,
        ending: impl Fn(Vertex) -> Magnitude,
        limits: &Limits,
    ) -> Result<Vec<Magnitude>, Stop> {
        let groups = components(&self.graph(|link| [Some(link.child), Some(link.target)]));
        let mut totals = vec![Magnitude::ZERO; self.len()];
        let mut rows = vec![0; self.len()];
        let mut terms = Vec::new();
        for members in groups.members() {
            limits.check_cancel()?;
            let group = groups.of[members[0] as usize];
            let members = members.iter().copied().map(Vertex);
            members.clone().enumerate().for_each(|(row, vertex)| rows[vertex] = row);
            let place = |vertex: Vertex| (groups.of[vertex] == group).then_some(rows[vertex]);
            terms.clear();
            for (row, vertex) in members.clone().enumerate() {
                terms.extend(self.links(vertex).iter().map(|&Link { child, target }| {
                    Term::new(row, Magnitude::ONE, [child, target], place, |it| totals[it])
                }));
            }
            let own = |vertex: Vertex| match self.accepts[vertex] {
                true => ending(vertex),
                false if self.is_token(vertex) => Magnitude::ONE,
                false => Magnitude::ZERO,
            };
            let solved = solve(members.clone().map(own).collect(), &terms, limits)?;
            members.zip(solved).for_each(|(vertex, total)| totals[vertex] = total);
        }
        Ok(totals)
    }
}
