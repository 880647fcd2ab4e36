"""Time and memory against the size of the proteome."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from suite.parts import SAMPLES
from suite.targets import MB, Results

_COLOURS = {"index": "#0072b2", "predict": "#d55e00"}


def draw_scaling(results: Results, path: Path) -> None:
    names = [f"human-1-in-{divisor}" for divisor in SAMPLES] + ["human-512mb"]
    names = [name for name in names if f"{name}: contents" in results]
    if not names:
        raise SystemExit("There is nothing to plot yet. Run the parts samples and human-512mb.")
    proteins = [results[f"{name}: contents"]["proteins"] for name in names]

    figure = Figure(figsize=(8.5, 3.4), layout="constrained")
    time, memory = figure.subplots(1, 2)
    for command, colour in _COLOURS.items():
        runs = [results[f"{name} {command}"] for name in names]
        time.plot(proteins, [run["seconds"] for run in runs], "o-", color=colour, label=command)
        memory.plot(proteins, [run["peak_rss"] / MB for run in runs], "o-", color=colour)
    budget = runs[0]["budget"] / MB
    memory.axhline(budget, color="#555555", linestyle="--", label="--memory")
    memory.set(ylabel="peak RSS, MB", ylim=(0, 1.1 * max(budget, memory.get_ylim()[1])))
    time.set(ylabel="seconds", yscale="log")
    time.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    time.yaxis.set_major_formatter("{x:g}")
    time.yaxis.set_minor_formatter(NullFormatter())
    for axes in (time, memory):
        axes.set(xscale="log", xlabel="human proteins")
        axes.set_xticks(proteins, [f"{number:,}" for number in proteins])
        axes.set_xticks([], minor=True)
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False)
    # Without these, the same figures would give a different file each time.
    with matplotlib.rc_context({"svg.hashsalt": "", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
