//! Reading treebanks, learning from them, and scoring against them.

use cyk_forest::grammar::GrammarErrorKind;
use cyk_forest::treebank::{Refinements, Treebank};
use cyk_forest::{Cancel, Error, Grammar, Limit, Limits, Parser};

use crate::assert_near;
use crate::support::{on_small_stack, parser, read};

fn learn(trees: &str, refinements: Refinements) -> Grammar {
    let treebank: Treebank = trees.parse().unwrap();
    // What is stored must read back whole.
    let grammar = read(&treebank.learn(refinements, &Limits::default()).unwrap().to_string());
    assert!(grammar.warnings().is_empty(), "{:?}", grammar.warnings());
    grammar
}

fn best(parser: &Parser, sentence: &str) -> String {
    parser.parse(sentence).unwrap().best().unwrap().next().unwrap().unwrap().shaped().to_string()
}

/// Made-up words that differ in their first letters.
fn stems(count: u8) -> impl Iterator<Item = String> {
    (0..count).map(|n| format!("w{}{}", char::from(b'a' + n / 13), char::from(b'a' + n % 13)))
}

#[test]
fn trees_are_read_as_people_have_them() {
    let plain = learn("(S (NP a) b)", Refinements::default()).to_string();
    for text in
        ["( (S\r\n  (NP a)\r\n  b) )", "\u{FEFF}*x* A header (1995)\n<S ID=1>\n((S(NP a)b))\n</S>"]
    {
        assert_eq!(learn(text, Refinements::default()).to_string(), plain);
    }
    let words = |text: &str| {
        Vec::from_iter(
            learn(text, Refinements::default()).terminals().map(|it| it.name().to_owned()),
        )
    };
    assert_eq!(words(r"(S \( 1\/2 \))"), ["(", r"1\/2", ")"]);
    assert_eq!(words(r"(S (SYM \))"), [r"\"]);
}

#[test]
fn roots_that_differ_keep_their_labels() {
    let parser =
        Parser::new(&learn("( (S a) ) ( (FRAG b) ) ( (S a) (X c) )", Refinements::default()))
            .unwrap();
    let trees = ["a", "b", "a c"].map(|sentence| best(&parser, sentence));
    assert_eq!(trees, ["(S a)", "(FRAG b)", "(ROOT (S a) (X c))"]);
}

#[test]
fn every_refinement_gives_back_the_tree_that_it_has_learned() {
    let given = "(S (NP-SBJ=1 (-NONE- *)) (VP (V a) (NP-TMP (D b) (J c) (J d) (N e)) (-LRB- f)))";
    let bare = "(S (VP (V a) (NP (D b) (J c) (J d) (N e)) (-LRB- f)))";
    let strip = Refinements::default().strip();
    for refinements in [
        strip,
        strip.parents(),
        strip.siblings(0),
        strip.siblings(2),
        strip.latent(),
        Refinements::tuned(),
    ] {
        let parser = Parser::new(&learn(&given.repeat(120), refinements)).unwrap();
        assert_eq!(best(&parser, "a b c d e f"), bare, "{refinements:?}");
    }
}

#[test]
fn markovising_lets_a_rule_grow() {
    let accepts = |refinements: Refinements| {
        let parser =
            Parser::new(&learn("(NP (D a) (J b) (J b) (J b) (N c))", refinements)).unwrap();
        parser.parse("a b b b b b c").is_ok()
    };
    assert!(!accepts(Refinements::default()) && accepts(Refinements::default().siblings(1)));
}

#[test]
fn twins_learn_a_difference_that_the_labels_hide() {
    let trees = "(S (N he) (V saw) (N her)) (S (N she) (V saw) (N him))".repeat(100);
    let parser = Parser::new(&learn(&trees, Refinements::default().latent())).unwrap();
    let [right, wrong] = ["he saw him", "him saw he"]
        .map(|it| parser.parse(it).map_or(0.0, |it| it.log_total().unwrap().exp()));
    assert!(right > 0.2 && wrong < 0.01, "{right} {wrong}");
}

#[test]
fn an_unknown_word_is_in_exactly_one_class_by_its_shape_and_ending() {
    let tagged = |stem: String| {
        format!("(S (NNS {stem}s)) (S (NN {stem}ss)) (S (VBG {stem}ing)) (S (NNP X{stem}))")
    };
    let trees = String::from_iter(stems(30).map(tagged)) + "(S (CD 12))";
    let parser = Parser::new(&learn(&trees, Refinements::default().rare(1))).unwrap();
    let expected =
        [("bananas", "NNS"), ("fuss", "NN"), ("élanning", "VBG"), ("Zürich", "NNP"), ("3rd", "CD")];
    for (word, tag) in expected {
        assert_eq!(best(&parser, word), format!("(S ({tag} {word}))"));
    }
    for word in ["s", "ss", "as", "ing", "X", "/", "-x", "中文", "waas"] {
        let forest = parser.parse(word).unwrap();
        assert_eq!(
            forest.nodes().unwrap().filter(|it| it.symbol().is_terminal()).count(),
            1,
            "{word}"
        );
    }
}

#[test]
fn a_smoothed_grammar_has_a_tree_for_any_row_of_words() {
    let parser = Parser::new(&learn("(S (D the) (N dog))", Refinements::tuned())).unwrap();
    assert!(best(&parser, "dog dog the").starts_with("(S (N dog) (N dog)"));
    assert!(parser.surprisal("dog wug").unwrap().end_bits().is_finite());
}

#[test]
fn a_word_that_may_be_any_terminal_is_taken_for_a_rare_one() {
    let trees = String::from_iter(
        stems(60).map(|stem| format!("(S (N {stem})) (S (Stop .)) (S (Stop .))")),
    );
    let parser =
        Parser::builder(&learn(&trees, Refinements::default())).unknown_as_any().build().unwrap();
    assert_eq!(best(&parser, "bananas"), "(S (N bananas))");
    assert_eq!(parser.parse("bananas").unwrap().count().unwrap(), 61u32);
}

#[test]
fn brackets_are_counted_as_evalb_does() {
    let parser = parser(
        "TOP -> S\nS -> NP VP\nNP -> N\nVP -> V ADVP Stop\nADVP -> R\nN -> 'we'\nV -> 'gave'\nR -> 'up'\nStop -> '.'",
    );
    let gold = "(TOP (S (NP-SBJ (NP (N we))) (VP (V gave) (NP (-NONE- *)) (PRT (X up))) (. .)))";
    let evaluation = parser.evaluate(&gold.parse().unwrap()).unwrap();
    // Only the second `NP` over `we` is missing.
    assert_near(
        [evaluation.precision(), evaluation.recall(), evaluation.f1()],
        &[1.0, 0.8, 8.0 / 9.0],
        1e-12,
    );
}

#[test]
fn a_very_deep_tree_takes_no_stack() {
    on_small_stack(|| {
        let tree = "(S a ".repeat(20_000) + "b" + &")".repeat(20_000);
        let treebank: Treebank = tree.parse().unwrap();
        let grammar = treebank.learn(Refinements::default().strip(), &Limits::default()).unwrap();
        assert_eq!(Parser::new(&grammar).unwrap().evaluate(&treebank).unwrap().f1(), 1.0);
    });
}

#[test]
fn all_trees_together_keep_to_the_memory_limit_and_reading_can_be_cancelled() {
    let (mut treebank, text) = (Treebank::default(), "(S (NP we) (VP run))".repeat(30));
    let tight = Limits::default().with(Limit::Memory, 10_000);
    let error = (0..10).find_map(|_| treebank.add(&text, &tight).err()).unwrap();
    assert!(matches!(error.kind(), GrammarErrorKind::Limit(_)));
    assert!(!treebank.is_empty() && treebank.len() % 30 == 0);
    let cancel = Cancel::new();
    cancel.cancel();
    let error = treebank.add(&text, &Limits::default().with_cancel(&cancel)).unwrap_err();
    assert_eq!(error.kind(), GrammarErrorKind::Cancelled);
}

#[test]
fn an_evaluation_tells_which_sentences_are_past_a_limit() {
    let gold: Treebank = "(S a) (S b) (S a (S a (S a)))".parse().unwrap();
    let parser = Parser::new(&"S -> 'a' S | 'a'".parse().unwrap()).unwrap();
    let tight = parser.with_limits(Limits::default().with(Limit::TreeNodes, 4));
    let evaluation = tight.evaluate(&gold).unwrap();
    assert_eq!(evaluation.parsed(), 1);
    assert!(matches!(Vec::from_iter(evaluation.failures())[..], [(2, Error::Limit(_))]));
}
