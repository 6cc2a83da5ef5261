import io
import math
import pickle

import pytest

from cyk_forest import Expected, Lattice, Limits, Parser, Rejection, Terminal

LIST = "List -> '[' (/\\w+/ (',' /\\w+/)*)? ']'"


def test_a_sentence_has_several_forms():
    parser = Parser("S -> 'to' 'New York'")
    tokens = ["to", "New York"]
    for sentence in ("to  New York", b"to New York", tokens, iter(tokens), map(Terminal, tokens)):
        assert parser.parse(sentence).count() == 1
    assert not parser.accepts(["to", "New", "York"])


@pytest.mark.parametrize(
    ("sentence", "error", "message"),
    [
        (None, TypeError, "not `NoneType`"),
        (["a", 1], TypeError, "not `int`"),
        (["a", Terminal("a")], TypeError, "all str or all Terminal"),
        ([Terminal("b")], ValueError, 'no terminal "b"'),
        (b"a \xff", ValueError, "not UTF-8 from byte 2"),
        ("a \ud800", UnicodeEncodeError, "surrogate"),
    ],
)
def test_what_is_no_sentence_is_refused(catalan, sentence, error, message):
    with pytest.raises(error, match=message):
        catalan.parse(sentence)


def test_offsets_are_indices_into_the_text_as_it_was_given():
    text = "[ 𝔞é,\r\n cafe\u0301 , z]"
    tree = Parser(LIST).parse(text).tree()
    pieces = [text[slice(*leaf.offsets)] for leaf in tree.leaves()]
    assert pieces == ["[", "𝔞é", ",", "cafe\u0301", ",", "z", "]"]
    assert Parser(LIST).parse(["[", "]"]).offsets is None


def test_a_rejection_has_its_place_and_can_be_pickled():
    with pytest.raises(Rejection) as caught:
        Parser(LIST).parse("[é,\n é é]")
    for error in (pickle.loads(pickle.dumps(caught.value)), caught.value):
        assert (error.position, error.line, error.column, error.offset) == (4, 2, 4, 7)
        assert (error.found, error.expected, error.could_end) == ("é", [",", "]"], False)
        assert str(error) == "2:4: expected ',' or ']', found 'é'"


def test_a_rejection_after_a_long_parse_is_the_same(catalan):
    with pytest.raises(Rejection) as caught:
        catalan.parse("a " * 1200 + "b")
    error = caught.value
    assert (error.position, error.expected, error.could_end) == (1200, ["a"], True)


def test_a_parser_s_options_are_pickled():
    grammar = "S -> 'the' N\nN -> 'dog' | 'cat' | 'UNK'"
    for options, text, count in [
        ({"unknown": True}, "the wug", 3),
        ({"unknown": "UNK"}, "the wug", 1),
        ({"wildcard": "_"}, "the _", 3),
        ({"sentential": True}, "the N", 1),
    ]:
        assert not Parser(grammar).accepts(text)
        assert pickle.loads(pickle.dumps(Parser(grammar, **options))).parse(text).count() == count


def test_a_lattice_has_the_trees_of_every_path():
    parser = Parser("S -> 'Noun' 'Verb' | 'Name'")
    lattice = Lattice(["Zoë", (5, 10)], text="Zoë  flies!")
    lattice.add("Noun", 0)
    lattice.add("Verb", 1, weight=0.75)
    lattice.add("Name", 0, 2, weight=0.25)
    forest = parser.parse(pickle.loads(pickle.dumps(lattice)))
    assert [leaf.offsets for leaf in forest.best().leaves()] == [(0, 3), (5, 10)]
    assert math.isclose(forest.shares()[Terminal("Name"), 0, 2], 0.25)


def test_a_faulty_lattice_is_refused(catalan):
    with pytest.raises(ValueError, match="no 'b'"):
        Lattice(["a", "b"], text="b a")
    with pytest.raises(ValueError, match="no span"):
        Lattice(["a"]).add("a", 1)
    with pytest.raises(ValueError, match="not in the text"):
        catalan.parse(Lattice([(0, 2)], text="a"))
    lattice = Lattice(["a"])
    lattice.add("a", 0, weight=math.nan)
    with pytest.raises(ValueError, match="finite"):
        catalan.parse(lattice)


def test_input_can_come_piece_by_piece_and_be_taken_back():
    progress = Parser("List -> '[' ('true' | 'né' | List)* ']'").begin()
    assert progress.push("[ né tr")
    assert progress.expected() == [Expected("true", "tr", "ue")]
    assert not progress.push("ip")
    assert progress.push("ue")
    mark = progress.mark()
    assert progress.push(["[", "true"]) and not progress.can_end
    later = progress.mark()
    with pytest.raises(Rejection):
        progress.forest()
    progress.rewind(mark)
    with pytest.raises(ValueError, match="taken back"):
        progress.rewind(later)
    assert progress.push("]") and progress.can_end
    tree = progress.forest().tree()
    assert (str(tree), tree.children[2].offsets) == ("(List [ né true ])", (5, 9))


def test_a_file_is_checked_without_being_kept():
    parser = Parser("List -> '[' /[0-9]+/* ']'", limits=Limits(memory=1 << 20))
    numbers = b"[" + b"1234 5678\n" * 150_000
    assert parser.check(io.BytesIO(numbers + b"]")) is None
    with pytest.raises(Rejection) as caught:
        parser.check(io.BytesIO(numbers + b"] 1"))
    assert (caught.value.line, caught.value.column, caught.value.position) == (150_001, 3, 300_002)
    with pytest.raises(TypeError, match="binary"):
        parser.check(io.StringIO("[]"))

    class Broken(io.BytesIO):
        def read(self, size=-1):
            if size:
                raise ConnectionResetError
            return b""

    with pytest.raises(ConnectionResetError):
        parser.check(Broken())
