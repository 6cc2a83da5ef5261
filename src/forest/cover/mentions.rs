//! Finding the rules that a forest uses, and the mentions in them that its children match.
//!
//! A forest does not record the mentions. So each rule is matched again, as an automaton, against all
//! rows of children at once. A *step* is a prefix of the forest, with the node of the automaton that
//! comes after it. Going back from the end of the rule finds the steps that can lead there. Of those,
//! the ones that can also be reached from its beginning are in some tree.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Result;
use crate::forest::Forest;
use crate::forest::graph::Key;
use crate::grammar::{Grammar, Nfa, NfaNode, OPEN, Op, RuleId, Sym};
use crate::util::{Lists, narrow, reachable};

/// About what a step and a move take.
const BYTES_PER_STEP: usize = 48;
const CHECK_EVERY: usize = 1 << 10;

/// A rule's automaton, which reads the numbers of its mentions.
struct Automaton {
    nodes: Vec<NfaNode>,
    /// By node: those that lead to it.
    sources: Lists<u32>,
    entry: u32,
    end: u32,
    /// By mention.
    symbols: Vec<Sym>,
}

impl Automaton {
    fn new(grammar: &Grammar, rule: RuleId) -> Automaton {
        let body = &grammar.rule_data(rule).body;
        let mut numbers = (0..).map(Sym);
        let numbered = |op: Op| {
            if let Op::Symbol(_) = op { numbers.next().map_or(op, Op::Symbol) } else { op }
        };
        let mut nfa = Nfa::default();
        let entry = nfa.add_again(&Vec::from_iter(body.ops().into_iter().map(numbered)), &[], 0);
        let mut sources = Vec::new();
        for (source, node) in (0..).zip(&nfa.nodes) {
            match *node {
                NfaNode::Read(_, next) => sources.push((next, source)),
                NfaNode::Fork(one, other) => sources.extend([(one, source), (other, source)]),
                NfaNode::Accept(_) => {}
            }
        }
        sources.retain(|&(next, _)| next != OPEN);
        Automaton {
            sources: Lists::grouped(nfa.nodes.len(), &sources),
            entry,
            end: nfa.last_accept(),
            symbols: body.symbols().collect(),
            nodes: nfa.nodes,
        }
    }
}

/// The last child of a row, if it has any, and the prefix before that.
type Row = [Option<Key>; 2];

/// Each rule that is used, with its sorted mentions that are, if it `is_wanted` to know them.
pub(super) fn used(
    forest: &Forest,
    is_wanted: impl Fn(RuleId) -> bool,
) -> Result<Vec<(RuleId, Vec<u32>)>> {
    let (chart, graph) = (&*forest.chart, forest.graph()?);
    let limits = forest.limits_left();
    let mut rows: BTreeMap<RuleId, Vec<Row>> = BTreeMap::new();
    let mut count = 0;
    for (index, &key) in graph.order.iter().enumerate() {
        if index.is_multiple_of(CHECK_EVERY) {
            limits.check_memory(count * size_of::<Row>())?;
        }
        for (pointer, row) in graph.pointers(chart, key) {
            let Some(rule) = chart.engine.tables.rule(pointer.production) else { continue };
            let own = rows.entry(rule).or_default();
            if is_wanted(rule) {
                own.push(row);
                count += 1;
            }
        }
    }
    let with_mentions = |(rule, rows): (RuleId, Vec<Row>)| match rows.is_empty() {
        true => Ok((rule, Vec::new())),
        false => Ok((rule, mentions(forest, &Automaton::new(forest.grammar(), rule), &rows)?)),
    };
    rows.into_iter().map(with_mentions).collect()
}

fn mentions(forest: &Forest, automaton: &Automaton, rows: &[Row]) -> Result<Vec<u32>> {
    let (chart, graph) = (&*forest.chart, forest.graph()?);
    let limits = forest.limits_left();
    let end_symbol = forest.grammar().end_symbol();
    // A step is kept as one of the rows that its prefix has.
    let mut steps = IndexSet::<(Row, u32), FxBuildHasher>::from_iter(
        rows.iter().map(|&row| (row, automaton.end)),
    );
    // From a step to a later one, with the mention that is read.
    let mut moves: Vec<(u32, (u32, Option<u32>))> = Vec::new();
    let mut rows_of: FxHashMap<Option<Key>, Vec<Row>> =
        FxHashMap::from_iter([(None, vec![[None, None]])]);
    let mut later = 0;
    while let Some(&(row @ [prefix, child], node)) = steps.get_index(later) {
        if later.is_multiple_of(CHECK_EVERY) {
            limits.check_memory(BYTES_PER_STEP * (steps.len() + moves.len()))?;
        }
        let symbol = child.and_then(|child| chart.symbol(graph.sites[child].cell));
        for &source in automaton.sources.get(node as usize) {
            let mut add = |row: Row, mention: Option<u32>| {
                moves.push((narrow(steps.insert_full((row, source)).0), (narrow(later), mention)));
            };
            match automaton.nodes[source as usize] {
                // The end of the text makes no child.
                NfaNode::Read(mention, _) if Some(automaton.symbols[mention]) == end_symbol => {
                    add(row, Some(mention.0))
                }
                NfaNode::Read(mention, _) if Some(automaton.symbols[mention]) == symbol => {
                    let all = || {
                        prefix
                            .iter()
                            .flat_map(|&it| graph.pointers(chart, it))
                            .map(|it| it.1)
                            .collect()
                    };
                    rows_of
                        .entry(prefix)
                        .or_insert_with(all)
                        .iter()
                        .for_each(|&row| add(row, Some(mention.0)));
                }
                NfaNode::Read(..) => {}
                _ => add(row, None),
            }
        }
        later += 1;
    }
    let beginning = steps.get_index_of(&([None, None], automaton.entry)).map(narrow);
    let onward = Vec::from_iter(moves.iter().map(|&(from, (to, _))| (from, to)));
    let is_reached = reachable(&Lists::grouped(steps.len(), &onward), beginning);
    let mut used =
        Vec::from_iter(moves.iter().filter(|it| is_reached[it.0 as usize]).filter_map(|it| it.1.1));
    used.sort_unstable();
    used.dedup();
    Ok(used)
}
