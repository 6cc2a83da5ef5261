"""Bounds on the work that a grammar or a sentence can ask for."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Bounds on work. Each that is `None` keeps its default, and passing one raises `LimitError`.

    A parser hands its limits on to its forests and trees.
    """

    memory: int | None = None
    """Bytes in one sentence's chart; by default 2 GiB."""
    nesting: int | None = None
    """Levels of groups inside groups in a grammar; by default 10,000."""
    expansion: int | None = None
    """States and symbols that a grammar's repeats expand to; by default 10,000,000."""
    digits: int | None = None
    """Decimal digits in a count; by default 1,000,000."""
    tree_nodes: int | None = None
    """Nodes in one tree; by default 50,000,000."""
    picture: int | None = None
    """Nodes and alternatives in one picture for Graphviz; by default 10,000."""
    output: int | None = None
    """Bytes in one drawing; by default 256 MiB."""
    page: int | None = None
    """Nodes and alternatives in one web page; by default 1,000,000."""
    seconds: float | None = None
    """The time for each call, after which it raises `TimeoutError`; by default there is none."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None and not value >= 0:
                raise ValueError(f"the limit `{name}` must be zero or more, not {value!r}")
