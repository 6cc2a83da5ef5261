//! Rules as they were written, as automata whose forks have a preferred side.
//!
//! The parser's own automata forget *how* a rule matched its children. What needs to know matches
//! them again with a *program*. Each is built when first asked for, and kept with its grammar.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Draft, Fixity, Loop, Nfa, NfaNode, OPEN, Op, RuleId, Sym};
use crate::util::{Lists, narrow};

/// Read in place of a left operand, which has been matched already.
pub(crate) const OPERAND: Sym = Sym(u32::MAX);

/// What is read at the end of a rule. It is past all real symbols.
pub(crate) fn end_of(rule: RuleId) -> Sym {
    Sym(u32::MAX - 1 - rule.0)
}

/// A right-hand side that accepts with a number. The repeats whose indices are in `lazy` prefer to
/// stop.
#[derive(Default)]
struct Body {
    number: usize,
    ops: Vec<Op>,
    lazy: Vec<usize>,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) nodes: Vec<NfaNode>,
    /// By number: where its bodies begin.
    pub(crate) entries: Lists<u32>,
    pub(crate) loops: Vec<Loop>,
    /// By node: the index of the innermost loop that has it.
    pub(crate) loop_of: Vec<Option<usize>>,
    pub(crate) has_operands: bool,
    /// By node, once asked for.
    places: Vec<OnceLock<Box<[u32]>>>,
}

impl Program {
    fn new(numbers: usize, bodies: &[Body]) -> Program {
        let mut nfa = Nfa::default();
        let add =
            |body: &Body| (narrow(body.number), nfa.add_again(&body.ops, &body.lazy, body.number));
        let entries = Lists::grouped(numbers, &Vec::from_iter(bodies.iter().map(add)));
        let mut loop_of = vec![None; nfa.nodes.len()];
        for (index, found) in nfa.loops.iter().enumerate().rev() {
            loop_of[found.round.start as usize..found.round.end as usize].fill(Some(index));
            loop_of[found.head as usize] = Some(index);
        }
        Program {
            entries,
            loop_of,
            loops: nfa.loops,
            has_operands: nfa.nodes.iter().any(|node| matches!(node, NfaNode::Read(OPERAND, _))),
            places: vec![OnceLock::new(); nfa.nodes.len()],
            nodes: nfa.nodes,
        }
    }

    /// Where a program of one body begins.
    pub(crate) fn entry(&self) -> u32 {
        self.entries.get(0)[0]
    }

    /// The reading and accepting nodes that a node leads to without reading, the preferred first.
    pub(crate) fn places(&self, node: u32) -> &[u32] {
        self.places[node as usize].get_or_init(|| {
            let mut places = Vec::new();
            let mut seen = FxHashSet::from_iter([OPEN]);
            let mut todo = vec![node];
            while let Some(node) = todo.pop() {
                if seen.insert(node) {
                    match self.nodes[node as usize] {
                        NfaNode::Fork(first, second) => todo.extend([second, first]),
                        _ => places.push(node),
                    }
                }
            }
            places.into()
        })
    }
}

/// The program of a rule that has marks. It reads *slots*: the rule's symbols and nulls, by number.
#[derive(Debug)]
pub(crate) struct Slots {
    pub(crate) program: Program,
    /// By slot; none for a null.
    pub(crate) symbols: Vec<Option<Sym>>,
}

/// The whole grammar as Lark has it, in which each loop is a left-recursive nonterminal of its own.
#[derive(Debug)]
pub(crate) struct Recursive {
    /// A body's number is its nonterminal's, and the loops come after the grammar's symbols.
    pub(crate) program: Program,
    /// By symbol: the nonterminals of the loops in its rules, by their [numbers](Loop::number).
    pub(crate) helpers: Lists<Sym>,
}

/// Values by index. A grammar that needs none pays nothing.
type Cache<T> = OnceLock<Vec<OnceLock<Box<T>>>>;

fn cached<T>(cache: &Cache<T>, size: usize, index: usize, make: impl FnOnce() -> T) -> &T {
    let all = cache.get_or_init(|| (0..size).map(|_| OnceLock::new()).collect());
    all[index].get_or_init(|| Box::new(make()))
}

/// The programs of one grammar, whose `data` each method takes.
#[derive(Debug, Default)]
pub(crate) struct Programs {
    slots: Cache<Slots>,
    choices: Cache<Program>,
    with_recursion: OnceLock<Recursive>,
}

impl Programs {
    pub(crate) fn slots(&self, data: &Draft, id: RuleId) -> &Slots {
        cached(&self.slots, data.rules.len(), id.index(), || {
            let rule = &data.rules[id];
            let marks = rule.marks.as_ref().expect("only a rule with marks has slots");
            let body =
                Body { number: 0, ops: marks.ops.to_vec(), lazy: rule.lazy_repeats().to_vec() };
            Slots { program: Program::new(1, &[body]), symbols: marks.symbols(rule.body.symbols()) }
        })
    }

    /// The choice among the `rules` of a nonterminal, each followed by [its end](end_of).
    ///
    /// ANTLR reads a left-recursive rule as a loop, first an operand and then operator after
    /// operator. So the program has that shape.
    pub(crate) fn choice(&self, data: &Draft, symbol: Sym, rules: &[RuleId]) -> &Program {
        cached(&self.choices, data.symbols().len(), symbol.index(), || {
            let fixity = |&id: &RuleId| data.rules[id].fixity();
            let (primaries, mut operators): (Vec<_>, Vec<_>) =
                rules.iter().partition(|id| matches!(fixity(id), None | Some(Fixity::Prefix)));
            operators.sort_by_key(|id| fixity(id) == Some(Fixity::Suffix));
            let mut body = Body::default();
            body.add_choice(data, &primaries, None);
            if !operators.is_empty() {
                body.add_choice(data, &operators, Some(symbol));
                body.ops.extend([Op::Repeat { min: 0, max: None }, Op::Sequence(2)]);
            }
            Program::new(1, &[body])
        })
    }

    pub(crate) fn with_recursion(&self, data: &Draft) -> &Recursive {
        self.with_recursion.get_or_init(|| {
            let mut bodies = Vec::new();
            let mut helpers = Vec::new();
            let mut loops = FxHashMap::<Vec<Op>, Sym>::default();
            for rule in &data.rules {
                let ops = without_loops(&rule.body.ops(), |round| {
                    let fresh = Sym::new(data.symbols().len() + loops.len());
                    let helper = *loops.entry(round).or_insert_with_key(|round| {
                        let longer =
                            [&[Op::Symbol(fresh)], &round[..], &[Op::Sequence(2)]].concat();
                        bodies.push(Body::as_in_lark(fresh, round.clone()));
                        bodies.push(Body::as_in_lark(fresh, longer));
                        fresh
                    });
                    helpers.push((rule.lhs.0, helper));
                    helper
                });
                bodies.push(Body::as_in_lark(rule.lhs, ops));
            }
            Recursive {
                program: Program::new(data.symbols().len() + loops.len(), &bodies),
                helpers: Lists::grouped(data.symbols().len(), &helpers),
            }
        })
    }
}

impl Body {
    /// In each rule, the first `operand` is read as [`OPERAND`].
    fn add_choice(&mut self, data: &Draft, rules: &[RuleId], operand: Option<Sym>) {
        for &id in rules {
            let first = self.ops.len();
            self.lazy.extend(data.rules[id].lazy_repeats().iter().map(|index| first + index));
            self.ops.extend(data.rules[id].body.ops());
            let is_operand = |op: &&mut Op| Some(**op) == operand.map(Op::Symbol);
            if let Some(op) = self.ops[first..].iter_mut().find(is_operand) {
                *op = Op::Symbol(OPERAND);
            }
            self.ops.extend([Op::Symbol(end_of(id)), Op::Sequence(2)]);
        }
        self.ops.push(Op::Choice(narrow(rules.len())));
    }

    /// Lark lists the fewest rounds of a counted repeat first, but takes an option if it can.
    fn as_in_lark(lhs: Sym, ops: Vec<Op>) -> Body {
        let is_counted =
            |op: Op| matches!(op, Op::Repeat { min, max: Some(max) } if (min, max) != (0, 1));
        let lazy = (0..ops.len()).filter(|&at| is_counted(ops[at])).collect();
        Body { number: lhs.index(), ops, lazy }
    }
}

/// The same operations, in which a loop is the symbol that `name` gives for one round of it.
fn without_loops(ops: &[Op], mut name: impl FnMut(Vec<Op>) -> Sym) -> Vec<Op> {
    let mut rewritten = Vec::new();
    // Where each operand begins in `rewritten`.
    let mut starts = Vec::new();
    for &op in ops {
        let start = starts.drain(starts.len() - op.arity()..).next().unwrap_or(rewritten.len());
        starts.push(start);
        let Op::Repeat { min, max: None } = op else {
            rewritten.push(op);
            continue;
        };
        let round = rewritten.split_off(start);
        rewritten.push(Op::Symbol(name(round)));
        if min == 0 {
            rewritten.push(Op::Repeat { min: 0, max: Some(1) });
        }
    }
    rewritten
}
