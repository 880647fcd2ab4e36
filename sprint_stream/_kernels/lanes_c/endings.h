/* Which endings of keys may make a hit with some lane of a chunk. Sums and needs saturate alike,
 * which only lets more through. */

/* Raises the best score of each ending to that against one more query. */
static VECTOR_CODE void raise_endings(int8_t *best, const int8_t *first_scores,
                                      const int8_t *last_scores) {
    for (int at = 0; at < ENDINGS; at += LANES) {
        vector scores = v_add_saturating(v_load(first_scores + at), v_load(last_scores + at));
        v_store(best + at, v_max(v_load(best + at), scores));
    }
}

/* Lists where each series of endings that reach `need` begins and stops. Returns the count. */
static VECTOR_CODE int find_edges(const int8_t *best, int need, uint32_t *edges) {
    if (need == INT8_MIN) {
        edges[0] = 0;
        edges[1] = ENDINGS << SCORE_BITS;
        return 2;
    }
    int count = 0;
    uint64_t before = 0;
    for (int at = 0; at < ENDING_BYTES; at += 64) {
        uint64_t reach = 0;
        for (int lane = 0; lane < 64; lane += LANES)
            reach |= v_greater(v_load(best + at + lane), v_all(need - 1)) << lane;
        for (uint64_t changes = reach ^ (reach << 1 | before); changes; changes &= changes - 1)
            edges[count++] = (uint32_t)(at + lowest_bit(changes)) << SCORE_BITS;
        before = reach >> 63;
    }
    return count;
}
