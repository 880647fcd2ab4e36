"""The method in C form, and the choice of vector code for this CPU."""

from libc.stdint cimport INT16_MIN

from sprint_stream.core.alphabet import ENDING_ORDER


cdef const LaneKernels *kernels_for(str backend) noexcept:
    if backend == "avx512":
        return avx512_kernels()
    if backend == "avx2":
        return avx2_kernels()
    return portable_kernels() if backend == "portable" else NULL


def runs_here(str backend):
    """Whether this instruction set is compiled in and this CPU has it."""
    return kernels_for(backend) != NULL


cdef class Comparer:
    """A `Method` and an instruction set, as the search kernels take them."""

    def __init__(self, method, str backend):
        cdef Rules *rules = &self.rules
        cdef int x, y, s, i, score
        self.kernels = kernels_for(backend)
        if self.kernels == NULL:
            raise ValueError(f"{backend} does not run here")
        rules.k, rules.t_hit, rules.t_sim = method.k, method.t_hit, method.t_sim

        for x in range(CODES):
            rules.scores[x][SEPARATOR] = rules.scores[SEPARATOR][x] = INT16_MIN
        for x, row in enumerate(method.matrix.scores):
            for y, score in enumerate(row):
                rules.scores[x][y] = rules.lane_scores[x][y] = score
                rules.best[x] = max(rules.best[x], score)
                rules.least, rules.most = min(rules.least, score), max(rules.most, score)

        for i, (x, y) in enumerate(ENDING_ORDER):
            rules.ending_ranks[x][y] = i

        rules.seed_count = len(method.seeds)
        for s, seed in enumerate(method.seeds):
            rules.seeds[s].span, rules.seeds[s].weight = len(seed), seed.count("1")
            for i, offset in enumerate([at for at, mark in enumerate(seed) if mark == "1"]):
                rules.seeds[s].offsets[i] = offset
        heaviest = max([seed.count("1") for seed in method.seeds])
        rules.narrow_hits = heaviest * max(rules.most, -rules.least) < 127

    @property
    def lanes(self):
        return self.kernels.lanes

    cdef RecordLayout record_layout(self, int seed, int depth) noexcept:
        cdef const Seed *pattern = &self.rules.seeds[seed]
        cdef RecordLayout layout
        cdef int offset, shared = 0, k = self.rules.k, flank = k - pattern.span
        layout.seed, layout.depth, layout.flank, layout.slots = seed, depth, flank, k + flank
        layout.stem = max(0, depth - 2)
        layout.size = (layout.slots + 7) // 4 * 4
        for offset in range(flank):
            layout.slot_of[offset] = offset
            layout.slot_of[k + offset] = flank + offset
        for offset in range(pattern.span):
            if shared < layout.stem and offset == pattern.offsets[shared]:
                layout.slot_of[flank + offset] = layout.slots - layout.stem + shared
                shared += 1
            else:
                layout.slot_of[flank + offset] = 2 * flank + offset - shared
        return layout

    def record_size(self, int seed):
        return self.record_layout(seed, 1).size
