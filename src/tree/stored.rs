//! A tree as bytes.

use super::matcher::{Matcher, Slot};
use super::{LocalWeights, NodeData, Tree};
use crate::grammar::stored::Used;
use crate::util::{Packer, Unpacker, narrow};
use crate::{Grammar, Limits, Tokens};

/// What stored bytes begin with. Another layout needs another name, and this one must stay readable.
const FORMAT: &str = "cyk tree 1";

impl Tree {
    /// The tree and its sentence as bytes, which a [parser](crate::Parser::tree_from_bytes) of the
    /// same grammar reads back, in any later release too. Linear in both, at any depth.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> 'a' S | 'b'".parse()?)?;
    /// let tree = parser.parse("a a b")?.tree()?;
    /// assert_eq!(parser.tree_from_bytes(&tree.to_bytes())?, tree);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_bytes(&self) -> Vec<u8> {
        // Only a shaped tree cannot work out its labels again.
        let labelled = if self.is_shaped { self.nodes.len() } else { 0 };
        let labels = Vec::from_iter((0..labelled).map(|index| self.slot_of(index)));
        let symbols = Used::from_iter(self.nodes.iter().map(|node| node.symbol));
        let mut rules = Used::from_iter(self.nodes.iter().filter_map(|node| node.rule));
        rules.extend(labels.iter().flatten().map(|slot| slot.rule));
        // The number 0 stands for no rule.
        let rule_number =
            |rule: Option<_>| rule.and_then(|it| rules.get_index_of(&it)).map_or(0, |at| at + 1);

        let mut packer = Packer::default();
        packer.text(FORMAT);
        self.tokens.pack(&mut packer, &self.grammar);
        packer.list(&symbols, |packer, &symbol| self.grammar.pack_symbol(packer, symbol));
        packer.list(&rules, |packer, &rule| self.grammar.pack_rule(packer, rule));
        packer.list(self.nodes.iter().enumerate(), |packer, (index, node)| {
            let symbol = symbols.get_index_of(&node.symbol).expect("it is listed");
            let length = (node.end - node.start) as usize;
            let descendants = node.after as usize - index - 1;
            packer.numbers([
                symbol,
                rule_number(node.rule),
                node.start as usize,
                length,
                descendants,
            ]);
        });
        packer.list(&labels, |packer, slot| {
            packer.numbers([
                rule_number(slot.map(|it| it.rule)),
                slot.map_or(0, |it| it.index as usize),
            ]);
        });
        packer.float(self.log_weight);
        packer.list(&self.local_weights.0, |packer, (&node, &weight)| {
            packer.number(node);
            packer.float(weight);
        });
        packer.finish()
    }

    pub(crate) fn from_bytes(bytes: &[u8], grammar: &Grammar, limits: &Limits) -> Option<Tree> {
        let mut unpacker = Unpacker::new(bytes)?;
        (unpacker.text()? == FORMAT).then_some(())?;
        let tokens = Tokens::unpack(&mut unpacker, grammar)?;
        let symbols = unpacker.list(|it| grammar.unpack_symbol(it))?;
        let mut rules = unpacker.list(|it| grammar.unpack_rule(it).map(Some))?;
        rules.insert(0, None);

        let count = unpacker.number().filter(|&count| count > 0)?;
        let node = |index: usize| {
            let symbol = unpacker.one_of(&symbols)?;
            let rule = unpacker.one_of(&rules)?;
            let start = unpacker.below(tokens.len() + 1)?;
            let end = start + unpacker.below(tokens.len() + 1 - start)?;
            let after = index + 1 + unpacker.below(count - index)?;
            Some(NodeData {
                symbol,
                rule,
                start: narrow(start),
                end: narrow(end),
                after: narrow(after),
            })
        };
        let nodes = (0..count).map(node).collect::<Option<Vec<_>>>()?;
        let labels = unpacker.list(|it| {
            let Some(rule) = it.one_of(&rules)? else { return it.number().map(|_| None) };
            let slots = grammar.rule_data(rule).marks.as_ref()?.children.len();
            Some(Some(Slot { rule, index: narrow(it.below(slots)?) }))
        })?;
        let log_weight = unpacker.float()?;
        let weights = unpacker.list(|it| Some((it.number()?, it.float()?)))?;
        let weights = LocalWeights(weights.into_iter().collect());

        let mut tree = Tree::new(nodes, log_weight, weights, grammar, &tokens, limits.clone());
        if !labels.is_empty() {
            (labels.len() == count).then_some(())?;
            tree.is_shaped = true;
            tree.labels = labels.into();
        }
        tree.is_sound().then_some(tree)
    }

    /// Whether each node lies within its parent, and has children that its rule's marks apply to.
    fn is_sound(&self) -> bool {
        let mut matcher = Matcher::new(&self.grammar);
        self.nodes[0].after as usize == self.nodes.len()
            && self.nodes().all(|node| {
                let children = node.children().map(|child| child.data());
                let marked =
                    node.rule().filter(|rule| !self.is_shaped && rule.data().marks.is_some());
                children.clone().all(|child| child.after <= node.data().after)
                    && marked.is_none_or(|rule| {
                        matcher.filling(rule.id, children.map(|it| it.symbol)).is_some()
                    })
            })
    }
}
