//! From a treebank to surprisals: `learn`, `--gold`, `surprisal`, `train` and `--weighted`.

use serde_json::json;

use crate::WEIGHTED;
use crate::run::{command, cyk, feed, json};

const COIN: &str = "S -> 'a' S [0.5] | '\"' [0.25] | 'b' [0.25]";
const FARM: &str = "examples/texts/farm.mrg";

#[test]
fn surprisals_make_one_table_whatever_the_sentences_hold() {
    let done = feed(&mut command(&["surprisal", COIN, "--lines", "-"]), "a \"\nb b a\n");
    let rows = [
        "sentence\tposition\ttoken\tbits",
        "1\t1\ta\t1.000000",
        "1\t2\t\"\"\"\"\t2.000000",
        "1\t3\t</s>\t0.000000",
        "2\t1\tb\t2.000000",
        "2\t2\tb\tInf",
        "2\t3\ta\tNA",
        "2\t4\t</s>\tNA\n",
    ];
    done.prints(1, &rows.join("\n")).says("<stdin>:2:3: rejected");
    assert_eq!(json(&["surprisal", COIN, "a a"])["end_bits"], json!(null));
}

#[test]
fn the_rows_of_a_file_begin_with_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let [good, missing] =
        ["good", "missing"].map(|it| folder.path().join(it).display().to_string());
    std::fs::write(&good, "b").unwrap();
    let table =
        format!("file\tposition\ttoken\tbits\n{good}\t1\tb\t2.000000\n{good}\t2\t</s>\t0.000000\n");
    cyk(&["surprisal", COIN, "--files", &missing, &good]).prints(2, &table);
}

#[test]
fn a_weight_that_diverges_is_told_before_any_row() {
    cyk(&["surprisal", "S -> S S [0.6] | 'a' [0.6]", "a"]).fails("diverges");
    cyk(&["generate", "S -> 'a'+", "--sample", "1", "--weighted"]).fails("--length");
}

#[test]
fn a_learned_file_gives_back_the_labels_of_its_treebank() {
    let tree = "(S (NP (PRP$ our) (-LRB- -LRB-) (NN it's)) ('' \") (, ,) (. .))";
    for options in [&[][..], &["--tuned"]] {
        let learned = feed(&mut command(&[&["learn", "-"], options].concat()), tree).out;
        let words = "our -LRB- it's \" , .";
        cyk(&["parse", &learned, words, "--shaped", "--strict"]).prints(0, &format!("{tree}\n"));
    }
}

#[test]
fn a_broken_treebank_is_refused_at_its_place() {
    let learn = |text: &str| feed(&mut command(&["learn", "-"]), text);
    learn("(S a)\n(S (NP b)\n(S c)").fails("never closed").says("-:2:1");
    learn("(S a))").fails("closes nothing").says("-:1:6");
    learn("S -> 'a'").fails("there is no tree");
}

#[test]
fn the_prose_in_a_folder_of_trees_is_passed_over() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("README.md", "(Two) trees."), ("a.mrg", "(S a)"), ("notes", "None yet.")]
    {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let done = cyk(&["learn", folder.path().to_str().unwrap()]);
    done.prints(0, "%start S\n# cyk --split words\nS -> 'a' [1.0]\n").says("notes: warning");
}

#[test]
fn gold_trees_are_scored_and_a_missing_tree_is_told() {
    let learned = cyk(&["learn", FARM, "--strip"]).out;
    let gold = "(S (NP (PRP we)) (VP (VBD fed) (X (DT the) (NN dog))) (. .)) (S (UH hello))";
    let done = feed(&mut command(&["parse", &learned, "--gold", "-", "--json"]), gold);
    let expected =
        r#"{"sentences":2,"parsed":1,"precision":0.75,"recall":0.75,"f1":0.75,"failures":[]}"#;
    done.prints(1, &format!("{expected}\n"));
    let tight = ["parse", &learned, "--gold", "-", "--max-tree-nodes", "3"];
    feed(&mut command(&tight), gold).says("tree 1: not parsed").says("--max-tree-nodes");
}

#[test]
fn training_keeps_the_grammar_and_names_what_it_skips() {
    let grammar = "%ignore /#.*/\nS -> first:'a'+ %as Many | 'b'";
    let done = feed(&mut command(&["train", grammar, "--lines", "-"]), "a a\nc\nb\na # x\na\n");
    let trained = "%start S\n%ignore /#.*/\nS -> first:'a'+ %as Many [0.75] | 'b' [0.25]\n";
    done.prints(1, trained).says("<stdin>:2: skipped").says("round 10: log-likelihood -2.249");
    cyk(&["train", grammar, "c"]).fails("no sentence to train on");
}

#[test]
fn a_sample_says_that_it_ignores_weights_unless_it_is_weighted() {
    cyk(&["generate", WEIGHTED, "--length", "3", "--sample", "1"]).says("--weighted");
    let rules = "S -> 'a' [1] | 'b' [0] | S [0.5]";
    let done = cyk(&["generate", rules, "--sample", "3", "--weighted"]);
    assert_eq!(done.prints(0, "a\na\na\n").err, "");
    assert_eq!(cyk(&["parse", rules, "a", "--sample", "2", "--weighted"]).out.lines().count(), 2);
}
