import html
import re
from xml.etree import ElementTree

import nltk
import pytest

from cyk_forest import Limits, Parser, Tree

SUMS = """
%collapse E
E -> left:E ~'-' right:E %as Minus | ~'(' E ~')' | /[0-9]+/
"""


def test_a_tree_is_made_of_trees():
    tree = Parser("S -> NP 'ran' Gap\nNP -> 'the' 'dog' [0.5]\nGap ->").parse("the dog ran").tree()
    subject, verb, gap = tree.children
    assert (subject.symbol, subject.start, subject.end, subject.text) == ("NP", 0, 2, "the dog")
    assert (str(subject), repr(verb), subject.parent) == ("(NP the dog)", "<Tree ran>", tree)
    assert (verb.is_leaf, gap.is_leaf, verb.rule, tree.parent) == (True, False, None, None)
    assert [node.symbol for node in subject.nodes()] == ["NP", "the", "dog"]
    assert [leaf.text for leaf in tree.leaves()] == ["the", "dog", "ran"]
    assert subject.log_weight == tree.log_weight < gap.log_weight == 0


def test_parts_of_different_trees_are_equal_where_they_agree(catalan):
    parts = {node for tree in catalan.parse("a a a") for node in tree.nodes()}
    assert len(parts) == 3 + 3 + 2 + 2


def test_a_shaped_tree_is_matched_and_folded():
    def value(node, below):
        match node:
            case Tree("Minus", [_, _]):
                return below[0] - below[1]
        return int(node.text)

    tree = Parser(SUMS).parse("7 - (5 - 1)").tree().shaped()
    assert (str(tree), tree.fold(value)) == ("(Minus 7 (Minus 5 1))", 3)
    assert tree.to_dict()["children"][0]["label"] == "left"
    right = tree.child("right")
    assert (right.label, str(right), right.child("left").text) == ("right", "(Minus 5 1)", "5")


def test_a_tree_is_a_sequence_of_its_children():
    tree = Parser("S -> name:/\\w+/ '(' arg:/\\w+/* ')'").parse("é(a\n  b)").tree()
    name, _, *arguments, _ = tree
    assert (len(tree), tree[0], tree[-3], tree[2:4]) == (5, name, arguments[0], arguments)
    assert (tree["name"], tree.children_labelled("arg")) == (name, arguments)
    assert [(it.line, it.column) for it in arguments] == [(1, 3), (2, 3)]
    assert (len(name), bool(name), list(reversed(tree))[-1]) == (0, True, name)
    for key, error in [(5, IndexError), (-6, IndexError), ("body", KeyError), (1.5, TypeError)]:
        with pytest.raises(error):
            tree[key]


def test_a_tree_becomes_one_of_nltk_s():
    tree = Parser(SUMS).parse("7 - (5 - 1)").tree().shaped()
    assert tree.to_nltk() == nltk.Tree("Minus", ["7", nltk.Tree("Minus", ["5", "1"])])


def test_a_rule_is_made_once_and_knows_its_place():
    tree = Parser(SUMS).parse("7 - 5").tree()
    assert tree[0].rule is tree[2].rule
    assert (tree[0].rule.line, tree[0].rule.column, tree[0].rule.file) == (3, 52, None)


def test_the_dict_has_the_form_of_the_command_s_json():
    tree = Parser("S -> 'a' ('b' | %null) %as Top").parse("a").tree()
    place = {"start": 0, "end": 1, "line": 1, "column": 1}
    leaf = {"text": "a", "terminal": "a", "bytes": [0, 1], **place}
    assert tree.to_dict() == {"symbol": "S", "children": [leaf], **place}
    shaped = tree.shaped()
    assert shaped.to_dict() == {"symbol": "Top", "children": [leaf, None], **place}
    assert shaped.children[1].is_null


def test_an_exception_from_a_fold_comes_through(catalan):
    with pytest.raises(ZeroDivisionError):
        catalan.parse("a").tree().fold(lambda *_: 1 / 0)


def test_a_notebook_gets_a_picture_in_which_text_stays_text():
    tree = Parser(r"S -> A /\S+/ /\S+/" + "\nA -> /\\S+/").parse("<b>&amp; \x01 中文").tree()
    texts = ElementTree.fromstring(tree._repr_svg_()).findall("{*}text")
    places = {it.text: (float(it.get("x")), float(it.get("y"))) for it in texts}
    assert list(sorted(places, key=places.get)) == ["A", "<b>&amp;", "S", r"'\x01'", "中文"]
    assert places["S"][1] < places["A"][1] < places["<b>&amp;"][1]
    assert "digraph" in tree.dot() and "中文" in tree.drawing()


def test_a_large_tree_has_no_picture_and_a_short_repr():
    tree = Parser("S -> 'a'*").parse("a" * 5000).tree()
    assert (tree._repr_svg_(), repr(tree)) == (None, "<Tree S@0..5000>")


def test_a_notebook_gets_the_page_of_a_forest_or_the_reason_why_not():
    forest = Parser("S -> S S | '\"'").parse('"""')
    (page,) = re.findall('srcdoc="([^"]*)"', forest._repr_html_())
    assert html.unescape(page) == forest.html()
    small = Parser("S -> S S | 'a'", limits=Limits(page=5)).parse("a a a")
    assert "Limits(page=" in small._repr_html_()
