//! Names and marks.

use cyk_forest::grammar::Expr;
use cyk_forest::{Grammar, Parser, Tree};

use crate::support::{on_small_stack, parser, read};

fn shaped(grammar: &str, text: &str) -> Tree {
    let tree = parser(grammar).parse(text).unwrap().tree().unwrap().shaped();
    let again = parser(&read(grammar).to_string()).parse(text).unwrap().tree().unwrap().shaped();
    assert_eq!(labelled(&tree), labelled(&again), "{}", read(grammar));
    tree
}

/// The brackets, and then each label with its node's text.
fn labelled(tree: &Tree) -> String {
    let labels =
        tree.nodes().filter_map(|node| Some(format!(" {}={}", node.label()?, node.text())));
    labels.fold(tree.to_string(), |all, label| all + &label)
}

#[test]
fn marks_combine_as_the_manual_says() {
    let cases = [
        ("%drop 'a' C\nS -> 'a' x:'a' C ~('b' 'b')\nC -> 'c'", "a a c b b", "(S a) x=a"),
        ("%splice L\nS -> x:L\nL -> L 'a' | y:'b'", "b a a", "(S b a a) y=b x=a x=a"),
        ("%splice S\nS -> S 'a' |", "a a", "(S a a)"),
        ("%splice L\nS -> L\nL -> L 'a' | 'b' %as B", "b a", "(S (B b) a)"),
        ("%collapse S A\nS -> A\nA -> 'a'", "a", "a"),
        ("%collapse A\nS -> A x:A\nA -> y:'a'", "a a", "(S a a) x=a"),
        (
            "%collapse A\nS -> A A A\nA -> 'a' 'a' | 'b' %as B | ~'c'",
            "a a b c",
            "(S (A a a) (B b) (A))",
        ),
        ("%collapse A\n%splice L\nS -> x:A\nA -> L L\nL -> y:'a' | ~'b'", "a b", "(S a) x=a"),
        ("%collapse A\nS -> A\nA -> 'a' ('b' 'b' | %null %null)", "a", "(S (A a () ()))"),
        ("S -> x:('a' y:'b')* z:'a'*", "a b a", "(S a b a) x=a y=b z=a"),
        ("%drop /,*/ 'and'i\nS -> x:/[0-9]*/ /,*/ 'and'i", "12 ,, AND", "(S 12) x=12"),
        ("S -> x:'a' %action y:'b' %end", "a b", "(S a b) x=a y=b"),
        ("%left '+'\nE -> l:E ~'+' r:E %as Add | 'n'", "n+n", "(Add (E n) (E n)) l=n r=n"),
        ("S -> n:/[0-9]/", "7", "(S 7) n=7"),
    ];
    for (grammar, text, wanted) in cases {
        assert_eq!(labelled(&shaped(grammar, text)), wanted, "{grammar}");
    }
}

#[test]
fn marks_change_neither_the_trees_nor_their_order() {
    let trees = |grammar: &str| {
        let forest = parser(grammar).parse("a b a").unwrap();
        Vec::from_iter(forest.trees().map(|tree| tree.unwrap().to_string()))
    };
    let marked =
        "%drop 'b' B\n%splice A\nS -> x:A* y:A* | B %as X\nB -> A A\nA -> 'a' | 'b' | A A %null";
    assert_eq!(trees(marked), trees("S -> A* A* | B\nB -> A A\nA -> 'a' | 'b' | A A"));
}

#[test]
fn marks_outlast_other_settings() {
    let grammar = read("S -> ~'go' where:P %as Go\nP -> 'home'").ignoring_case();
    let parser = Parser::builder(&grammar).sentential(true).build().unwrap();
    assert_eq!(labelled(&parser.parse("GO P").unwrap().tree().unwrap().shaped()), "(Go P) where=P");
}

#[test]
fn a_bad_mark_is_an_error_with_its_place() {
    let cases = [
        ("S -> 'a' ~", "1:10: there is nothing after this mark"),
        ("S -> 'a' x:*", "1:12: there is nothing before this `*`"),
        ("S -> 'a' x: 'b'", "1:11: expected"),
        ("S -> 'a' %as", "1:13: expected a name"),
        ("S -> ('a' %as A)", "1:11: expected"),
        ("%drop ';'\nS -> 'a'", "1:7: no rule has `';'`"),
        ("%splice T\nS -> 'a'", "1:9: `T` is marked, but has no rules"),
        ("%splice S\n%collapse S\nS -> 'a'", "2:11: `S` is both spliced and collapsed"),
    ];
    for (text, beginning) in cases {
        let error = text.parse::<Grammar>().unwrap_err().to_string();
        assert!(error.starts_with(beginning), "{text}: {error}");
    }
    let mut builder = Grammar::builder();
    builder.rule("S", [Expr::terminal("a").labelled("two words")]);
    assert!(builder.build().is_err());
}

#[test]
fn a_node_is_found_by_its_offset_and_knows_its_parent() {
    let plain = parser("S -> E ~'(' x:W E ~')' (W | %null)\nW -> /[a-zé]+/ E\nE ->")
        .parse(" (  é ) ")
        .unwrap()
        .tree()
        .unwrap();
    for tree in [plain.shaped(), plain] {
        for offset in 0..12 {
            let wanted = tree.nodes().rfind(|node| node.byte_range().contains(&offset));
            assert_eq!(tree.root().node_at(offset), wanted, "{offset} in {tree}");
        }
        assert!(tree.nodes().all(|node| node.children().all(|child| child.parent() == Some(node))));
        assert_eq!((tree.root().parent(), tree.root().child("x").unwrap().text()), (None, "é"));
        assert_ne!(tree.root(), tree.clone().root());
    }
}

#[test]
fn a_deep_tree_is_shaped_without_a_stack() {
    on_small_stack(|| {
        let tree =
            shaped("%splice L\nS -> item:L\nL -> L ~',' 'a' | 'a'", &["a"; 50_000].join(","));
        assert_eq!(tree.root().children_labelled("item").count(), 50_000);
    });
}

#[test]
fn a_rule_s_name_is_refused_for_what_is_really_wrong_with_it() {
    let named = |name: &str| {
        let mut builder = Grammar::builder();
        builder.rule("S", [Expr::terminal("a")]).name(name);
        builder.build()
    };
    assert!(named("PRP$").is_ok());
    assert!(named("two words").unwrap_err().message().contains("no white space"));
}
