//! Searches of a directed graph, on the heap. A graph is the list of each vertex's successors.

use super::{Lists, narrow};

/// The strongly connected components, numbered so that no edge leads to a higher number.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    /// By vertex: its component.
    pub(crate) of: Vec<u32>,
    /// By vertex: whether it lies on a cycle.
    pub(crate) cyclic: Vec<bool>,
    /// All vertices, by rising component.
    pub(crate) order: Vec<u32>,
}

impl Components {
    /// The vertices of each component, by rising component.
    pub(crate) fn members(&self) -> impl Iterator<Item = &[u32]> {
        self.order.chunk_by(|&a, &b| self.of[a as usize] == self.of[b as usize])
    }
}

/// Tarjan's algorithm.
pub(crate) fn components(graph: &Lists<u32>) -> Components {
    const UNSET: u32 = u32::MAX;
    let size = graph.len();
    let mut found = Components {
        of: vec![UNSET; size],
        cyclic: vec![false; size],
        order: Vec::with_capacity(size),
    };
    // `low` is the lowest place in `open` that a vertex is known to reach.
    let mut low = vec![UNSET; size];
    let mut open: Vec<u32> = Vec::new();
    let mut path: Vec<(usize, u32, std::slice::Iter<'_, u32>)> = Vec::new();
    let mut count = 0;
    for root in 0..size {
        let mut entering = (low[root] == UNSET).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                low[vertex] = narrow(open.len());
                open.push(narrow(vertex));
                path.push((vertex, low[vertex], graph.get(vertex).iter()));
            }
            let Some((vertex, place, successors)) = path.last_mut() else { break };
            let (vertex, place) = (*vertex, *place);
            if let Some(&next) = successors.next() {
                let next = next as usize;
                if low[next] == UNSET {
                    entering = Some(next);
                } else if found.of[next] == UNSET {
                    low[vertex] = low[vertex].min(low[next]);
                    found.cyclic[next] = true;
                }
                continue;
            }
            path.pop();
            if low[vertex] == place {
                for member in open.drain(place as usize..) {
                    found.of[member as usize] = count;
                    found.order.push(member);
                }
                count += 1;
            } else if let Some(&(parent, ..)) = path.last() {
                found.cyclic[vertex] = true;
                low[parent] = low[parent].min(low[vertex]);
            }
        }
    }
    found
}

/// By vertex: whether a path, perhaps an empty one, leads to it from one of `roots`.
pub(crate) fn reachable(graph: &Lists<u32>, roots: impl IntoIterator<Item = u32>) -> Vec<bool> {
    let mut seen = vec![false; graph.len()];
    let mut todo: Vec<u32> = roots.into_iter().collect();
    while let Some(vertex) = todo.pop() {
        if !std::mem::replace(&mut seen[vertex as usize], true) {
            todo.extend(graph.get(vertex as usize));
        }
    }
    seen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_match_mutual_reachability_on_every_graph_of_four_vertices() {
        for bits in 0..1u32 << 16 {
            let edges: Vec<_> =
                (0..16).filter(|e| bits >> e & 1 == 1).map(|e| (e / 4, e % 4)).collect();
            let graph = Lists::grouped(4, &edges);
            let found = components(&graph);
            let after: Vec<_> =
                (0..4).map(|v| reachable(&graph, graph.get(v).iter().copied())).collect();
            for (a, b) in (0..16).map(|e| (e / 4, e % 4)) {
                assert_eq!(found.cyclic[a], after[a][a]);
                assert_eq!(found.of[a] == found.of[b], a == b || after[a][b] && after[b][a]);
                assert!(!after[a][b] || found.of[b] <= found.of[a]);
            }
        }
    }
}
