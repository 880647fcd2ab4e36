/* Compares one record with all lanes of a chunk at once.
 *
 * A slot's letter picks a row of the chunk's profile: its score against each lane. The rows add up
 * to the best of the windows around the seed. Sums start from a bias that leaves room for the best
 * that the lane can reach, so they can saturate only downwards, which only lets more through. */

ALWAYS_INLINE VECTOR_CODE vector profile_row(const Chunk *chunk, int slot, size_t scaled_letter) {
    return v_load(chunk->profile + (size_t)slot * CODES * LANES +
                  scaled_letter * (LANES / LETTER_SCALE));
}

/* The most that any window of each lane can score, less 128. */
ALWAYS_INLINE VECTOR_CODE vector reach_of_lanes(const Rules *rules, const RecordLayout *layout,
                                                uint8_t letters[][LANES]) {
    vector sum = v_all(-128);
    for (int slot = 2 * layout->flank; slot < layout->slots; slot++)
        sum = v_add_saturating(sum, v_look_up(rules->best, v_load(letters[slot])));
    vector best = sum;
    for (int left = 0, right = layout->flank; left < layout->flank; left++, right++) {
        sum = v_add_saturating(sum, v_look_up(rules->best, v_load(letters[right])));
        best = v_max(sum, v_add_saturating(best, v_look_up(rules->best, v_load(letters[left]))));
    }
    return best;
}

static VECTOR_CODE void load_chunk(const Rules *rules, const RecordLayout *layout,
                                   const uint8_t *records, int count, Chunk *chunk) {
    const int slots = layout->slots;
    uint8_t letters[MAX_SLOTS][LANES];
    for (int lane = 0; lane < LANES; lane++) {
        const uint8_t *record = records + (lane < count ? lane : 0) * layout->size;
        for (int slot = 0; slot < slots; slot++) letters[slot][lane] = record[slot] / LETTER_SCALE;
    }

    vector highest = v_all(0);
    for (int slot = 0; slot < slots; slot++) {
        vector column = v_load(letters[slot]);
        highest = v_max(highest, column);
        for (int letter = 0; letter < CODES; letter++)
            v_store(chunk->profile + (slot * CODES + letter) * LANES,
                    v_look_up(rules->lane_scores[letter], column));
    }

    int8_t reaches[LANES];
    v_store(reaches, reach_of_lanes(rules, layout, letters));
    int unscored = rules->k - rules->seeds[layout->seed].weight;
    int least_with_hit = rules->t_hit + unscored * rules->least;
    chunk->unbounded = chunk->exact = 0;
    for (int lane = 0; lane < LANES; lane++) {
        int reach = reaches[lane] + 128, bias = 127 - reach, floor = rules->t_sim + bias - 1;
        chunk->bias[lane] = (int8_t)bias;
        chunk->floor[lane] = (int8_t)(lane >= count || floor > 127 ? 127 : floor);
        if (lane >= count) continue;
        if (reach == 255 || floor < -128 || layout->stem * rules->most > 127)
            chunk->unbounded |= (uint64_t)1 << lane;
        else if (rules->narrow_hits && least_with_hit + bias >= -128)
            chunk->exact |= (uint64_t)1 << lane;
    }
    chunk->exact &= v_greater(v_all(SEPARATOR), highest);
}

ALWAYS_INLINE VECTOR_CODE uint64_t lanes_with_hit(const Seed *seed, const vector *scores,
                                                  vector floor) {
    vector sum = scores[seed->offsets[0]];
    if (seed->weight == 5) {
        UNROLLED for (int i = 1; i < 5; i++) sum = v_add(sum, scores[seed->offsets[i]]);
    } else {
        for (int i = 1; i < seed->weight; i++) sum = v_add(sum, scores[seed->offsets[i]]);
    }
    return v_greater(sum, floor);
}

/* Of the lanes that passed, keeps those with a real hit, unless an earlier hit that is visible in
 * the record selects the same run. `back` counts residues to the left of the seed's position. */
ALWAYS_INLINE VECTOR_CODE void refine(const Rules *rules, const RecordLayout *layout,
                                      const Chunk *chunk, const uint8_t *record, Candidate *found,
                                      const int flank, const int k) {
    found->checked = 0;
    if (!rules->narrow_hits) return;

    const Seed *seed = &rules->seeds[layout->seed];
    int t_hit = rules->t_hit < -127 ? -127 : rules->t_hit > 127 ? 127 : rules->t_hit;
    vector hit_floor = v_all(t_hit - 1), hit = v_all(0);
    for (int i = 0; i < seed->weight; i++) {
        int slot = layout->slot_of[flank + seed->offsets[i]];
        hit = v_add(hit, profile_row(chunk, slot, record[slot]));
    }
    found->lanes &= v_greater(hit, hit_floor);
    uint64_t open = found->lanes & chunk->exact;
    if (!open) return;

    vector scores[MAX_SLOTS];
    for (int offset = 0; offset < k + flank; offset++) {
        int slot = layout->slot_of[offset];
        if (record[slot] == SEPARATOR * LETTER_SCALE) return;
        scores[offset] = profile_row(chunk, slot, record[slot]);
    }
    found->checked = open;

    /* `seen[back]`: lanes with a similar window that starts at most that far to the left. */
    uint64_t similar[MAX_K], seen[MAX_K], any = 0;
    vector sum = v_load(chunk->bias), floor = v_load(chunk->floor);
    for (int offset = flank; offset < flank + k; offset++) sum = v_add(sum, scores[offset]);
    for (int back = 0; back <= flank; back++) {
        if (back) sum = v_add(sum, v_subtract(scores[flank - back], scores[flank - back + k]));
        similar[back] = v_greater(sum, floor);
        seen[back] = any |= similar[back];
    }

    for (int back = 0; back <= flank; back++) {
        open &= similar[back] | ~seen[back]; /* the others are past the start of their run */
        if (!open) return;
        uint64_t earlier = 0;
        for (int s = 0; s < (back ? rules->seed_count : layout->seed); s++) {
            int reach = back + k - rules->seeds[s].span;
            uint64_t selecting = seen[reach < flank ? reach : flank];
            earlier |= selecting & lanes_with_hit(&rules->seeds[s], scores + flank - back, hit_floor);
        }
        found->lanes &= ~(earlier & open);
        open &= ~earlier;
    }
}

/* Takes the next letter of a record, from a word that is loaded anew at every eighth slot. The
 * vector loads need all the load ports that there are. */
ALWAYS_INLINE size_t next_letter(const uint8_t *record, int slot, uint64_t *word) {
    if (slot % 8 == 0) memcpy(word, record + slot, 8);
    size_t letter = *word & 255;
    *word >>= 8;
    KEEP_AS_IT_IS(*word);
    KEEP_AS_IT_IS(letter);
    return letter;
}

/* Each window is the seed's span, some of the right flank, and the rest from the left one. */
ALWAYS_INLINE VECTOR_CODE vector best_window(const Chunk *chunk, const uint8_t *record, vector sum,
                                             const int flank, const int stop, const int usual) {
    uint64_t words[3] = {0};
#define ROW(slot, part) \
    profile_row(chunk, slot, usual ? next_letter(record, slot, &words[part]) : record[slot])
    UNROLLED for (int slot = 2 * flank; slot < stop; slot++)
        sum = v_add_saturating(sum, ROW(slot, 0));
    vector best = sum;
    UNROLLED for (int left = 0; left < flank; left++) {
        sum = v_add_saturating(sum, ROW(flank + left, 1));
        best = v_max(sum, v_add_saturating(best, ROW(left, 2)));
    }
#undef ROW
    return best;
}

/* With the `usual` layout, the sizes are constants, so that the compiler can unroll the loops. */
ALWAYS_INLINE VECTOR_CODE int pass_records(const RecordLayout *layout, const Chunk *chunk,
                                           const uint8_t *records, const uint32_t *listed,
                                           size_t count, Candidate *found, const int usual) {
    const int flank = usual ? 8 : layout->flank, stop = usual ? 25 : layout->slots - layout->stem;
    const size_t size = usual ? 32 : layout->size;
    const vector floor = v_load(chunk->floor), bias = v_load(chunk->bias);
    const uint64_t unbounded = chunk->unbounded;
    Candidate *next = found;
    for (const uint32_t *end = listed + count; listed < end; listed++) {
        prefetch(records + (listed[LOOKAHEAD] >> SCORE_BITS) * size);
        uint32_t record = *listed >> SCORE_BITS;
        vector start = v_add_saturating(bias, v_all((int8_t)*listed));
        vector best = best_window(chunk, records + record * size, start, flank, stop, usual);
        uint64_t lanes = v_greater(best, floor) | unbounded;
        if (lanes) {
            next->lanes = lanes;
            next++->record = record;
        }
    }
    return (int)(next - found);
}

static VECTOR_CODE int sieve(const Rules *rules, const RecordLayout *layout, const Chunk *chunk,
                             const uint8_t *records, const uint32_t *listed, size_t count,
                             Candidate *found) {
    int usual = layout->flank == 8 && layout->slots == 28 && layout->stem == 3 && is_little_endian();
    int passed = usual ? pass_records(layout, chunk, records, listed, count, found, 1)
                       : pass_records(layout, chunk, records, listed, count, found, 0);
    int kept = 0;
    for (int i = 0; i < passed; i++) {
        Candidate candidate = found[i];
        const uint8_t *record = records + (size_t)candidate.record * layout->size;
        if (usual)
            refine(rules, layout, chunk, record, &candidate, 8, 20);
        else
            refine(rules, layout, chunk, record, &candidate, layout->flank, rules->k);
        found[kept] = candidate;
        kept += candidate.lanes != 0;
    }
    return kept;
}
