import random
from itertools import product

import numpy as np
import pytest

from sprint_stream.core.errors import InputError
from sprint_stream.scoring import explain_pair
from sprint_stream.scoring.site_plot import draw_sites
from tests import reference
from tests.families import letters, mutated
from tests.scoring.cases import case_of, family_case


def explained(case, a, b, **options):
    return explain_pair(case.index, case.similarity, case.network, a, b, case.resources, **options)


def window_scores(case, protein, other, stretch):
    own = case.sequences[protein][stretch.start :][: stretch.length]
    others = case.sequences[other][stretch.other_start :][: stretch.length]
    return reference.window_scores(case.method, reference.letter_scores(case.method, own, others))


@pytest.mark.parametrize("seed", range(6))
def test_shares_maps_and_profiles_add_up_to_the_score(tmp_path, monkeypatch, seed):
    monkeypatch.setattr("sprint_stream.scoring.sites._MOST_CELLS_A_SIDE", 30)
    monkeypatch.setattr("sprint_stream.scoring.sites._ITEMS_A_STEP", [40, 2000, 10**5][seed % 3])
    case = family_case(tmp_path, seed)
    expected = case.expected()
    for a, b in [*product(range(4), range(4)), case.known[0], case.known[-1]]:
        found = explained(case, a, b)
        assert found.score == expected[a, b]
        assert (found.reason is None) == bool(found.evidence)
        parts = [evidence.score for evidence in found.evidence]
        assert parts == sorted(parts, reverse=True)
        assert sum(parts) == pytest.approx(found.score)
        for evidence in found.evidence:
            assert {evidence.like_a, evidence.like_b} in map(set, case.known)
            assert evidence.share == pytest.approx(evidence.score / found.score)
            for stretch in evidence.stretches_b:
                assert sum(window_scores(case, b, evidence.like_b, stretch)) == stretch.s
        if found.score > 0:
            sites = found.sites
            assert sites.grid.sum() == pytest.approx(found.score)
            for axis, profile, step in (
                (1, sites.profile_a, sites.step_a),
                (0, sites.profile_b, sites.step_b),
            ):
                by_cell = np.add.reduceat(profile, np.arange(0, len(profile), step))
                assert by_cell == pytest.approx(sites.grid.sum(axis))


def planted(folder, flank=30):
    """A and B carry two pairs of domains that bind in the known pairs, one of them twice."""
    rng = random.Random(5)
    locks, keys = ([letters(rng, 40) for _ in range(2)] for _ in range(2))

    def carrying(*domains):
        parts = (mutated(rng, domain, 0.15) + letters(rng, flank) for domain in domains)
        return letters(rng, flank) + "".join(parts)

    sequences = [carrying(*locks), carrying(*keys[::-1])]
    for family in (0, 0, 1):
        sequences += [carrying(locks[family]), carrying(keys[family])]
    return case_of(folder, sequences, [(2, 3), (4, 5), (6, 7)])


@pytest.fixture(scope="module")
def domains(tmp_path_factory):
    return planted(tmp_path_factory.mktemp("domains"))


def test_peaks_lie_on_the_planted_domains(domains):
    peaks = explained(domains, 0, 1).sites.peaks
    ranges = [(peak.start_a, peak.stop_a, peak.start_b, peak.stop_b) for peak in peaks]
    planted_ranges = [(30, 70, 100, 140), (100, 140, 30, 70)]
    for found, true in zip(
        np.reshape(ranges, (4, 2)), np.reshape(planted_ranges, (4, 2)), strict=True
    ):
        shared = min(found[1], true[1]) - max(found[0], true[0])
        assert shared / (max(found[1], true[1]) - min(found[0], true[0])) > 0.5
    assert 1 > peaks[0].share > peaks[1].share > 0


def test_the_map_is_each_term_spread_over_its_windows(domains):
    found, k = explained(domains, 0, 1), domains.method.k
    expected = np.zeros(found.sites.grid.shape)
    for evidence in found.evidence:
        for one, other in product(evidence.stretches_a, evidence.stretches_b):
            windows_a = enumerate(window_scores(domains, 0, evidence.like_a, one), one.start)
            windows_b = enumerate(window_scores(domains, 1, evidence.like_b, other), other.start)
            for (i, first), (j, second) in product(windows_a, windows_b):
                expected[i : i + k, j : j + k] += first + second
    assert np.allclose(found.sites.grid, expected / (k * k * expected.size))


def test_the_best_evidence_can_be_asked_for_alone(domains):
    whole, best = explained(domains, 0, 1), explained(domains, 0, 1, top=1)
    assert best.evidence == whole.evidence[:1]
    assert best.sources == len(whole.evidence) >= 3
    assert best.score == whole.score


X, Y, Z = "MKWVTFYCHLRPEDAGWNQC", "HYDFGWRCPNEWLKYMTIFC", "PGSTNDEQHKRPGSTNDEQH"


@pytest.mark.parametrize(
    ("sequences", "known", "reason", "lacking"),
    [
        ([Z, X, X, Y], [(2, 3)], "no_similar_stretches", (0,)),
        ([X, "ACD"], [(0, 1)], "no_similar_stretches", (1,)),
        ([X, Y, X, Y, Y], [(2, 3)], "too_common", (1,)),
        ([X, Y, X, Y, Y, Z], [(2, 3), (1, 5)], "too_common", (1,)),
        ([X, Y, X, Y, Z], [(2, 4)], "no_known_pair", (1,)),
        ([X, Y, X, Y, Z], [(2, 4), (3, 4)], "no_known_pair", ()),
    ],
)
def test_a_score_of_zero_has_its_reason(tmp_path, sequences, known, reason, lacking):
    found = explained(case_of(tmp_path, sequences, known, t_hc=3), 0, 1)
    assert (found.score, found.reason, found.lacking, found.sites) == (0, reason, lacking, None)


def test_the_map_is_drawn_with_names_as_plain_text(domains, tmp_path):
    pytest.importorskip("matplotlib")
    sites = explained(domains, 0, 1).sites
    draw_sites(sites, r"$\nonsense{$", "<B>", tmp_path / "sites.SVG")
    drawn = (tmp_path / "sites.SVG").read_text()
    assert "Residue of &lt;B&gt;" in drawn
    assert "Peak 2" in drawn
    with pytest.raises(InputError, match=r"\.png"):
        draw_sites(sites, "A", "B", tmp_path / "sites.txt")
