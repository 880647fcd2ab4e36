# What an HSP is, in exact arithmetic. `a` and `b` point into the residues, and so fix a diagonal;
# `at` counts along it. Separators end every run, so nothing here knows about proteins.

from libc.stdint cimport uint8_t, uint32_t

from sprint_stream._kernels.lanes cimport Rules, Seed


cdef packed struct Hsp:
    uint32_t a, b, windows


cdef inline int window_score(
    const Rules *rules, const uint8_t *a, const uint8_t *b, int at
) noexcept nogil:
    cdef int i, score = 0
    for i in range(at, at + rules.k):
        score += rules.scores[a[i]][b[i]]
    return score


cdef inline int gain(const Rules *rules, const uint8_t *a, const uint8_t *b, int at) noexcept nogil:
    """How much more the window after `at` scores than the one at `at`."""
    return rules.scores[a[at + rules.k]][b[at + rules.k]] - rules.scores[a[at]][b[at]]


cdef inline bint is_hit(
    const Rules *rules, const Seed *seed, const uint8_t *a, const uint8_t *b, int at
) noexcept nogil:
    cdef int i, score = 0
    for i in range(seed.weight):
        score += rules.scores[a[at + seed.offsets[i]]][b[at + seed.offsets[i]]]
    return score >= rules.t_hit


cdef inline bint selects(
    const Rules *rules, int seeds, const uint8_t *a, const uint8_t *b, int at, int window
) noexcept nogil:
    """Whether one of the first `seeds` seeds has a hit at `at` that lies inside `window`."""
    cdef int s
    for s in range(seeds):
        if at + rules.seeds[s].span <= window + rules.k:
            if is_hit(rules, &rules.seeds[s], a, b, at):
                return True
    return False


cdef inline int last_of_run(
    const Rules *rules, const uint8_t *a, const uint8_t *b, int at, int score
) noexcept nogil:
    """The last window of the run that holds the window `at`, which scores `score`."""
    while True:
        score += gain(rules, a, b, at)
        if score < rules.t_sim:
            return at
        at += 1


cdef inline void put_hsp(Hsp *hsp, uint32_t a, uint32_t b, int first, int last) noexcept nogil:
    hsp.a, hsp.b, hsp.windows = min(a, b) + first, max(a, b) + first, last - first + 1


cdef inline bint hsp_from_first_hit(
    const Rules *rules, int seed, const uint8_t *residues, uint32_t i, uint32_t j, bint checked,
    Hsp *hsp,
) noexcept nogil:
    """Finds the HSP, if `seed` has a hit at (i, j) and no hit before it selects the same run.

    Hits are ordered by position, then by seed. So each HSP is found from exactly one of them.
    `checked` vouches for this hit, and that there is no earlier one as far as its windows reach.
    """
    cdef const uint8_t *a = residues + i
    cdef const uint8_t *b = residues + j
    cdef int leftmost = rules.seeds[seed].span - rules.k
    cdef int at, first, last = 0, score = window_score(rules, a, b, 0), selected_score
    while score < rules.t_sim:
        if last == leftmost:
            return False
        last -= 1
        score -= gain(rules, a, b, last)
    selected_score = score

    if not checked:
        if not is_hit(rules, &rules.seeds[seed], a, b, 0) or selects(rules, seed, a, b, 0, last):
            return False
        for at in range(last, 0):
            if selects(rules, rules.seed_count, a, b, at, last):
                return False
    first = last
    while True:
        score -= gain(rules, a, b, first - 1)
        if score < rules.t_sim:
            break
        first -= 1
        if first < leftmost or not checked:
            if selects(rules, rules.seed_count, a, b, first, first):
                return False

    if last == 0:
        last = last_of_run(rules, a, b, 0, selected_score)
    put_hsp(hsp, i, j, first, last)
    return True


cdef inline bint hsp_from_first_window(
    const Rules *rules, const uint8_t *residues, uint32_t i, uint32_t j, Hsp *hsp
) noexcept nogil:
    """Finds the HSP, if a run begins at (i, j) and a hit selects it."""
    cdef const uint8_t *a = residues + i
    cdef const uint8_t *b = residues + j
    cdef int at, last, score = window_score(rules, a, b, 0)
    if score < rules.t_sim or score - gain(rules, a, b, -1) >= rules.t_sim:
        return False
    last = last_of_run(rules, a, b, 0, score)
    for at in range(last + rules.k):
        # From the next similar window on, hits select that one's run.
        if at > last and window_score(rules, a, b, at) >= rules.t_sim:
            return False
        if selects(rules, rules.seed_count, a, b, at, min(at, last)):
            put_hsp(hsp, i, j, 0, last)
            return True
    return False
