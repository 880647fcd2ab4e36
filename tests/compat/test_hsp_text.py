import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sprint_stream.indexing.hsp_lines import HspLines
from sprint_stream.indexing.hsp_text import LineParser, LinePrinter, Mark

NAMES = ["and", ">", "b", "ab", "é", "a" * 300, "007"]
PROTEIN = st.integers(0, len(NAMES) - 1)
NUMBER = st.integers(0, 2**31 - 1)


def test_scores_are_printed_as_the_c_library_prints_them():
    rng = np.random.default_rng(1)
    powers = 10.0 ** np.arange(-12, 12)
    ties = np.outer(rng.integers(10**5, 10**6, 500) + 0.5, powers).ravel()
    edges = np.concatenate([ties, powers, powers * 0.9999995, [0, 0.5, 1 / 64, 1e300, 5e-324]])
    anywhere = 10 ** rng.uniform(-7, 8, 20_000)
    scores = np.concatenate([edges, np.nextafter(edges, 0), -edges[:99], anywhere])
    names = [f"n{number}" for number in range(len(scores) + 1)]
    printed = b"".join(map(bytes, LinePrinter(names).scores(1, scores)))
    expected = [f"n1 {name} {score:g}" for name, score in zip(names[1:], scores, strict=True)]
    assert printed.decode().splitlines() == expected


@given(st.lists(st.tuples(PROTEIN, PROTEIN, NUMBER, NUMBER, NUMBER), min_size=1), st.data())
def test_printed_lines_are_read_back_wherever_the_chunks_end(hsps, data):
    printed = b"".join(map(bytes, LinePrinter(NAMES).hsps(HspLines(*np.array(hsps).T))))
    lines = printed.decode().splitlines(keepends=True)
    cut = data.draw(st.integers(1, len(lines) - 1))
    parser = LineParser({name: number for number, name in enumerate(NAMES)})
    parsed = [parser.parse("".join(part)) for part in (lines[:cut], lines[cut:])]
    read = [row for part in parsed for row in zip(*part, strict=True) if row[4] != Mark.HEADER]
    assert read == hsps


@given(st.lists(st.sampled_from([">", "and", "b", "12", "-1", "9" * 30, "1.5", "é"]), max_size=7))
def test_a_line_is_a_header_three_numbers_blank_or_broken(words):
    [length] = LineParser({"b": 0}).parse(" " + " \t".join(words) + "\n").length
    if len(words) == 4 and words[::2] == [">", "and"]:
        assert length == Mark.HEADER
    elif len(words) == 3 and all(map(str.isdigit, words)):
        assert length == min(int(words[2]), 2**31 - 1)
    else:
        assert length == (Mark.BROKEN if words else Mark.BLANK)
