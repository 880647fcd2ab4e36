import random

import numpy as np
import pytest

from sprint_stream.scoring import score_outside, score_rows
from tests import reference
from tests.families import family
from tests.scoring.cases import METHODS, as_matrix, case_of, random_known


def outside(case, sequences):
    return list(score_outside(case.index, case.similarity, case.network, sequences, case.resources))


@pytest.mark.parametrize("seed", range(8))
def test_each_sequence_scores_as_if_it_alone_had_been_added(tmp_path, monkeypatch, seed):
    monkeypatch.setattr("sprint_stream.scoring.outside._GROUP", 3)
    monkeypatch.setattr("sprint_stream.scoring.similarity._POSITIONS_A_BATCH", 100)
    rng, sequences = random.Random(seed), family(seed, 7)
    longest = max(range(5), key=lambda protein: len(sequences[protein]))
    known, t_hc = [(longest, longest), *random_known(rng, 5, 4)], [4, 7, 25, 60][seed // 2]
    case = case_of(tmp_path, sequences[:5], known, t_hc, METHODS[seed % 2])
    newcomers = [sequences[5], sequences[longest], "AC", sequences[6]]
    found = outside(case, newcomers)
    assert np.any(found)
    for sequence, scores in zip(newcomers, found, strict=True):
        expected = reference.find_scores(case.method, [*case.sequences, sequence], known, t_hc)
        assert np.array_equal(scores, as_matrix(expected, 6)[5])


def test_windows_that_a_newcomer_makes_too_common_stop_counting(tmp_path):
    first, second = "MKWVTFYCHLRPEDAGWNQC", "HYDFGWRCPNEWLKYMTIFC"
    case = case_of(tmp_path, [first, second, second], [(0, 1)], t_hc=3)
    assert score_rows(case.similarity, case.network, [0], case.resources)[0, 2] > 0
    like_first, like_both = outside(case, [first, first + "PPP" + second])
    assert like_first[2] > 0
    assert like_both[1] > 0
    assert like_both[2] == 0
    assert not list(case.resources.scratch.iterdir())
