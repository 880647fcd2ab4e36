"""The method, as plainly as it can be written. The kernels are tested against this.

Proteins are numbered by their place in `sequences`. An HSP is
`(protein, protein, start, start, residues)` with its lesser side first.
"""

from collections import Counter, defaultdict
from itertools import combinations_with_replacement, groupby, product

from sprint_stream.core.alphabet import LETTERS

RARE = str.maketrans("UOJ", "CKX")


def letter_scores(method, first, second):
    rows = method.matrix.scores
    letters = zip(first.translate(RARE), second.translate(RARE), strict=False)
    return [rows[LETTERS.index(x)][LETTERS.index(y)] for x, y in letters]


def window_scores(method, scores):
    return [sum(scores[at : at + method.k]) for at in range(len(scores) - method.k + 1)]


def series(flags):
    """The maximal ranges of places whose flag is true."""
    for flag, group in groupby(range(len(flags)), key=flags.__getitem__):
        if flag:
            yield list(group)


def selected_runs(method, scores):
    """The runs of one diagonal that a hit selects."""
    similar = [score >= method.t_sim for score in window_scores(method, scores)]
    selected = set()
    for seed in method.seeds if any(similar) else ():
        for at in range(len(scores) - len(seed) + 1):
            if sum(scores[at + i] for i, mark in enumerate(seed) if mark == "1") >= method.t_hit:
                holding = range(max(0, at + len(seed) - method.k), min(at + 1, len(similar)))
                selected.update([window for window in holding if similar[window]][-1:])
    return [run for run in series(similar) if selected.intersection(run)]


def find_hsps(method, sequences):
    """Every HSP but the self HSPs, each once."""
    hsps = set()
    for p, q in combinations_with_replacement(range(len(sequences)), 2):
        for shift in range(1 if p == q else -len(sequences[p]), len(sequences[q])):
            i, j = max(0, -shift), max(0, shift)
            scores = letter_scores(method, sequences[p][i:], sequences[q][j:])
            for run in selected_runs(method, scores):
                hsps.add((p, q, i + run[0], j + run[0], len(run) + method.k - 1))
    return hsps


def find_pieces(method, sequences, hsps, t_hc):
    """For each protein, its list of `(other protein, s, l)`."""
    oriented = [*hsps, *((p, q, j, i, length) for p, q, i, j, length in hsps if p == q)]
    counts = defaultdict(lambda: 2)
    for p, q, i, j, length in oriented:
        for window in range(length - method.k + 1):
            counts[p, i + window] += 1
            counts[q, j + window] += 1

    pieces = defaultdict(list)
    for p, sequence in enumerate(sequences):
        if own := window_scores(method, letter_scores(method, sequence, sequence)):
            pieces[p].append((p, sum(own), len(own)))
    for p, q, i, j, length in oriented:
        scores = letter_scores(method, sequences[p][i : i + length], sequences[q][j : j + length])
        windows = window_scores(method, scores)
        kept = [max(counts[p, i + w], counts[q, j + w]) <= t_hc for w in range(len(windows))]
        for piece in series(kept):
            s = sum(windows[w] for w in piece)
            pieces[p].append((q, s, len(piece)))
            if p != q:
                pieces[q].append((p, s, len(piece)))
    return pieces


def find_scores(method, sequences, known, t_hc=40, hsps=None):
    """The score of each pair `(lesser, greater)` that has evidence."""
    hsps = find_hsps(method, sequences) if hsps is None else hsps
    pieces = find_pieces(method, sequences, hsps, t_hc)
    totals = Counter()
    for p1, p2 in known:
        if p1 == p2:
            terms = combinations_with_replacement(pieces[p1], 2)
        else:
            terms = product(pieces[p1], pieces[p2])
        for (q1, s1, l1), (q2, s2, l2) in terms:
            totals[min(q1, q2), max(q1, q2)] += s1 * l2 + s2 * l1
    return {
        (p, q): total / (len(sequences[p]) * len(sequences[q])) for (p, q), total in totals.items()
    }
