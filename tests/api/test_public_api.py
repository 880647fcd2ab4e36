"""What is public must keep working in every later release. Add to these lists; never take away."""

import dataclasses
import inspect
import typing

import pytest

import sprint_stream as ss
from tests.api.helpers import run_python

COMPUTE = "memory threads scratch dask backend progress"
METHOD = "seeds matrix k t_hit t_sim search"
RANKING = "t_hc top min_score all ranker prevalence among between"
READING = "aliases known_format min_confidence systems min_publications allow_unmatched strict"
QUESTION = f"ranker prevalence aliases allow_unmatched strict {COMPUTE}"

# The arguments in their order, and then those that are only keywords.
VERBS = {
    "run": ("proteins known output", f"hsps {METHOD} {RANKING} {READING} {COMPUTE}"),
    "index": ("proteins output", f"hsps shard predict strict {METHOD} {COMPUTE}"),
    "predict": ("database known", f"{RANKING} {READING} {COMPUTE}"),
    "add": ("database proteins", f"known replace dry_run predict search {READING} {COMPUTE}"),
    "remove": ("database names", f"dry_run predict {COMPUTE}"),
    "update": ("database proteins", f"dry_run predict search strict {COMPUTE}"),
    "score": ("database pairs", QUESTION),
    "partners": ("database name", f"fasta top {QUESTION}"),
    "explain": ("database a b", f"plot {QUESTION}"),
    "sql": ("database query parameters", ""),
    "info": ("database", ""),
    "check": ("proteins known", f"{METHOD} {RANKING} {READING} {COMPUTE}"),
    "evaluate": (
        "database",
        "test positives negatives folds max_folds known keep_known sampling ratio seed plot "
        f"ranker prevalence {READING} {COMPUTE}",
    ),
    "export": (
        "database output",
        "format top max_rank min_score proteins known hsps memory scratch progress",
    ),
    "report": ("database output", "top"),
    "demo": ("output", COMPUTE),
}
FIELDS = {
    "Account": ("source kind format read kept left_out notes warnings unmatched unmatched_names"),
    "Accuracy": (
        "sampling pair_class predictor positives negatives auroc auroc_low auroc_high aupr "
        "aupr_low aupr_high cutoffs roc precision_recall calibration"
    ),
    "Check": (
        "proteins residues known search seconds least_memory database_bytes index_bytes "
        "scratch_bytes accounts notes"
    ),
    "DemoPair": "rank protein_a protein_b score planted",
    "DemoResult": "folder summary new_pairs",
    "Driver": "name description log_odds",
    "Evaluation": "ranker protocol notes prevalence results accounts",
    "Evidence": "like_a like_b score share stretches_a stretches_b",
    "Explanation": (
        "protein_a protein_b score rank known reason evidence sites profile_a profile_b "
        "confidence pair_class baseline drivers accounts notes repaired"
    ),
    "Exported": "rows notes",
    "Info": (
        "database format_version proteins residues hsps known unmatched predictions stale "
        "sets method ranking model shards imported database_bytes index_bytes accounts"
    ),
    "Partner": "protein partner rank score known confidence gene partner_gene",
    "Partners": "rows ranker accounts notes repaired",
    "Progress": "stage done total",
    "Protein": "name sequence gene description set aliases",
    "ScoredPair": "protein_a protein_b score confidence",
    "Scores": "rows ranker accounts notes repaired",
    "Site": "start_a end_a start_b end_b share",
    "Stretch": "start end other_start other_end score residues other_residues",
    "Summary": (
        "database info added replaced removed annotated unchanged searched predicted dry_run "
        "accounts notes repaired seconds"
    ),
    "Tally": "reason count examples",
}
ERRORS = ("SprintError", "InputError", "ResourceError", "DatabaseError", "BusyError")


def test_these_names_are_public_and_no_others():
    assert sorted(ss.__all__) == sorted([*VERBS, *FIELDS, *ERRORS, "Rows"])
    assert all(getattr(ss, name).__name__ == name for name in ss.__all__)
    assert all(issubclass(getattr(ss, name), ss.SprintError) for name in ERRORS)
    assert not hasattr(ss, "open_database")


@pytest.mark.parametrize("name", VERBS)
def test_a_verb_keeps_its_arguments(name):
    ordered, keywords = [], set()
    for parameter in inspect.signature(getattr(ss, name)).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            keywords.update(typing.get_args(parameter.annotation)[0].__annotations__)
        elif parameter.kind is parameter.KEYWORD_ONLY:
            keywords.add(parameter.name)
        else:
            ordered.append(parameter.name)
    assert (ordered, keywords) == (VERBS[name][0].split(), set(VERBS[name][1].split()))


@pytest.mark.parametrize("name", FIELDS)
def test_a_result_keeps_its_fields_and_cannot_be_changed(name):
    result = getattr(ss, name)
    if dataclasses.is_dataclass(result):
        assert result.__dataclass_params__.frozen
        assert [field.name for field in dataclasses.fields(result)] == FIELDS[name].split()
    else:
        assert list(result._fields) == FIELDS[name].split()


def test_importing_the_package_and_running_sql_load_nothing_heavy(finished):
    code = """
        list(ss.sql("ppi.db", "select 1"))
        print(*{"numpy", "joblib", "sqlite_utils", "click", "rich"} & set(sys.modules))
    """
    assert run_python(code, finished) == (0, "\n")
