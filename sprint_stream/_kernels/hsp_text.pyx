"""Parses and prints the lines of the original's files, of which a proteome has a hundred million.

Names lie end to end in `names`; name i runs from `bounds[i]` to `bounds[i + 1]`.
A table of lines has five rows, with a column for each line: the two proteins, the two starts and
the length. Callers provide output of sufficient size.
"""

from libc.math cimport fabs, floor
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t
from libc.stdio cimport snprintf
from libc.string cimport memcmp, memcpy

cpdef enum Mark:
    # In place of a protein.
    UNKNOWN = -1
    # In place of a length.
    HEADER = -2
    BLANK = -3
    BROKEN = -4

cdef enum:
    MOST_WORDS = 4

cdef struct Word:
    const uint8_t* start
    Py_ssize_t size

cdef double[10] POWERS_OF_TEN = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9]


cdef inline bint is_gap(uint8_t byte) noexcept nogil:
    return byte == c" " or byte == c"\t"


cdef inline int split_line(const uint8_t** cursor, Word* words) noexcept nogil:
    """Moves past one line. Counts its words, and keeps the first MOST_WORDS."""
    cdef const uint8_t* at = cursor[0]
    cdef const uint8_t* start
    cdef int count = 0
    while at[0] != c"\n":
        if is_gap(at[0]):
            at += 1
            continue
        start = at
        while at[0] != c"\n" and not is_gap(at[0]):
            at += 1
        if count < MOST_WORDS:
            words[count] = Word(start, at - start)
        count = min(count + 1, MOST_WORDS + 1)
    cursor[0] = at + 1
    return count


cdef inline bint spells(Word word, const char* text, Py_ssize_t size) noexcept nogil:
    return word.size == size and memcmp(word.start, text, size) == 0


cdef inline int32_t whole_number(Word word) noexcept nogil:
    """The value of a word of digits, capped at INT32_MAX, or -1 for any other word."""
    cdef int64_t value = 0
    cdef Py_ssize_t i
    for i in range(word.size):
        if not c"0" <= word.start[i] <= c"9":
            return -1
        value = min(10 * value + word.start[i] - c"0", <int64_t>INT32_MAX)
    return <int32_t>value


cdef int32_t find_name(
    Word word, const uint8_t[::1] names, const int64_t[::1] bounds, const int32_t[::1] proteins
) noexcept nogil:
    cdef Py_ssize_t low = 0, high = proteins.shape[0], middle, size, order
    while low < high:
        middle = (low + high) // 2
        size = bounds[middle + 1] - bounds[middle]
        order = size - word.size
        if order == 0:
            order = memcmp(&names[bounds[middle]], word.start, size)
        if order == 0:
            return proteins[middle]
        if order < 0:
            low = middle + 1
        else:
            high = middle
    return UNKNOWN


def parse_hsps(
    const uint8_t[::1] text,
    const uint8_t[::1] names,
    const int64_t[::1] bounds,
    const int32_t[::1] proteins,
    int32_t first,
    int32_t second,
    int32_t[:, ::1] lines,
):
    """Fills a column of `lines` for each line feed of `text`.

    Names are sorted by size, then by bytes, and name i is that of `proteins[i]`. `first` and
    `second` are the proteins of the last header before `text`.
    """
    cdef const uint8_t* cursor = &text[0]
    cdef Word[MOST_WORDS] words
    cdef Py_ssize_t line
    cdef int32_t start_a, start_b, length
    cdef int count
    with nogil:
        for line in range(lines.shape[1]):
            count = split_line(&cursor, words)
            start_a, start_b, length = 0, 0, BROKEN
            if count == 0:
                length = BLANK
            elif count == 3:
                start_a, start_b = whole_number(words[0]), whole_number(words[1])
                length = whole_number(words[2])
                if min(start_a, start_b, length) < 0:
                    length = BROKEN
            elif count == 4 and spells(words[0], ">", 1) and spells(words[2], "and", 3):
                first = find_name(words[1], names, bounds, proteins)
                second = find_name(words[3], names, bounds, proteins)
                length = HEADER
            lines[0, line], lines[1, line] = first, second
            lines[2, line], lines[3, line], lines[4, line] = start_a, start_b, length


cdef inline uint8_t* put(uint8_t* out, const void* text, Py_ssize_t size) noexcept nogil:
    memcpy(out, text, size)
    return out + size


cdef inline uint8_t* put_name(
    uint8_t* out, const uint8_t[::1] names, const int64_t[::1] bounds, Py_ssize_t protein
) noexcept nogil:
    return put(out, &names[bounds[protein]], bounds[protein + 1] - bounds[protein])


cdef inline uint8_t* put_number(uint8_t* out, int32_t value, int digits=1) noexcept nogil:
    """Writes a number that is not negative, with zeros in front up to `digits`."""
    cdef uint8_t[10] text
    cdef int size = 0
    while value or size < digits:
        size += 1
        text[10 - size] = c"0" + value % 10
        value //= 10
    return put(out, &text[10 - size], size)


cdef inline uint8_t* put_score(uint8_t* out, double score) noexcept nogil:
    """Writes what "%g" does. The C library is slow, so it gets only the rare cases."""
    cdef int decimals = 0
    cdef int32_t digits, unit
    cdef double scaled = score
    if score == 0:
        return put(out, b"0", 1)
    while scaled < 1e5 and decimals < 9:
        decimals += 1
        scaled = score * POWERS_OF_TEN[decimals]
    # Scaling rounds, which matters only close to a tie.
    if not 1e5 <= scaled < 999999 or fabs(scaled - floor(scaled) - 0.5) < 1e-6:
        return out + snprintf(<char*>out, 16, "%g", score)
    digits = <int32_t>(scaled + 0.5)
    while decimals and digits % 10 == 0:
        digits //= 10
        decimals -= 1
    unit = <int32_t>POWERS_OF_TEN[decimals]
    out = put_number(out, digits // unit)
    return put_number(put(out, b".", 1), digits % unit, decimals) if decimals else out


def print_hsps(
    const int32_t[:, ::1] lines,
    const uint8_t[::1] names,
    const int64_t[::1] bounds,
    int32_t first,
    int32_t second,
    uint8_t[::1] text,
):
    """Prints HSPs, with a header wherever the proteins change. Returns the bytes written."""
    cdef uint8_t* out = &text[0]
    cdef Py_ssize_t line
    with nogil:
        for line in range(lines.shape[1]):
            if lines[0, line] != first or lines[1, line] != second:
                first, second = lines[0, line], lines[1, line]
                out = put_name(put(out, b"> ", 2), names, bounds, first)
                out = put_name(put(out, b" and ", 5), names, bounds, second)
                out = put(out, b"\n", 1)
            out = put(put_number(out, lines[2, line]), b" ", 1)
            out = put(put_number(out, lines[3, line]), b" ", 1)
            out = put(put_number(out, lines[4, line]), b"\n", 1)
    return out - &text[0]


def print_scores(
    const double[::1] scores,
    const uint8_t[::1] names,
    const int64_t[::1] bounds,
    Py_ssize_t first,
    Py_ssize_t second,
    uint8_t[::1] text,
):
    """Prints the scores of protein `first` with those from `second` on. Returns the bytes."""
    cdef uint8_t* out = &text[0]
    cdef Py_ssize_t i
    with nogil:
        for i in range(scores.shape[0]):
            out = put(put_name(out, names, bounds, first), b" ", 1)
            out = put(put_name(out, names, bounds, second + i), b" ", 1)
            out = put(put_score(out, scores[i]), b"\n", 1)
    return out - &text[0]
