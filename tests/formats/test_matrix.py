import pytest

from sprint_stream.core.alphabet import LETTERS
from sprint_stream.core.errors import InputError
from sprint_stream.formats.matrix import BUILT_IN, read_matrix

ORDER = "ARNDCQEGHILKMFPSTWYVBJZX*"


def ncbi(order=ORDER):
    rows = (a + "".join(f"{4 if a == b else -1:3}" for b in order) for a in order)
    return "# A comment\n\n   " + "  ".join(order) + "\n" + "\n".join(rows) + "\n"


def test_built_in_matrices_are_named_in_any_case():
    matrix = read_matrix("blosum62")
    assert matrix.name == "BLOSUM62"
    assert matrix.array()[LETTERS.index("W"), LETTERS.index("W")] == 11


@pytest.mark.parametrize("name", BUILT_IN)
def test_built_in_matrices_are_the_published_ones(shared_data, name):
    assert read_matrix(name) == read_matrix(shared_data / "matrices" / f"{name}.txt")


def test_a_file_may_have_comments_and_further_letters(write):
    scores = read_matrix(write(ncbi())).array()
    assert scores.trace() == 4 * len(LETTERS)
    assert scores.sum() == 5 * len(LETTERS) - len(LETTERS) ** 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ncbi("ARNDCQEGHILKMFPSTWYV"), "no scores for B, X, Z"),
        (ncbi().replace("A  4", "A 0.5"), "line 4: 0.5 is not a whole number"),
        (ncbi().replace("A  4", "A"), "line 4: 24 scores for 25 letters"),
        (ncbi().replace("A  4 -1", "A  4  2"), "symmetric"),
        (ncbi().replace("A  4", "A 400"), "between -127 and 127"),
        (ncbi().replace("\nR", "\nA"), "line 5: a second row for A"),
        (">P1\nMKV\n", "not a substitution matrix"),
    ],
    ids=range(7),
)
def test_a_faulty_matrix_is_refused_with_the_cause(write, content, message):
    with pytest.raises(InputError, match=message):
        read_matrix(write(content))


def test_an_unknown_name_lists_the_built_in_matrices():
    with pytest.raises(InputError, match="PAM120, BLOSUM62, BLOSUM80"):
        read_matrix("PAM250")
