"""How trees and forests draw themselves in a notebook. Neither needs Graphviz or a network."""

from __future__ import annotations

import html
import unicodedata
from dataclasses import dataclass

from ._errors import LimitError
from ._native import Forest, Tree

MOST_ITEMS = 20_000
"""A forest with more nodes and alternatives would put about a megabyte into the notebook."""
LONGEST_CAPTION = 40
# In pixels, for a monospaced font.
FONT = 13
CHARACTER = 8
GAP = 14
LEVEL = 42


@dataclass
class Box:
    """The room for a node and all below it."""

    node: Tree
    caption: str
    children: list[Box]
    width: int
    middle: float
    """Where the node itself is, from the left edge."""
    indent: float
    """Where the first child's box begins."""


def forest_html(forest: Forest) -> str:
    try:
        page = forest.html(most_items=MOST_ITEMS)
    except (LimitError, TimeoutError) as error:
        return f"<pre>{html.escape(f'{forest!r} is not drawn: {error}')}</pre>"
    # The frame keeps the page's styles and the notebook's apart.
    return (
        f'<iframe title="Parse forest" srcdoc="{html.escape(page)}"'
        ' sandbox="allow-scripts allow-downloads"'
        ' style="width: 100%; height: 640px; border: 1px solid #ccc; resize: vertical"></iframe>'
    )


def tree_svg(tree: Tree) -> str:
    root = tree.fold(measured)
    lines, texts, height = [], [], 0
    todo = [(root, 0.0, FONT + GAP // 2)]
    while todo:
        box, left, y = todo.pop()
        x, height = left + box.middle, max(height, y + GAP)
        style = 'fill="#1a7f37"' if box.node.is_leaf else 'fill="#1f2328" font-weight="bold"'
        texts.append(f'<text x="{x:.0f}" y="{y}" {style}>{html.escape(box.caption)}</text>')
        left += box.indent
        for child in box.children:
            lines.append(f"M{x:.0f} {y + 5}L{left + child.middle:.0f} {y + LEVEL - FONT - 1}")
            todo.append((child, left, y + LEVEL))
            left += child.width
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{root.width}" height="{height}"'
        f' viewBox="0 0 {root.width} {height}" font-family="monospace" font-size="{FONT}"'
        ' text-anchor="middle"><rect width="100%" height="100%" fill="white"/>'
        f'<path d="{"".join(lines)}" stroke="#8c959f"/>{"".join(texts)}</svg>'
    )


def measured(node: Tree, children: list[Box]) -> Box:
    """Put a node midway between its outer children, and make room where it is wider than they."""
    caption = caption_of(node)
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in caption)
    half = ((len(caption) + wide) * CHARACTER + GAP) / 2
    below = sum(child.width for child in children)
    middle = 0.0
    if children:
        middle = (children[0].middle + below - children[-1].width + children[-1].middle) / 2
    indent = max(0.0, half - middle)
    width = round(indent + max(below, middle + half))
    return Box(node, caption, children, width, indent + middle, indent)


def caption_of(node: Tree) -> str:
    text = "None" if node.is_null else node.text if node.is_leaf else node.name
    if node.is_missing:
        text = f"missing {text!r}"
    if len(text) > LONGEST_CAPTION:
        text = text[: LONGEST_CAPTION - 1] + "…"
    return text if text.isprintable() and text == text.strip() else repr(text)
