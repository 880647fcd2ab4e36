import math
from dataclasses import dataclass, field, replace
from fractions import Fraction

import joblib
import numpy as np
import pytest

from sprint_stream.core.errors import InputError
from sprint_stream.core.files import fingerprint
from sprint_stream.scoring import Panel, Selection, SprintScorer, parse_top, prune, rank_pairs
from tests.scoring.cases import crowd_case, resources_in

PROTEINS = 70


@dataclass
class MatrixScorer:
    """Serves a given matrix, with nonsense below the diagonal, and notes the rows asked for."""

    matrix: np.ndarray
    least_memory: int = 0
    asked: list = field(default_factory=list)

    @property
    def proteins(self):
        return len(self.matrix)

    @property
    def key(self):
        return fingerprint(self.matrix)

    def panels(self, start, stop, resources):
        self.asked.extend(range(start, stop))
        for first in range(start, stop, 5):
            values = self.matrix[first : min(first + 5, stop), first:].copy()
            values[np.tril_indices(len(values), -1)] = 1e9
            yield Panel(first, values)


def random_matrix(seed, proteins=PROTEINS):
    """With many ties, zeros and weak proteins."""
    rng = np.random.default_rng(seed)
    strength = rng.choice([0, 1e-6, 1, 1, 30], proteins)
    cells = rng.integers(-1, rng.choice([3, 20, 10**6]), (proteins, proteins))
    upper = np.triu(cells * np.outer(strength, strength))
    return upper + np.triu(upper, 1).T


def plainly_ranked(matrix, selection):
    proteins = range(len(matrix))
    left, right = selection.between or ([True] * len(matrix),) * 2
    ranked = sorted(
        (-matrix[a, b], a, b)
        for a in proteins
        for b in proteins[a:]
        if (left[a] and right[b]) or (right[a] and left[b])
    )
    top = len(ranked) if selection.top is None else selection.top
    top = math.ceil(top * len(ranked)) if isinstance(top, Fraction) else top
    kept, partners = [], dict.fromkeys(proteins, 0)
    for rank, (negated, a, b) in enumerate(ranked, 1):
        wanted = rank <= top or min(partners[a], partners[b]) < selection.per_protein
        if wanted and -negated > 0 and -negated >= (selection.min_score or 0):
            kept.append((rank, a, b, -negated))
        for protein in {a, b}:
            partners[protein] += 1
    return kept


def ranked(scorer, selection, folder, progress=lambda _: None, **resources):
    batches = rank_pairs(scorer, selection, folder, resources_in(folder, **resources), progress)
    return [row for batch in batches for row in batch.tolist()]


@pytest.fixture(autouse=True)
def small_units(monkeypatch):
    monkeypatch.setattr("sprint_stream.scoring.ranks._LEAST_BLOCK_CELLS", 300)
    monkeypatch.setattr("sprint_stream.scoring.ranks._BATCH_ROWS", 97)
    monkeypatch.setattr("sprint_stream.scoring.ranks.LEAST_WORKING_BYTES", 30_000)
    monkeypatch.setattr("sprint_stream.scoring.passes._CELLS_A_STEP", 211)
    monkeypatch.setattr("sprint_stream.scoring.passes._KEPT_PANEL_BYTES", 2000)


@pytest.mark.parametrize("seed", range(60))
def test_kept_pairs_have_their_exact_ranks(tmp_path, monkeypatch, seed):
    rng = np.random.default_rng(seed)

    def one_of(*choices):
        return choices[rng.integers(len(choices))]

    left, right = rng.random((2, PROTEINS)) < 0.5
    selection = Selection(
        top=one_of(None, 0, 1, 50, 2000, 10**9, Fraction(1, 100), Fraction(1, 3)),
        per_protein=one_of(0, 1, 3, 20, 1000),
        min_score=one_of(None, None, None, -5.0, 2.0, 900.0),
        between=one_of(None, None, (left, left), (left, ~left), (left, right)),
    )
    monkeypatch.setattr("sprint_stream.scoring.ranks._MOST_KEPT_PANEL_BYTES", one_of(0, 9000, 1e9))
    matrix = random_matrix(seed)
    found = ranked(
        MatrixScorer(matrix), selection, tmp_path, memory=one_of(0, 10**9), threads=one_of(1, 2)
    )
    assert found == plainly_ranked(matrix, selection)


@pytest.mark.parametrize("value", [0.0, 0.5])
@pytest.mark.parametrize("proteins", [0, 1, 600])
def test_equal_values_rank_by_their_proteins(tmp_path, monkeypatch, value, proteins):
    monkeypatch.undo()
    matrix, selection = np.full((proteins, proteins), value), Selection(7, 2)
    assert ranked(MatrixScorer(matrix), selection, tmp_path) == plainly_ranked(matrix, selection)


def test_sprint_s_scores_rank_the_same_in_other_processes(tmp_path):
    case = crowd_case(tmp_path, 60)
    scorer = SprintScorer.create(case.similarity, case.network, case.resources)
    with joblib.parallel_config("loky", n_jobs=2):
        found = ranked(scorer, Selection(per_protein=3), tmp_path, threads=2)
    assert found == plainly_ranked(case.expected(), Selection(per_protein=3))


def test_kept_panels_are_made_once(tmp_path):
    scorer = MatrixScorer(random_matrix(1))
    ranked(scorer, Selection(), tmp_path)
    assert scorer.asked == list(range(PROTEINS))
    assert not list(tmp_path.rglob("*.panels"))
    prune(tmp_path, None)
    assert not (tmp_path / "work").exists()


def interrupted(scorer, folder, stage):
    def stop(report):
        if report.stage == stage and 2 * report.done > report.total:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ranked(scorer, Selection(), folder, stop)


@pytest.mark.parametrize("stage", ["Scoring pairs", "Ranking pairs"])
def test_a_rerun_with_other_resources_carries_on_from_the_finished_blocks(tmp_path, stage):
    scorer = MatrixScorer(random_matrix(1))
    interrupted(scorer, tmp_path, stage)
    found = ranked(scorer, Selection(), tmp_path, memory=0, threads=2)
    assert found == plainly_ranked(scorer.matrix, Selection())
    assert scorer.asked == list(range(PROTEINS))


@pytest.mark.parametrize("pattern", ["survey*.npz", "*.panels", "collection*.npz", "*.pairs"])
def test_damaged_blocks_are_made_again(tmp_path, pattern):
    scorer = MatrixScorer(random_matrix(1))
    interrupted(scorer, tmp_path, "Ranking pairs")
    paths = list(tmp_path.rglob(pattern))
    assert paths
    for path in paths:
        path.write_bytes(path.read_bytes()[::-1])
    assert ranked(scorer, Selection(), tmp_path) == plainly_ranked(scorer.matrix, Selection())


@pytest.mark.parametrize(("seed", "selection"), [(2, Selection()), (1, Selection(500, 1))])
def test_blocks_of_other_input_are_never_mixed_in(tmp_path, seed, selection):
    interrupted(MatrixScorer(random_matrix(1)), tmp_path, "Ranking pairs")
    matrix = random_matrix(seed)
    assert ranked(MatrixScorer(matrix), selection, tmp_path) == plainly_ranked(matrix, selection)
    assert len(list((tmp_path / "work").iterdir())) == 1


def test_a_share_is_exact_and_rounded_up():
    assert Selection(parse_top("7%")).top_pairs(24) == 21
    assert replace(Selection(), top=parse_top("0.001%")).top_pairs(24) == 1
    assert parse_top("500") == parse_top(500) == 500


@pytest.mark.parametrize("top", ["", "-1", "1.5", "101%", "%", "nan%", "many", "1/2%", -3])
def test_a_top_that_is_neither_number_nor_share_is_refused(top):
    with pytest.raises(InputError, match="--top"):
        parse_top(top)
