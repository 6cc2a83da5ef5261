"""The Python examples in the manual and in the docstrings print what they show."""

import doctest
import inspect
import re

import pytest

import cyk_forest
import cyk_forest.lark
import cyk_forest.nltk


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "python/description.md"])
def test_a_page_s_examples(page, root, monkeypatch):
    monkeypatch.chdir(root)
    text = (root / page).read_text(encoding="utf-8")
    assert "```python" not in text, "write it as a pycon block, which is run"
    examples = "\n".join(re.findall(r"(?ms)^```pycon\n(.*?)^```", text))
    test = doctest.DocTestParser().get_doctest(examples, {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > 0 and failed == 0


def test_the_package_s_example():
    failed, attempted = doctest.testmod(cyk_forest)
    assert attempted > 0 and failed == 0


def test_every_public_class_and_method_has_a_docstring():
    classes = [getattr(cyk_forest, name) for name in cyk_forest.__all__]
    classes += [getattr(cyk_forest.nltk, name) for name in cyk_forest.nltk.__all__]
    for cls in [*classes, cyk_forest.lark.Lark]:
        assert cls.__doc__, cls
        for name, member in vars(cls).items():
            is_code = inspect.isroutine(member) or inspect.isdatadescriptor(member)
            assert name.startswith("_") or not is_code or getattr(cls, name).__doc__, (cls, name)
