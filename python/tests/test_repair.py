"""Repairs: the edits, the mended text and its forest."""

import pickle

import pytest

from cyk_forest import Error, Parser, Rejection

LIST = Parser("L -> ~'[' N (~',' N)* ~']'\nN -> /[0-9é]+/")


def test_one_call_gives_the_edits_the_text_and_the_forest():
    text = "[é, 2, 3\n4, 5"
    repair = LIST.repair(text)
    assert (repair.text, repair.cost, repair.is_least) == ("[é, 2, 3,\n4, 5]", 2, True)
    assert [str(edit) for edit in repair.edits] == ["1:9: insert ','", "2:5: insert ']'"]
    for edit in reversed(repair.edits):
        start, end = edit.offsets
        text = text[:start] + edit.new_text + text[end:]
    assert text == repair.text
    assert [leaf.text for leaf in repair.forest.tree().shaped().leaves()] == [
        "é",
        "2",
        "3",
        "4",
        "5",
    ]


def test_missing_leaves_are_marked_and_survive_a_pickle():
    repair = LIST.repair("[é")
    copy = pickle.loads(pickle.dumps(repair))
    assert copy == repair
    for tree in (
        repair.forest.tree(),
        copy.forest.tree(),
        pickle.loads(pickle.dumps(repair.forest.tree())),
    ):
        leaves = [(leaf.is_missing, leaf.offsets) for leaf in tree.leaves()]
        assert leaves == [(False, (0, 1)), (False, (1, 2)), (True, (2, 2))]
    assert [node.text for node in copy.forest.nodes() if node.is_missing] == ["]"]


def test_a_sentence_comes_back_as_it_is():
    repair = LIST.repair("[1]")
    assert (repair.text, repair.edits, repair.cost) == ("[1]", (), 0)


def test_costs_choose_among_all_repairs():
    assert sorted(it.text for it in LIST.repairs("[1 2]"))[0] == "[1, 2]"
    assert [it.text for it in LIST.repairs("[1 2]", costs={"N": 2})] == ["[1, 2]"]


def test_bytes_and_tokens_are_mended_too():
    assert LIST.repair("[é".encode()).text == "[é]".encode()
    assert Parser("S -> /\\xFF/ 'a'", split="bytes").repair(b"a").text == b"\xffa"
    (edit,) = LIST.repair(["[", "1"]).edits
    assert (edit.operation, edit.position, edit.terminal, edit.offsets) == ("insert", 2, "]", None)


@pytest.mark.parametrize("options", [{"costs": {"N": 0}}, {"costs": {"x": 1}}, {"effort": -1}])
def test_a_bad_option_is_a_value_error(options):
    with pytest.raises(ValueError):
        LIST.repair("[1", **options)


def test_an_empty_language_has_no_repair():
    with pytest.raises(Error, match="no sentence"):
        Parser("S -> S 'a'").repair("a")


def test_a_rejection_offers_the_one_edit():
    with pytest.raises(Rejection) as caught:
        LIST.parse("é]")
    assert (str(caught.value.fix), caught.value.fix.offsets) == ("1:1: insert '['", (0, 0))
    assert pickle.loads(pickle.dumps(caught.value)).fix == caught.value.fix
