/* Streams a strip of query rows through TILE_COLUMNS target columns in each lane.
 *
 * A register holds, for one column, the best sum of any stretch of the diagonal that ends there.
 * That is at least the sum of the window that ends there, and seldom high unless one is. It costs
 * one saturating addition a step: with 0 kept as -128, a sum that would be negative starts anew. */

#define ROW_BYTES ((size_t)TILE_COLUMNS * LANES)

/* Moves the sums on to the next row with one above the floor, and returns it, or `rows`. No call
 * is made in here, so the sums stay in registers. */
NEVER_INLINE VECTOR_CODE size_t next_row(const ScanStrip *strip, vector *saved, size_t row) {
    const vector floor = v_all(strip->floor);
    const uint8_t *const query = strip->query;
    const int8_t *const profile = strip->profile;
    int8_t *const edge = strip->edge;
    vector sums[TILE_COLUMNS];
    UNROLLED for (size_t column = 0; column < TILE_COLUMNS; column++) sums[column] = saved[column];

    for (const size_t rows = strip->rows; row < rows; row++) {
        const int8_t *scores = profile + query[row] * ROW_BYTES;
        vector from_left = v_load(edge + row * LANES), best = floor;
        v_store(edge + row * LANES, sums[TILE_COLUMNS - 1]);
        UNROLLED for (size_t column = TILE_COLUMNS; column-- > 0;) {
            vector sum = column ? sums[column - 1] : from_left;
            sum = v_add_saturating(sum, v_load(scores + column * LANES));
            KEEP_IN_ORDER(sum);
            best = v_max(best, sums[column] = sum);
            KEEP_IN_ORDER(best);
        }
        if (v_greater(best, floor)) break;
    }
    UNROLLED for (size_t column = 0; column < TILE_COLUMNS; column++) saved[column] = sums[column];
    return row;
}

static VECTOR_CODE int scan_tile(const Rules *rules, const ScanStrip *strip, const uint8_t *letters,
                                 int first_row, FlaggedRow *flagged) {
    FlaggedRow *next = flagged;
    if (strip->floor < INT8_MIN) {
        for (int row = first_row; row < strip->rows; row++, next++) {
            for (int column = 0; column < TILE_COLUMNS; column++) next->lanes[column] = EVERY_LANE;
            next->row = row;
        }
        return (int)(next - flagged);
    }

    vector sums[TILE_COLUMNS];
    for (int column = 0; column < TILE_COLUMNS; column++) {
        sums[column] = v_all(INT8_MIN);
        for (int letter = 0; letter < CODES; letter++)
            v_store(strip->profile + letter * ROW_BYTES + column * LANES,
                    v_look_up(rules->lane_scores[letter], v_load(letters + column * LANES)));
    }
    for (int row = 0; (row = (int)next_row(strip, sums, row)) < strip->rows; row++) {
        for (int column = 0; column < TILE_COLUMNS; column++)
            next->lanes[column] = v_greater(sums[column], v_all(strip->floor));
        next->row = row;
        next += row >= first_row;
    }
    return (int)(next - flagged);
}
