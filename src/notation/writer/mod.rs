//! A grammar as text, in the native notation.

mod spelled;

use std::fmt;
use std::sync::LazyLock;

use regex_automata::meta::Regex;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::readers::cfg::SPLIT_COMMENT;
use super::syntax::{is_epsilon, is_prime};
use crate::grammar::{
    Associativity, Body, ChildMark, Grammar, Indentation, Kind, Marks, Op, Operator, Role, Rule,
    RuleData, Split, Sym, SymbolData, Syntax, WarningKind, is_identifier,
};
use crate::{Limit, Limits};
use spelled::{matches_empty, spelled, without_empty};

/// Writes the native notation, which reads back as the same grammar: `%start`, the declarations,
/// then the rules in their order, so that each keeps its [index](crate::grammar::Rule::index).
/// Neighbouring rules of one nonterminal share a line. Linear in the text, unless groups are
/// deeply nested.
///
/// NLTK reads it too, if the rules are plain and have no patterns or marks. So a name that NLTK cannot read
/// is changed, to one that is not taken. A terminal that quotes cannot hold becomes a pattern.
/// A [default split](Grammar::default_split) other than `Auto` is kept in a comment, such as
/// `# cyk --split exact`. A grammar for ANTLR or Lark is written as [`to_native`](Grammar::to_native)
/// gives it.
///
/// ```
/// # use cyk_forest::Grammar;
/// let grammar: Grammar = "E -> 'n' E' \n E' -> '+' E \n E' ->".parse()?;
/// assert_eq!(grammar.to_string(), "%start E\nE -> 'n' E_prime\nE_prime -> '+' E |\n");
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.lexicon().is_some() {
            let unlimited = Limits::default().with(Limit::Expansion, u64::MAX);
            return self.to_native(&unlimited).map_err(|_| fmt::Error)?.fmt(f);
        }
        for warning in self.warnings().iter().filter(|it| it.kind() == WarningKind::NotCarriedOver)
        {
            writeln!(f, "# {}", warning.message())?;
        }
        let writer = Writer::new(self);
        writeln!(f, "%start {}", writer.symbols[self.start])?;
        writer.declarations(f)?;
        let is_weighted = self.is_weighted();
        let mut written = FxHashSet::default();
        for neighbours in self.data().rules.chunk_by(|a, b| a.lhs == b.lhs) {
            write!(f, "{}", writer.symbols[neighbours[0].lhs])?;
            for (number, rule) in neighbours.iter().enumerate() {
                f.write_str(if number == 0 { " ->" } else { " |" })?;
                let mut bare = writer.body(rule, None);
                let mut body =
                    rule.marks.as_deref().map_or(bare.clone(), |it| writer.body(rule, Some(it)));
                // The reader would merge two rules with one text, and so renumber all later ones.
                // A repeat of nothing tells them apart, and matches no more.
                if !written.insert((rule.lhs, bare.clone())) {
                    for text in [&mut body, &mut bare] {
                        *text =
                            format!("{text} (){{{}}}", written.len() + 1).trim_start().to_owned();
                    }
                    written.insert((rule.lhs, bare));
                }
                writer.alternative(f, rule, &body, is_weighted)?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

/// If all literals are reserved, more than these are not listed.
const MOST_LISTED: usize = 200;
const OPTIONAL: Op = Op::Repeat { min: 0, max: Some(1) };

struct Writer<'g> {
    grammar: &'g Grammar,
    /// By symbol: its text.
    symbols: Vec<String>,
    /// By symbol: whether it is a pattern that the reader makes optional, as it is everywhere.
    implies_optional: Vec<bool>,
    markers: FxHashMap<&'g str, String>,
}

impl<'g> Writer<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        let data = grammar.data();
        let mut is_required = vec![false; grammar.symbol_count()];
        for ops in data.rules.iter().map(|rule| rule.body.ops()) {
            for (at, op) in ops.iter().enumerate() {
                if let Op::Symbol(symbol) = *op {
                    is_required[symbol] |= ops.get(at + 1) != Some(&OPTIONAL);
                }
            }
        }
        // After `'text'i`, the reader would take the `i` for a nonterminal of that name.
        let has_flags = data.symbols().iter().any(|symbol| symbol.kind == Kind::AnyCase);
        let bare =
            data.symbols().iter().filter(|it| matches!(it.kind, Kind::Nonterminal | Kind::Layout));
        let names = readable_names(bare.map(|symbol| &*symbol.name), has_flags.then_some("i"));
        let mut implies_optional = vec![false; grammar.symbol_count()];
        let text = |id| {
            let symbol = grammar.symbol_data(id);
            let quoted = grammar.symbol(id).to_string();
            match symbol.kind {
                Kind::Nonterminal | Kind::Layout => names[&*symbol.name].clone(),
                Kind::Literal | Kind::AnyCase if is_nfc(&quoted) => quoted,
                Kind::Pattern if matches_empty(&symbol.regex()) && is_required[id] => {
                    spelled(&without_empty(&symbol.regex()))
                }
                _ => {
                    implies_optional[id] = matches_empty(&symbol.regex());
                    spelled(&symbol.regex())
                }
            }
        };
        let symbols = grammar.syms().map(text).collect();
        let operators = data.levels.iter().flat_map(|level| &level.operators);
        let markers = readable_names(
            operators.filter_map(|operator| match operator {
                Operator::Marker(name) => Some(&**name),
                _ => None,
            }),
            None,
        );
        Writer { grammar, symbols, implies_optional, markers }
    }

    fn operator(&self, operator: &Operator) -> &str {
        match operator {
            Operator::Terminal(terminal) => &self.symbols[*terminal],
            Operator::Marker(name) => &self.markers[&**name],
            Operator::End => "%end",
            Operator::Nothing => "%none",
        }
    }

    fn declarations(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let data = self.grammar.data();
        if data.lexing.split != Split::Auto {
            writeln!(f, "{SPLIT_COMMENT}{}", data.lexing.split)?;
        }
        for regex in &data.lexing.ignored {
            writeln!(f, "%ignore {}", spelled(regex))?;
        }
        for regex in &data.lexing.spaces {
            writeln!(f, "%space {}", spelled(regex))?;
        }
        if let Some(indentation) = &data.lexing.indentation {
            self.indentation(f, indentation)?;
        }
        // A literal that quotes cannot hold is written as a pattern, which must be free to match.
        let reserved =
            Vec::from_iter(data.lexing.reserved().filter_map(|literal| literal.quoted()));
        let literals = data.symbols().iter().filter_map(SymbolData::quoted);
        if reserved.len() > MOST_LISTED && literals.eq(reserved.iter().cloned()) {
            writeln!(f, "%reserved")?;
        } else if !reserved.is_empty() {
            writeln!(f, "%reserved {}", reserved.join(" "))?;
        }
        for (directive, role) in [("%splice", Role::Spliced), ("%collapse", Role::Collapsed)] {
            let has_it =
                |rule: Rule<'_>| rule.data().marks.as_ref().is_some_and(|it| it.role == role);
            let marked =
                self.grammar.nonterminals().filter(|symbol| symbol.rules().take(1).any(has_it));
            let names = Vec::from_iter(marked.map(|symbol| self.symbols[symbol.id].as_str()));
            if !names.is_empty() {
                writeln!(f, "{directive} {}", names.join(" "))?;
            }
        }
        for level in data.levels.iter().filter(|level| !level.operators.is_empty()) {
            f.write_str(match level.associativity {
                Associativity::Left => "%left",
                Associativity::Right => "%right",
                Associativity::NonAssociative => "%nonassoc",
                Associativity::Unspecified => "%precedence",
            })?;
            level.operators.iter().try_for_each(|op| write!(f, " {}", self.operator(op)))?;
            writeln!(f)?;
        }
        Ok(())
    }

    fn indentation(&self, f: &mut fmt::Formatter<'_>, indentation: &Indentation) -> fmt::Result {
        let find = |name| self.grammar.data().find(name, |kind| *kind == Kind::Layout);
        let names = indentation.names().map(|name| find(name).map_or(name, |it| &self.symbols[it]));
        writeln!(f, "%indent {}", names.join(" "))?;
        let quoted = |text: &str| {
            SymbolData { name: text.into(), kind: Kind::Literal, place: None }.quoted()
        };
        let pairs = indentation.openers.iter().zip(&indentation.closers);
        let pairs = Vec::from_iter(
            pairs.filter_map(|(a, b)| Some(format!("{} {}", quoted(a)?, quoted(b)?))),
        );
        if pairs.is_empty() { Ok(()) } else { writeln!(f, "%brackets {}", pairs.join(" ")) }
    }

    /// A right-hand side, perhaps with the marks of its children.
    fn body(&self, rule: &RuleData, marks: Option<&Marks>) -> String {
        let Some(marks) = marks else {
            return self.written(rule, rule.body.ops(), |symbol| (String::new(), Some(symbol)));
        };
        let symbols = marks.symbols(rule.body.symbols());
        self.written(rule, marks.ops.to_vec(), |child| {
            let ChildMark { label, is_dropped, .. } = &marks.children[child];
            let label = label.as_ref().map(|label| format!("{label}:")).unwrap_or_default();
            (format!("{}{label}", if *is_dropped { "~" } else { "" }), symbols[child])
        })
    }

    /// `leaf` gives what is written before each leaf of `ops`, and its symbol unless it is a null.
    fn written(
        &self,
        rule: &RuleData,
        mut ops: Vec<Op>,
        leaf: impl Fn(Sym) -> (String, Option<Sym>),
    ) -> String {
        let mut is_implied = false;
        ops.retain(|op| {
            let implies = |at: Sym| leaf(at).1.is_some_and(|symbol| self.implies_optional[symbol]);
            !std::mem::replace(&mut is_implied, matches!(*op, Op::Symbol(at) if implies(at)))
        });
        let rule = RuleData { body: Body::from_ops(&ops), ..rule.clone() };
        rule.written(Syntax::NATIVE, |at| {
            let (mark, symbol) = leaf(at);
            mark + symbol.map_or("%null", |symbol| &self.symbols[symbol])
        })
    }

    fn alternative(
        &self,
        f: &mut fmt::Formatter<'_>,
        rule: &RuleData,
        body: &str,
        is_weighted: bool,
    ) -> fmt::Result {
        if !body.is_empty() {
            write!(f, " {body}")?;
        }
        if let Some(name) = rule.marks.as_ref().and_then(|marks| marks.name.as_ref()) {
            let quote = if name.contains('\'') { "\"" } else { "'" };
            let quote = if is_identifier(name) { "" } else { quote };
            write!(f, " %as {quote}{name}{quote}")?;
        }
        if let Some(operator) = &rule.precedence {
            write!(f, " %prec {}", self.operator(operator))?;
        }
        if is_weighted {
            // `Display` for a float is exact and has no exponent, which NLTK could not read.
            let weight = rule.weight.unwrap_or(1.0).abs();
            write!(f, " [{weight}{}]", if weight.fract() == 0.0 { ".0" } else { "" })?;
        }
        Ok(())
    }
}

/// For each of some different names, one that both readers take: itself, if they do.
fn readable_names<'n>(
    names: impl Iterator<Item = &'n str> + Clone,
    avoided: Option<&str>,
) -> FxHashMap<&'n str, String> {
    let mut taken: FxHashSet<String> = names.clone().map(str::to_owned).collect();
    let mut numbers: FxHashMap<String, usize> = FxHashMap::default();
    let readable = |name: &'n str| {
        if is_readable(name) && Some(name) != avoided {
            return (name, name.to_owned());
        }
        let base = respelled(name);
        let number = numbers.entry(base.clone()).or_default();
        let mut candidate = base.clone();
        while !taken.insert(candidate.clone()) {
            *number += 1;
            candidate = format!("{base}_{number}");
        }
        (name, candidate)
    };
    names.map(readable).collect()
}

pub(crate) fn is_readable(name: &str) -> bool {
    // NLTK would also take a slash at the start, but there it can begin a pattern.
    static NAME: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"^[\pL\pN_][\pL\pN_/^<>-]*$").expect("it is valid"));
    NAME.is_match(name) && !name.contains("->") && !is_epsilon(name) && is_nfc(name)
}

fn respelled(name: &str) -> String {
    let mut spelled = String::new();
    for c in name.nfc() {
        match c {
            _ if is_prime(c) => spelled.push_str("_prime"),
            _ if is_readable(&format!("_{c}")) && c != '>' => spelled.push(c),
            _ => spelled.push('_'),
        }
    }
    if is_readable(&spelled) { spelled } else { format!("_{spelled}") }
}
