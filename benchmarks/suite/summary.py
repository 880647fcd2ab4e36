"""The performance results as Markdown."""

from collections.abc import Iterator

from suite.markdown import table
from suite.targets import MB, TARGETS, Results

_LEAST_PHASE_SECONDS = 0.05


def summary(results: Results) -> str:
    sections = {
        "Targets": (("what", "measured", "target", "met"), _targets(results)),
        "Agreement": (("what", "result"), _agreement(results)),
        "Runs": (
            ("run", "s", "CPU s", "peak RSS, MB", "disk, MB", "peak disk, MB", "phases, s"),
            _runs(results),
        ),
        "Inputs": (
            ("input", "proteins", "residues", "HSPs", "known", "predictions", "shards, MB"),
            _inputs(results),
        ),
    }
    settings = "; ".join(f"{name}: {value}" for name, value in results["settings"].items())
    tables = (f"## {title}\n\n{table(*section)}" for title, section in sections.items())
    return "\n".join([settings + "\n", *tables])


def _targets(results: Results) -> Iterator[tuple[str, ...]]:
    for target in TARGETS:
        bounds = (("at least", target.least), ("at most", target.most))
        wanted = " ".join(f"{words} {bound:g}" for words, bound in bounds if bound is not None)
        try:
            value = target.value(results)
        except KeyError:
            yield target.what, "not measured", wanted, ""
        else:
            verdict = "yes" if target.is_met(value) else "**no**"
            yield target.what, _figure(value), wanted, verdict if wanted else ""


def _agreement(results: Results) -> Iterator[tuple[str, str]]:
    for key, value in results.items():
        name, _, what = key.partition(": ")
        species = name.partition("-")[0]
        first = results.get(f"{species}: {what}")
        if what in ("HSPs", "predictions") and name != species and first is not None:
            yield f"{what} of {name} and {species}", "the same" if value == first else "**differ**"
        elif what == "HSPs against the original":
            yield (
                key,
                "{both} in both, {original} only the original's, {ours} only ours".format(**value),
            )
        elif what == "scores against the original":
            text = "{differing:,} of {compared:,} differ; largest relative difference {largest:.1g}"
            yield key, text.format(**value)


def _runs(results: Results) -> Iterator[tuple[str, ...]]:
    for step, run in results.items():
        if not (isinstance(run, dict) and "peak_rss" in run):
            continue
        phases = ", ".join(
            f"{(phase == 'search' and run['searched']) or phase} {_figure(seconds)}"
            for phase, seconds in run.get("phases", {}).items()
            if seconds >= _LEAST_PHASE_SECONDS
        )
        flags = f" `{run['flags']}`" if run.get("flags") else ""
        sizes = (f"{run[name] / MB:,.0f}" for name in ("peak_rss", "disk", "peak_disk"))
        yield step + flags, _figure(run["seconds"]), _figure(run["cpu_seconds"]), *sizes, phases


def _inputs(results: Results) -> Iterator[tuple[str, ...]]:
    for key, counts in results.items():
        if key.endswith(": contents"):
            numbers = counts | {"shard_bytes": round(counts["shard_bytes"] / MB)}
            yield key.removesuffix(": contents"), *(f"{n:,}" for n in numbers.values())


def _figure(value: float) -> str:
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}"
