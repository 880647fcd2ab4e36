"""The command `explain`."""

from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any

import click

import sprint_stream
from sprint_stream.cli import options
from sprint_stream.cli.command import Command
from sprint_stream.cli.options import PATH
from sprint_stream.cli.printing import chosen_format, print_json, print_rows, print_text, say
from sprint_stream.cli.progress import progress_display
from sprint_stream.cli.summary import say_remarks
from sprint_stream.formats.account import counted
from sprint_stream.formats.display import readable

if TYPE_CHECKING:
    from sprint_stream import Evidence, Explanation, Stretch

_TABLE_ROWS = 10
_ALIGNED_ROWS = 3
_RANGES_IN_A_CELL = 2
_RESIDUES_PER_LINE = 60
_COLUMNS = (
    *("like_a", "like_b", "score", "share"),
    *("residues_a", "residues_like_a", "residues_b", "residues_like_b"),
)


@click.command(cls=Command, example="sprint-stream explain yeast.db CDC28 CLN2 --plot sites.png")
@options.database_argument
@click.argument("a")
@click.argument("b")
@click.option(
    "--plot",
    type=PATH,
    metavar="FILE",
    help="Draw the map of likely sites into a .png, .svg or .pdf (needs the extra [plot]).",
)
@options.format_option
@options.aliases_option
@options.ranker_option
@options.prevalence_option
@options.compute_options
def explain(output_format: str | None, **keywords: Any) -> None:
    """Show the evidence for one pair, and its likely sites.

    The evidence is the known pairs that A and B resemble, each with its share of the score. The
    table format shows the largest shares and their alignments, TSV and CSV have a row for each
    share, and JSON has everything.
    """
    with progress_display() as progress:
        found = sprint_stream.explain(progress=progress, **keywords)
    match chosen_format(output_format):
        case "json":
            print_json(_as_json(found))
        case "table":
            _print_for_reading(found)
        case _:
            print_rows(_COLUMNS, map(_row, found.evidence), output_format)
            say("\n".join(_verdict(found) + _site_lines(found)))
    say_remarks(found.accounts, found.notes, found.repaired)
    if keywords["plot"] is not None and found.sites:
        say(f"Drew the map of the sites in {keywords['plot']}.")


def _as_json(value: Any) -> Any:
    """`dataclasses.asdict` would leave named tuples to become lists without their names."""
    if is_dataclass(value):
        return {field.name: _as_json(getattr(value, field.name)) for field in fields(value)}
    if hasattr(value, "_asdict"):
        return value._asdict()
    return list(map(_as_json, value)) if isinstance(value, tuple) else value


def _row(part: "Evidence") -> list[Any]:
    row: list[Any] = [part.like_a, part.like_b, part.score, part.share]
    for stretches in (part.stretches_a, part.stretches_b):
        row.append(";".join(f"{each.start}..{each.end}" for each in stretches))
        row.append(";".join(f"{each.other_start}..{each.other_end}" for each in stretches))
    return row


def _verdict(found: "Explanation") -> list[str]:
    facts = [f"score {readable(found.score)}"]
    if found.confidence is not None:
        facts.append(f"confidence {readable(found.confidence)} (class {found.pair_class})")
    if found.rank is not None:
        facts.append(f"rank {found.rank:,}")
    facts.append("a known pair" if found.known else "not a known pair")
    headline = f"{found.protein_a} with {found.protein_b}: {', '.join(facts)}."
    return [headline] if found.reason is None else [headline, found.reason]


def _site_lines(found: "Explanation") -> list[str]:
    lines = [
        f"  {found.protein_a} {site.start_a}-{site.end_a} with "
        f"{found.protein_b} {site.start_b}-{site.end_b}: {site.share:.0%} of the score"
        for site in found.sites
    ]
    return ["", "Likely sites (not checked against structures):", *lines] if lines else []


def _print_for_reading(found: "Explanation") -> None:
    print_text("\n".join(_verdict(found) + _site_lines(found)))
    if found.drivers:
        print_text(
            f"\nWhat moves the log-odds of the confidence from {readable(found.baseline)}:\n"
        )
        rows = ((f"{driver.log_odds:+.2f}", driver.description) for driver in found.drivers)
        print_rows(("log-odds", "feature"), rows, "table")
    if found.evidence:
        _print_evidence(found)
    for part in found.evidence[:_ALIGNED_ROWS]:
        print_text(f"\nThrough the known pair {part.like_a} with {part.like_b} ({part.share:.1%}):")
        _print_best_stretch(found.protein_a, part.like_a, part.stretches_a)
        _print_best_stretch(found.protein_b, part.like_b, part.stretches_b)


def _print_evidence(found: "Explanation") -> None:
    print_text("\nKnown pairs that the two resemble:\n")
    a, b = found.protein_a, found.protein_b
    rows = (
        (
            *(f"{part.share:6.1%}", part.score),
            *(_ranges(part.stretches_a), part.like_a, _ranges(part.stretches_b), part.like_b),
        )
        for part in found.evidence[:_TABLE_ROWS]
    )
    print_rows(("share", "score", f"{a} at", "resembles", f"{b} at", "resembles"), rows, "table")
    if rest := found.evidence[_TABLE_ROWS:]:
        share = sum(part.share for part in rest)
        print_text(f"{share:6.1%}  in {counted(len(rest), 'other')}; --format tsv lists them")


def _strongest_first(stretches: Iterable["Stretch"]) -> list["Stretch"]:
    return sorted(stretches, key=lambda stretch: -stretch.score)


def _ranges(stretches: Sequence["Stretch"]) -> str:
    """One range of a repeat may resemble many places of the other protein."""
    ranges = list(dict.fromkeys(f"{x.start}-{x.end}" for x in _strongest_first(stretches)))
    more = len(ranges) - _RANGES_IN_A_CELL
    return ", ".join(ranges[:_RANGES_IN_A_CELL]) + (f" +{more}" if more > 0 else "")


def _print_best_stretch(name: str, other: str, stretches: Sequence["Stretch"]) -> None:
    best = _strongest_first(stretches)[0]
    if name == other and best.start == best.other_start:
        print_text(f"\n  {name} is itself in that pair.")
        return
    width = max(len(name), len(other))
    for offset in range(0, len(best.residues), _RESIDUES_PER_LINE):
        upper, lower = (
            residues[offset : offset + _RESIDUES_PER_LINE]
            for residues in (best.residues, best.other_residues)
        )
        same = "".join("|" if x == y else " " for x, y in zip(upper, lower, strict=True))
        print_text(
            f"\n  {name:{width}} {best.start + offset:5} {upper}"
            f"\n  {'':{width}} {'':5} {same}"
            f"\n  {other:{width}} {best.other_start + offset:5} {lower}"
        )
