"""Where the score of one pair comes from, or why there is none."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.progress import ProgressCallback, silent
from sprint_stream.core.resources import Resources
from sprint_stream.indexing import HspIndex
from sprint_stream.scoring.network import Network, checked_proteins
from sprint_stream.scoring.resemblance import Resemblance, find_resemblances
from sprint_stream.scoring.similarity import Similarity
from sprint_stream.scoring.sites import Links, SiteMap, map_sites
from sprint_stream.scoring.totals import require_exact

Reason = Literal["no_similar_stretches", "too_common", "no_known_pair"]


@dataclass(frozen=True, slots=True)
class Stretch:
    """A piece: `length` residues from `start` resemble those from `other_start` of the other."""

    start: int
    other_start: int
    length: int
    s: int


@dataclass(frozen=True, slots=True)
class Evidence:
    """A known pair, of which A resembles `like_a` and B resembles `like_b`.

    `score` is its part of the pair's score, and `share` the same as a fraction. A known pair that
    fits both ways round is evidence twice.
    """

    like_a: int
    like_b: int
    score: float
    share: float
    stretches_a: tuple[Stretch, ...]
    stretches_b: tuple[Stretch, ...]


@dataclass(frozen=True)
class Explanation:
    """`evidence` is the best of `sources` in all. With none, `reason` says why.

    `lacking` holds those of the two proteins that the reason is about. It is empty if each
    resembles proteins with known partners, but no known pair joins the two groups.
    """

    score: float
    reason: Reason | None
    lacking: tuple[int, ...]
    sources: int
    evidence: tuple[Evidence, ...]
    sites: SiteMap | None


def explain_pair(
    index: HspIndex,
    similarity: Similarity,
    network: Network,
    a: int,
    b: int,
    resources: Resources,
    progress: ProgressCallback = silent,
    top: int | None = None,
) -> Explanation:
    """Lists the `top` sources of evidence, or all. Positions count from 0 in each protein."""
    checked_proteins([a, b], similarity.proteins)
    first, second = find_resemblances(index, similarity, [a, b], resources, progress)
    links = _links(network, _resembled(first), _resembled(second))
    if not len(links.a):
        return Explanation(0.0, *_why_not(network, first, second), 0, (), None)

    like_a, like_b, totals = _totals(links, first, second)
    total, area = float(totals.sum()), int(index.lengths[a]) * int(index.lengths[b])
    require_exact(np.append(totals, total))
    stretches_a, stretches_b = _stretch_finder(index, first), _stretch_finder(index, second)
    best = np.argsort(-totals, kind="stable")[:top]
    evidence = tuple(
        Evidence(p, q, part / area, part / total if total else 0.0, stretches_a(p), stretches_b(q))
        for p, q, part in zip(*(x[best].tolist() for x in (like_a, like_b, totals)), strict=True)
    )
    sites = map_sites(index, first, second, links) if total > 0 else None
    return Explanation(total / area, None, (), len(totals), evidence, sites)


def _resembled(side: Resemblance) -> NDArray[np.bool_]:
    return side.sums(side.pieces["l"]) > 0


def _links(network: Network, like_a: NDArray[np.bool_], like_b: NDArray[np.bool_]) -> Links:
    """The cells of A in these rows and columns."""
    rows = network.rows()
    fitting = like_a[rows] & like_b[network.partners]
    cells = rows[fitting].astype(np.int64) * network.proteins + network.partners[fitting]
    cells, repeats = np.unique(cells, return_counts=True)
    return Links(cells // network.proteins, cells % network.proteins, repeats.astype(np.float64))


def _totals(
    links: Links, first: Resemblance, second: Resemblance
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]:
    """The two proteins of each known pair, and what it adds to the total."""
    s_a, l_a = (first.sums(first.pieces[field])[links.a] for field in "sl")
    s_b, l_b = (second.sums(second.pieces[field])[links.b] for field in "sl")
    totals = s_a * l_b + l_a * s_b
    if first.protein != second.protein:
        return links.a, links.b, totals * links.weights
    # A protein with itself meets each unordered pair of pieces once, a piece with itself included.
    products = first.sums(first.pieces["s"].astype(np.float64) * first.pieces["l"])
    totals = np.where(links.a == links.b, totals / 2 + products[links.a], totals)
    once = links.a <= links.b
    return links.a[once], links.b[once], (totals * links.weights)[once]


def _stretch_finder(index: HspIndex, side: Resemblance) -> Callable[[int], tuple[Stretch, ...]]:
    proteins, start = side.pieces["protein"].astype(np.int64), int(index.starts[side.protein])

    @cache
    def stretches(other: int) -> tuple[Stretch, ...]:
        low, high = np.searchsorted(proteins, [other, other + 1])
        other_start = int(index.starts[other])
        return tuple(
            Stretch(here - start, there - other_start, windows + index.method.k - 1, score)
            for _, here, there, score, windows in side.pieces[low:high].tolist()
        )

    return stretches


def _why_not(
    network: Network, first: Resemblance, second: Resemblance
) -> tuple[Reason, tuple[int, ...]]:
    has_partners = network.degrees > 0

    def those(test: Callable[[Resemblance], object]) -> tuple[int, ...]:
        return tuple(dict.fromkeys(side.protein for side in (first, second) if test(side)))

    def reaches_no_known_pair(side: Resemblance) -> bool:
        return not (_resembled(side) & has_partners).any()

    # Every protein with a window resembles itself, and that is of use only if it has partners.
    if alone := those(lambda side: reaches_no_known_pair(side) and side.uncut.sum() <= 1):
        return "no_similar_stretches", alone
    if bare := those(lambda side: reaches_no_known_pair(side) and _resembled(side).sum() <= 1):
        return "too_common", bare
    lost = _links(network, first.uncut, second.uncut)
    if len(lost.a):
        needed = {first.protein: lost.a, second.protein: lost.b}
        return "too_common", those(lambda side: not _resembled(side)[needed[side.protein]].all())
    return "no_known_pair", those(reaches_no_known_pair)
