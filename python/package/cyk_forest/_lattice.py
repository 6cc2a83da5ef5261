"""The user's own tokens."""

from __future__ import annotations

from collections.abc import Iterable


class Lattice:
    """A sentence that your own lexer, tagger or recogniser has cut up.

    An edge says that a terminal matches one or more tokens. Edges may compete and overlap, and the
    forest has the trees of every path along them.

    Give the `tokens`, and the `text` that they stand in if you have one: nodes and rejections then
    point into it. A token is a `str`, which is looked for after the one before it, or its start and
    end in the text.
    """

    def __init__(self, tokens: Iterable[str | tuple[int, int]], text: str | None = None) -> None:
        if isinstance(tokens, str):
            raise TypeError("a lattice takes a list of tokens, not one str")
        tokens = list(tokens)
        if text is None:
            words = [token for token in tokens if isinstance(token, str)]
            if len(words) < len(tokens):
                raise TypeError("tokens that are not str need a text to point into")
            text = " ".join(words)
        self.text = text
        self.offsets: list[tuple[int, int]] = []
        self.edges: list[tuple[str, int, int, float]] = []
        end = 0
        for token in tokens:
            if isinstance(token, str):
                start = text.find(token, end)
                if start < 0:
                    raise ValueError(f"the text has no {token!r} from index {end} on")
                token = start, start + len(token)
            start, end = token
            self.offsets.append((start, end))

    def add(self, terminal: str, start: int, end: int | None = None, weight: float = 1.0) -> None:
        """Let a terminal match the tokens from `start` up to `end`, by default just that one.

        A pattern can go by the name that messages give it, such as `Number`. The weight multiplies
        that of each tree with this leaf.
        """
        end = start + 1 if end is None else end
        if not 0 <= start < end <= len(self.offsets):
            raise ValueError(f"{start}..{end} is no span of the {len(self.offsets)} tokens")
        self.edges.append((terminal, start, end, weight))

    def __repr__(self) -> str:
        return f"<Lattice of {len(self.offsets)} tokens and {len(self.edges)} edges>"
