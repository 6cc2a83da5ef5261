#!/usr/bin/env python3
"""Draws the benchmark's growth table. It needs `pip install matplotlib`.

    cargo bench --bench speed -- growth | benches/plot_growth.py docs/pictures/growth.svg
"""

import sys

import matplotlib.pyplot as plt

# Told apart by colour-blind readers, and by their markers in grey print.
STYLES = [("#0072b2", "o"), ("#e69f00", "s"), ("#009e73", "^"), ("#cc79a7", "D"), ("#000000", "v")]


def main(path: str) -> None:
    rows = [line.strip("| \n").split(" | ") for line in sys.stdin if line.startswith("| ")]
    series: dict[str, list[list[float]]] = {}
    for name, *figures in rows[1:]:
        series.setdefault(name.strip("`").replace("\\", ""), []).append([*map(float, figures)])

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "growth"})
    figure, (time, memory) = plt.subplots(1, 2, figsize=(9, 4.2), layout="constrained")
    for (name, points), (colour, marker) in zip(series.items(), STYLES):
        tokens, milliseconds, megabytes, *_ = zip(*points)
        time.loglog(tokens, milliseconds, color=colour, marker=marker, label=name)
        memory.loglog(tokens, megabytes, color=colour, marker=marker)
    for axes, label in [(time, "forest built, ms"), (memory, "chart, MB")]:
        axes.set(xlabel="tokens", ylabel=label)
        axes.grid(alpha=0.3)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:,.0f}")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main(sys.argv[1])
