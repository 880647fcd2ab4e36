"""Lays out the report."""

import base64
import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files

from sprint_stream.core.version import VERSION
from sprint_stream.formats.account import Account, counted
from sprint_stream.formats.networks import Edge
from sprint_stream.formats.report.accuracy import AccuracyContent, accuracy_section
from sprint_stream.formats.report.charts import Series, histogram, legend
from sprint_stream.formats.report.markup import Markup, table, tag

_NEW, _KNOWN = Series("New pairs", "first"), Series("Known pairs", "second")
# UniProt's OS=, GN= and the like, which would crowd out what the protein is.
_TAGS = re.compile(r"\s*\b(?:OS|OX|GN|PE|SV)=.*")
_CREDIT = (
    f"Made by sprint-stream {VERSION}. The method is SPRINT, by Yiwei Li and Lucian Ilie "
    "(BMC Bioinformatics 18:485, 2017)."
)


@dataclass(frozen=True)
class ReportContent:
    """`new_scores` and `known_scores` count the kept pairs by `charts.score_bin`."""

    title: str
    counts: Mapping[str, int]
    settings: Mapping[str, str]
    warnings: Sequence[str]
    accounts: Sequence[Account]
    new_scores: Mapping[int, int]
    known_scores: Mapping[int, int]
    best_new: Sequence[Edge]
    descriptions: Mapping[str, str]
    accuracy: AccuracyContent | None


def render_page(content: ReportContent) -> str:
    style, script = (
        Markup(files(__package__).joinpath(name).read_text("utf-8"))
        for name in ("style.css", "search.js")
    )
    policy = f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("title", f"{content.title}: predicted interactions"),
        tag("style", style),
    )
    sections = {
        "Best new pairs": _best_pairs(content),
        "Scores": _scores(content),
        "Accuracy": _accuracy(content),
        "What was read and left out": [_account(account) for account in content.accounts],
        "How it was made": [_definitions(content.settings, "settings")],
    }
    main = tag(
        "main",
        tag("h1", "Predicted interactions ", tag("small", content.title)),
        _definitions({name: f"{count:,}" for name, count in content.counts.items()}, "counts"),
        *(tag("p", warning, class_="warning") for warning in content.warnings),
        *(tag("section", tag("h2", heading), *parts) for heading, parts in sections.items()),
    )
    body = tag("body", main, tag("footer", _CREDIT), tag("script", script))
    return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"


def _digest(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


def _definitions(values: Mapping[str, str], style: str) -> Markup:
    items = (tag("div", tag("dt", name), tag("dd", value)) for name, value in values.items())
    return tag("dl", *items, class_=style)


def _best_pairs(content: ReportContent) -> list[Markup]:
    if not content.best_new:
        return [tag("p", "The database holds no prediction beyond the known pairs.")]
    columns = ["Rank", "Score", "Confidence"]
    columns += [f"{part} {side}" for side in "AB" for part in ("Protein", "Gene", "Description")]
    described = {name: _TAGS.sub("", text) for name, text in content.descriptions.items()}
    rows = (
        (
            *(edge.rank, edge.score, edge.confidence),
            *(edge.protein_a, edge.gene_a, described[edge.protein_a]),
            *(edge.protein_b, edge.gene_b, described[edge.protein_b]),
        )
        for edge in content.best_new
    )
    hint = "Search names, genes and descriptions"
    return [
        tag(
            "p",
            f"The best {counted(len(content.best_new), 'pair')} that were not given as known. "
            "Ranks count the known pairs too. A score orders pairs; it is not a probability.",
        ),
        tag(
            "p",
            tag("input", id="search", type="search", placeholder=hint, aria_label=hint),
            tag("output", id="matches", for_="search"),
        ),
        table(columns, rows, id="pairs"),
    ]


def _scores(content: ReportContent) -> list[Markup]:
    if not content.new_scores and not content.known_scores:
        return [tag("p", "No kept pair scores above zero.")]
    return [
        tag("p", "The kept pairs that score above zero. A known pair is evidence for itself."),
        legend([_NEW, _KNOWN]),
        histogram({_NEW: content.new_scores, _KNOWN: content.known_scores}),
    ]


def _accuracy(content: ReportContent) -> list[Markup]:
    if content.accuracy is not None:
        return accuracy_section(content.accuracy)
    command = tag("code", "sprint-stream evaluate")
    return [tag("p", "Not measured yet. Run ", command, ", then write this report again.")]


def _account(account: Account) -> Markup:
    headline, *details = account.lines()
    items = (tag("li", detail.strip()) for detail in details)
    return tag("div", tag("p", headline), tag("ul", *items), class_="account")
