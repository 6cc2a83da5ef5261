//! The laws of the normal forms, the closure operations and the writer.

use std::collections::{BTreeMap, HashSet};

use cyk_forest::grammar::Split;
use cyk_forest::grammar::{Associativity, Expr, Form, GrammarErrorKind, Rule, Symbol, WarningKind};
use cyk_forest::notation::Reader;
use cyk_forest::{Cancel, Grammar, Limit, Limits, Parser};
use proptest::prelude::*;

use crate::model::{Model, Words, any_models, chain, joined, plain_models};
use crate::support::{on_small_stack, read, seeded};

const LONGEST: usize = 4;

fn convert(grammar: &Grammar, form: Form) -> Grammar {
    grammar.convert(form, &Limits::default()).unwrap()
}

fn converted(text: &str, form: Form) -> String {
    convert(&read(text), form).to_string()
}

fn language(grammar: &Grammar) -> Words {
    Model::of(&convert(grammar, Form::Plain)).language(LONGEST)
}

fn sorted_rules(grammar: &Grammar) -> Vec<(String, u64)> {
    let mut rules: Vec<_> =
        grammar.rules().map(|r| (r.to_string(), r.weight().to_bits())).collect();
    rules.sort();
    rules
}

fn reaches(from: Symbol<'_>, to: Symbol<'_>) -> bool {
    let mut found: Vec<_> = from.rules().flat_map(Rule::rhs).collect();
    for at in 0.. {
        let Some(&symbol) = found.get(at) else { break };
        let new: Vec<_> =
            symbol.rules().flat_map(Rule::rhs).filter(|s| !found.contains(s)).collect();
        found.extend(new);
    }
    found.contains(&to)
}

/// Whether a rule can begin with its own nonterminal, perhaps after symbols that derive nothing.
fn is_left_recursive(grammar: &Grammar, rule: Rule<'_>) -> bool {
    let mut nullable = HashSet::new();
    while let Some(new) = grammar.rules().find(|rule| {
        !nullable.contains(&rule.lhs()) && rule.rhs().all(|symbol| nullable.contains(&symbol))
    }) {
        nullable.insert(new.lhs());
    }
    let (mut corners, mut todo) = (HashSet::new(), vec![rule]);
    while let Some(next) = todo.pop() {
        let vanishing = next.rhs().take_while(|symbol| nullable.contains(symbol)).count();
        let new = next.rhs().take(vanishing + 1).filter(|&symbol| corners.insert(symbol));
        todo.extend(new.flat_map(Symbol::rules));
    }
    corners.contains(&rule.lhs())
}

fn is_in_form(grammar: &Grammar, rule: Rule<'_>, form: Form) -> bool {
    let (lhs, length) = (rule.lhs(), rule.rhs().count());
    let terminals = rule.rhs().filter(|symbol| symbol.is_terminal()).count();
    let is_used = || grammar.rules().flat_map(Rule::rhs).any(|symbol| symbol == lhs);
    let is_start = lhs == grammar.start();
    rule.is_plain()
        && match form {
            Form::Plain => true,
            Form::Cnf | Form::NoEmpty | Form::Greibach if length == 0 => is_start && !is_used(),
            Form::Cnf => matches!((length, terminals), (1, 1) | (2, 0)),
            Form::NoEmpty => true,
            Form::NoUnit => (length, terminals) != (1, 0),
            Form::Binary => length <= 2,
            Form::Separated => terminals == 0 || length == 1,
            Form::Reduced => {
                let analysis = grammar.analyze(&Limits::default()).unwrap();
                analysis.useless().is_empty()
                    || rule.to_string() == "S -> S S" && analysis.is_empty()
            }
            Form::Inlined => lhs.rules().len() > 1 || !is_used() || is_start || reaches(lhs, lhs),
            Form::Greibach => terminals == 1 && rule.rhs().take(1).all(Symbol::is_terminal),
            Form::NoLeftRecursion => !is_left_recursive(grammar, rule),
            Form::LeftFactored => {
                lhs.rules().all(|other| other == rule || other.rhs().next() != rule.rhs().next())
            }
            _ => unreachable!("{form} has no law yet"),
        }
}

/// The total weight of each sentence of up to three letters, by summing ever deeper trees.
fn totals(grammar: &Grammar) -> BTreeMap<String, f64> {
    type Series = BTreeMap<String, f64>;
    let mut series: BTreeMap<String, Series> = BTreeMap::new();
    for terminal in grammar.terminals() {
        series.insert(terminal.to_string(), [(terminal.name().to_owned(), 1.0)].into());
    }
    loop {
        let mut is_settled = true;
        for lhs in grammar.nonterminals() {
            let mut sum = Series::new();
            for rule in lhs.rules() {
                let mut product = vec![(String::new(), rule.weight())];
                for symbol in rule.rhs() {
                    let factors = series.get(&symbol.to_string()).into_iter().flatten();
                    let pairs = factors.flat_map(|a| product.iter().map(move |b| (b, a)));
                    let short = pairs.filter(|(a, b)| a.0.len() + b.0.len() <= 3);
                    product = short.map(|(a, b)| (a.0.clone() + b.0, a.1 * b.1)).collect();
                }
                product.into_iter().for_each(|(word, w)| *sum.entry(word).or_default() += w);
            }
            let old = series.insert(lhs.to_string(), sum.clone()).unwrap_or_default();
            is_settled &=
                sum.iter().all(|(word, w)| old.get(word).is_some_and(|o| is_near(*o, *w, 1e-12)));
        }
        if is_settled {
            return series.remove(grammar.start().name()).unwrap();
        }
    }
}

fn is_near(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * a.max(b)
}

fn assert_same_totals(before: &Grammar, after: &Grammar) {
    let (wanted, got) = (totals(before), totals(after));
    let agree = wanted.values().zip(got.values()).all(|(&a, &b)| is_near(a, b, 1e-9));
    assert!(wanted.keys().eq(got.keys()) && agree, "{before}{wanted:?}\n{after}{got:?}");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_transform_keeps_the_language_and_reaches_its_form(model in any_models()) {
        let (grammar, wanted) = (model.grammar(), model.language(LONGEST));
        let is_empty = grammar.analyze(&Limits::default()).unwrap().is_empty();
        for &form in Form::ALL {
            let result = convert(&grammar, form);
            prop_assert_eq!(&Model::of(&result).language(LONGEST), &wanted, "{}\n{}", form, result);
            prop_assert!(result.rules().all(|r| is_in_form(&result, r, form)), "{form}\n{result}");
            prop_assert!(!result.is_weighted());
            let warnings: Vec<_> = result.warnings().iter().map(|warning| warning.kind()).collect();
            prop_assert_eq!(warnings, Vec::from_iter(is_empty.then_some(WarningKind::EmptyLanguage)));
            let mut again = sorted_rules(&read(&result.to_string()));
            again.iter_mut().for_each(|(rule, _)| *rule = rule.replace("_prime", "'"));
            again.sort();
            prop_assert_eq!(again, sorted_rules(&result));
        }
    }

    #[test]
    fn no_transform_is_told_apart_from_its_grammar_at_any_length(model in any_models()) {
        let grammar = model.grammar();
        let original = Parser::new(&grammar).unwrap();
        for &form in Form::ALL {
            let result = convert(&grammar, form);
            // Comparing takes too long on what substitution makes of a tangled grammar.
            if matches!(form, Form::Greibach | Form::NoLeftRecursion) && result.rules().len() > 8 {
                continue;
            }
            let result = Parser::new(&result).unwrap();
            let comparison = original.compare(&result).max_length(2 * LONGEST).run().unwrap();
            prop_assert!(!comparison.differs(), "{form}\n{comparison:?}");
            let keeps_the_rules = matches!(form, Form::Reduced | Form::Separated);
            prop_assert!(comparison.is_proved() || !keeps_the_rules, "{form}");
        }
    }

    #[test]
    fn expanding_keeps_the_number_of_trees(model in any_models()) {
        let grammar = model.grammar();
        let parsers = [&grammar, &convert(&grammar, Form::Plain)].map(|g| Parser::new(g).unwrap());
        for word in model.language(LONGEST) {
            let [before, after] = parsers.each_ref().map(|p| p.parse(&word).unwrap().count().unwrap());
            prop_assert_eq!(before, after, "{}", word);
        }
    }

    #[test]
    fn each_step_reaches_its_form_and_the_last_is_the_result(model in any_models()) {
        let grammar = model.grammar();
        for goal in [Form::Cnf, Form::Greibach, Form::NoLeftRecursion] {
            let steps = grammar.convert_in_steps(goal, &Limits::default()).unwrap();
            for (form, step) in &steps {
                prop_assert!(step.rules().all(|rule| is_in_form(step, rule, *form)), "{form}\n{step}");
            }
            prop_assert_eq!(steps.last().unwrap().1.to_string(), convert(&grammar, goal).to_string());
        }
    }

    #[test]
    fn what_is_in_a_form_already_is_left_alone(model in plain_models()) {
        let grammar = model.grammar();
        for form in [Form::NoLeftRecursion, Form::LeftFactored] {
            if grammar.rules().all(|rule| is_in_form(&grammar, rule, form)) {
                prop_assert_eq!(sorted_rules(&convert(&grammar, form)), sorted_rules(&grammar));
            }
        }
        let analysis = grammar.analyze(&Limits::default()).unwrap();
        let recursive = grammar.rules().filter(|&rule| is_left_recursive(&grammar, rule));
        let wanted: HashSet<_> = recursive.map(Rule::lhs).collect();
        prop_assert_eq!(HashSet::from_iter(analysis.left_recursive().iter().copied()), wanted);
    }

    #[test]
    fn each_transform_keeps_the_total_weights(model in plain_models()) {
        // Light enough that every sum converges.
        let grammar = read(&model.text(|at| format!("[0.0{}]", 9 - at / 2)));
        for &form in Form::ALL {
            assert_same_totals(&grammar, &convert(&grammar, form));
        }
    }

    #[test]
    fn the_left_corner_transform_keeps_the_weights_of_any_grammar(model in plain_models()) {
        // The knot is in no short sentence, but it puts the whole grammar past the textbook's budget.
        let rules = model.text(|at| format!("[0.0{}]", 9 - at / 2));
        let knot = knot(7).to_string().replace("%start A0", "S -> 'c' 'c' 'c' 'c' A0 [0.5]");
        let grammar = read(&(rules + &knot));
        for form in [Form::NoLeftRecursion, Form::Greibach] {
            let result = convert(&grammar, form);
            prop_assert!(result.nonterminals().any(|symbol| symbol.name().contains('/')));
            let mut own = result.rules().filter(|rule| !rule.lhs().name().starts_with('A'));
            prop_assert!(own.all(|rule| is_in_form(&result, rule, form)), "{form}\n{result}");
            assert_same_totals(&grammar, &result);
        }
    }

    #[test]
    fn writing_then_reading_gives_the_same_grammar(
        model in any_models(),
        weight in prop::option::of(prop::num::f64::POSITIVE | prop::num::f64::SUBNORMAL),
    ) {
        let written = |at| weight.filter(|_| at == 0).map(|w| format!("[{w:e}]"));
        let grammar = read(&model.text(|at| written(at).unwrap_or_default()));
        let again = read(&grammar.to_string());
        prop_assert_eq!(language(&again), model.language(LONGEST));
        prop_assert_eq!(again.is_weighted(), weight.is_some());
        if again.rules().len() == grammar.rules().len() {
            let weights = |g: &Grammar| g.start().rules().map(Rule::weight).collect::<Vec<_>>();
            prop_assert_eq!(weights(&again), weights(&grammar));
        }
        let twice = read(&again.to_string());
        prop_assert_eq!(sorted_rules(&twice), sorted_rules(&again));
    }

    #[test]
    fn closure_operations_are_those_on_the_languages(one in any_models(), other in any_models()) {
        let (a, b, limits) = (one.grammar(), other.grammar(), Limits::default());
        let (left, right) = (one.language(LONGEST), other.language(LONGEST));
        prop_assert_eq!(language(&a.union(&b, &limits).unwrap()), &left | &right);
        let both = a.concatenation(&b, &limits).unwrap();
        prop_assert_eq!(language(&both), joined(&left, &right, LONGEST));
        let empty_word = Words::from([String::new()]);
        let star = (0..LONGEST).fold(empty_word, |words, _| &words | &joined(&words, &left, LONGEST));
        prop_assert_eq!(language(&a.star(&limits).unwrap()), star);
        let reversed: Words = left.iter().map(|word| word.chars().rev().collect()).collect();
        prop_assert_eq!(language(&a.reversal(&limits).unwrap()), reversed);
    }
}

#[test]
fn probabilities_stay_probabilities() {
    let grammar = read(
        "S -> A S 'b' [0.3] | A [0.5] | [0.2]
         A -> A A [0.2] | S [0.1] | 'a' [0.4] | N [0.3]
         N -> [1.0]",
    );
    for &form in Form::ALL {
        let result = convert(&grammar, form);
        assert_same_totals(&grammar, &result);
        assert!(result.analyze(&Limits::default()).unwrap().unnormalized().is_empty(), "{result}");
        assert!(result.rules().all(|rule| rule.weight() <= 1.0), "{result}");
    }
}

#[test]
fn weights_that_cannot_be_kept_are_an_error() {
    for (text, form, cause) in [
        ("S -> A [1.0] | 'a' [0.5]\nA -> S [1.0]", Form::NoUnit, "diverges"),
        ("S -> S S [0.6] | [0.6] | 'a' [0.1]", Form::NoEmpty, "diverges"),
        ("S -> S S [0.5] | [0.5] | 'a' [0.1]", Form::Cnf, "diverges"),
        ("S -> A A [1.0]\nA -> 'a' [1e-200]", Form::Inlined, "too small"),
    ] {
        let error = read(text).convert(form, &Limits::default()).unwrap_err();
        assert_eq!(error.kind(), GrammarErrorKind::Weight);
        assert!(error.message().contains(cause), "{error}");
    }
    let useless_cycle = "S -> 'a' [0.5] | A [0.5]\nA -> A [2.0]";
    assert_eq!(converted(useless_cycle, Form::NoUnit), "%start S\nS -> 'a' [0.5]\n");
}

#[test]
fn expanding_operators_adds_no_ambiguity() {
    let plain = convert(&read("S -> 'a'* 'a'* [0.5] | 'a' 'b'? 'b'? [0.25]"), Form::Plain);
    let wanted = [("", 0.5), ("a", 0.75), ("aa", 0.5), ("aaa", 0.5), ("ab", 0.25), ("abb", 0.25)];
    assert_eq!(totals(&plain), wanted.map(|(word, weight)| (word.to_owned(), weight)).into());
}

#[test]
fn precedence_is_kept_as_rules() {
    let grammar = read("%nonassoc 'b'\nS -> S 'b' S | 'a'");
    let wanted = Words::from(["a".to_owned(), "aba".to_owned()]);
    for &form in Form::ALL {
        assert_eq!(Model::of(&convert(&grammar, form)).language(7), wanted);
    }
    let reversal = grammar.reversal(&Limits::default()).unwrap();
    assert_eq!(Model::of(&reversal).language(7), wanted);
}

#[test]
fn many_nullable_symbols_stay_polynomial() {
    let names: Vec<String> = (0..40).map(|at| format!("N{at}")).collect();
    let rules: String = names.iter().map(|name| format!("{name} -> '{name}' |\n")).collect();
    let grammar = read(&format!("S -> {}\n{rules}", names.join(" ")));
    assert!(convert(&grammar, Form::NoEmpty).rules().len() < 200);
    assert!(convert(&grammar, Form::Cnf).rules().len() < 2_000);
}

#[test]
fn an_exponential_result_is_a_limit_error() {
    let doubling = |last| chain(80, |next| format!("{next} {next}"), last);
    let error = doubling("'a'").convert(Form::Inlined, &Limits::default()).unwrap_err();
    assert!(matches!(error.kind(), GrammarErrorKind::Limit(e) if e.limit() == Limit::Expansion));
    assert_eq!(convert(&doubling(""), Form::Inlined).to_string(), "%start A0\nA0 ->\n");
}

#[test]
fn the_answers_are_those_of_the_textbook() {
    let sums = "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | 'id'";
    assert_eq!(
        converted(sums, Form::NoLeftRecursion),
        "%start E\nE -> T E_prime\nE_prime -> '+' T E_prime |\nT -> F T_prime\n\
         T_prime -> '*' F T_prime |\nF -> '(' E ')' | 'id'\n"
    );
    assert_eq!(
        converted("S -> A 'a' | 'b'\nA -> A 'c' | S 'd' |", Form::NoLeftRecursion),
        "%start S\nS -> A 'a' | 'b'\nA -> 'b' 'd' A_prime | A_prime\n\
         A_prime -> 'c' A_prime | 'a' 'd' A_prime |\n"
    );
    let factored =
        convert(&read("S -> 'a' 'b' 'c' | 'a' 'b' | 'a' S'\nS' -> 'd'"), Form::LeftFactored);
    let rules = Vec::from_iter(factored.rules().map(|rule| rule.to_string())).join("; ");
    assert_eq!(rules, "S -> 'a' S''; S'' -> 'b' S'''; S'' -> S'; S''' -> 'c'; S''' ->; S' -> 'd'");
}

/// Each nonterminal can begin with each, which makes the textbook's method exponential.
fn knot(size: usize) -> Grammar {
    let share = 0.5 / size as f64;
    let rules = (0..size).map(|from| {
        let body = |to: usize| format!("A{to} '{}' [{share}]", ["a", "b"][from * to % 2]);
        format!("A{from} -> {} | 'b' [0.5]\n", Vec::from_iter((0..size).map(body)).join(" | "))
    });
    read(&String::from_iter(rules))
}

#[test]
fn a_knot_of_left_recursion_stays_polynomial_and_keeps_its_probabilities() {
    let grammar = knot(12);
    for form in [Form::NoLeftRecursion, Form::Greibach] {
        let result = convert(&grammar, form);
        assert!(result.nonterminal("A0/A1").is_some() && result.rules().len() < 400, "{result}");
        assert!(result.rules().all(|rule| is_in_form(&result, rule, form)), "{result}");
        assert_same_totals(&grammar, &read(&result.to_string()));
        assert!(result.analyze(&Limits::default()).unwrap().unnormalized().is_empty(), "{result}");
    }
}

#[test]
fn the_forms_of_the_left_edge_keep_to_their_limits() {
    let (grammar, cancel) = (knot(12), Cancel::new());
    cancel.cancel();
    for form in [Form::NoLeftRecursion, Form::Greibach, Form::LeftFactored] {
        let error = grammar.convert(form, &Limits::default().with_cancel(&cancel)).unwrap_err();
        assert_eq!(error.kind(), GrammarErrorKind::Cancelled);
    }
    let wide = read(&format!(
        "S -> A A\nA -> {}",
        Vec::from_iter((0..40).map(|at| format!("A A '{at}' | '{at}'"))).join(" | ")
    ));
    let error = wide.convert(Form::Greibach, &Limits::default().with(Limit::Expansion, 2_000));
    assert!(matches!(error.unwrap_err().kind(), GrammarErrorKind::Limit(_)));
}

#[test]
fn long_chains_need_no_stack_and_stay_linear() {
    on_small_stack(|| {
        const LENGTH: usize = 20_000;
        let cycle = chain(LENGTH, |next| format!("{next} [1.0]"), "'a' [0.25] | [0.25] | A0 [0.5]");
        assert_eq!(
            convert(&cycle, Form::Cnf).to_string(),
            "%start A00\nA00 -> 'a' [0.5] | [0.5]\n"
        );
        let words = chain(LENGTH, |next| format!("{next} | '{next}'"), "'a'");
        assert_eq!(convert(&words, Form::Cnf).rules().len(), LENGTH + 1);
        let nested = convert(&chain(LENGTH, |next| format!("{next} 'b'"), "'a'"), Form::Inlined);
        assert_eq!(nested.rules().map(|rule| rule.rhs().count()).collect::<Vec<_>>(), [LENGTH + 1]);
        let ring = chain(LENGTH, |next| format!("{next} 'b'"), "A0 'b' | 'a'");
        for form in [Form::NoLeftRecursion, Form::Greibach, Form::LeftFactored] {
            assert!(convert(&ring, form).rules().len() < LENGTH + 10);
        }
    });
}

#[test]
fn the_way_to_split_text_is_carried_over() {
    let grammar = Reader::new().split(Split::Exact).read("%ignore /#.*/\nS -> 'a'").unwrap();
    assert_eq!(
        convert(&grammar, Form::Cnf).to_string(),
        "%start S\n# cyk --split exact\n%ignore /#.*/\nS -> 'a'\n"
    );
    let written = grammar.to_string();
    assert_eq!(written.parse::<Grammar>().unwrap().default_split(), Split::Exact);
    let overruled = Reader::new().split(Split::Words).read(&written).unwrap();
    assert_eq!(overruled.default_split(), Split::Words);
}

#[test]
fn everything_in_the_notation_is_written_back() {
    let text = r#"%start E
%ignore /\/\/.*/
%left '+' /[*\/]/
%nonassoc "'"
%right NEG
%precedence LOW
L -> E (',' E)* [0.000000000001] | [1.0]
E -> E '+' E [0.1] | '-' E %prec NEG [2.0] | /[0-9]*/ ('a' | 'b' L?){2,5} [0.0]
"#;
    assert_eq!(read(text).to_string(), text);
}

#[test]
fn names_and_terminals_that_cannot_be_read_are_respelled() {
    let mut builder = Grammar::builder();
    let names = ["E'", "E_prime", "a b", "a_b", "a$b", "/x/", "x->y", "ε", "", "NP^<S>/V-1", "é"];
    builder.rule("S", names.map(Expr::nonterminal));
    builder.rule("S", ["\n", "'\"", "e\u{301}"].map(Expr::terminal));
    builder.rule("S", [Expr::pattern(" a ")]).precedence("+");
    builder.precedence(Associativity::Left, ["+"]);
    let text = builder.build().unwrap().to_string();
    assert_eq!(
        text,
        "%start S\n%left _\nS -> E_prime_1 E_prime a_b_1 a_b a_b_2 _/x/ x-_y _ε _ NP^<S>/V-1 é \
         | /\\n/ /'\"/ /e\\x{301}/ | /(?:) a / %prec _\n"
    );
    assert_eq!(read(&text).to_string(), text);
}

#[test]
fn a_pattern_that_matches_the_empty_text_is_not_made_optional_twice() {
    assert_eq!(converted("S -> /a*/ 'c'", Form::Plain), "%start S\nS -> /a+/ 'c' | 'c'\n");
    let cnf = read(&converted("S -> /a?b*/ 'c'", Form::Cnf));
    assert!(cnf.analyze(&Limits::default()).unwrap().is_cnf(), "{cnf}");
}

#[test]
fn a_cycle_just_short_of_one_converges_as_it_does_in_a_parse() {
    let grammar = read("S -> T [0.999999999] | 'x' [0.000000001]\nT -> S [1]");
    let normal = grammar.convert(Form::Cnf, &Limits::default()).unwrap();
    assert!((normal.rules().next().unwrap().weight() - 1.0).abs() < 1e-6);
}
