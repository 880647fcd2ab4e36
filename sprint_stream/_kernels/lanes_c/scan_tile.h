/* Streams a strip of query rows through TILE_COLUMNS target columns in each lane.
 *
 * A register holds the sums of the windows that end in one column. One row further, they have
 * moved one column on, gained a pair of letters and lost another. The sums wrap, and are read as
 * lying at most 255 below the best that the query's window can score. A sum that is lower still
 * looks high, which only lets more through. */

#define ROW_BYTES ((size_t)2 * TILE_COLUMNS * LANES)

/* Looks again at one row, against its own bound instead of the whole strip's. */
ALWAYS_INLINE VECTOR_CODE int flag_row(const Rules *rules, const ScanStrip *strip,
                                      const vector *sums, int row, FlaggedRow *flagged) {
    int bound = strip->bounds[row], floor = rules->t_sim + 126 - bound;
    if (floor >= 127) return 0;
    vector shift = v_all(strip->top - bound);
    uint64_t any = 0;
    for (int column = 0; column < TILE_COLUMNS; column++) {
        uint64_t lanes = v_greater(v_add(sums[column], shift), v_all(floor));
        any |= flagged->lanes[column] = floor < -128 ? EVERY_LANE : lanes;
    }
    flagged->row = row;
    return any != 0;
}

/* Moves `sums` on to the next row that may hold a similar window, and returns it, or `rows`. No
 * call is made in here, so the sums stay in registers. */
NEVER_INLINE VECTOR_CODE size_t next_row(const Rules *rules, const ScanStrip *strip, vector *saved,
                                         size_t row) {
    const int floor = rules->t_sim + 126 - strip->top;
    const uint64_t always = floor < -128;
    const vector floors = v_all(floor);
    const uint8_t *const entering = strip->query, *const leaving = strip->query - rules->k;
    const int8_t *const profile = strip->profile;
    int8_t *const edge = strip->edge;
    vector sums[TILE_COLUMNS];
    UNROLLED for (size_t column = 0; column < TILE_COLUMNS; column++) sums[column] = saved[column];

    for (const size_t rows = strip->rows; row < rows; row++) {
        const int8_t *gained = profile + entering[row] * ROW_BYTES;
        const int8_t *lost = profile + leaving[row] * ROW_BYTES + TILE_COLUMNS * LANES;
        vector from_left = v_load(edge + row * LANES), best = floors;
        v_store(edge + row * LANES, sums[TILE_COLUMNS - 1]);
        UNROLLED for (size_t column = TILE_COLUMNS; column-- > 0;) {
            vector sum = column ? sums[column - 1] : from_left;
            sum = v_add(sum, v_load(gained + column * LANES));
            sum = v_subtract(sum, v_load(lost + column * LANES));
            KEEP_IN_ORDER(sum);
            best = v_max(best, sums[column] = sum);
            KEEP_IN_ORDER(best);
        }
        if (v_greater(best, floors) | always) break;
    }
    UNROLLED for (size_t column = 0; column < TILE_COLUMNS; column++) saved[column] = sums[column];
    return row;
}

static VECTOR_CODE int scan_tile(const Rules *rules, const ScanStrip *strip, const uint8_t *letters,
                                 int first_row, FlaggedRow *flagged) {
    if (strip->top < rules->t_sim) return 0;
    for (int column = 0; column < 2 * TILE_COLUMNS; column++)
        for (int letter = 0; letter < CODES; letter++)
            v_store(strip->profile + letter * ROW_BYTES + column * LANES,
                    v_look_up(rules->lane_scores[letter], v_load(letters + column * LANES)));

    vector sums[TILE_COLUMNS];
    for (int column = 0; column < TILE_COLUMNS; column++) sums[column] = v_all(127 - strip->top);
    int count = 0;
    for (int row = 0; (row = (int)next_row(rules, strip, sums, row)) < strip->rows; row++)
        if (row >= first_row) count += flag_row(rules, strip, sums, row, flagged + count);
    return count;
}
