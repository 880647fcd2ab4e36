"""Arguments and options that several commands share.

Each reaches its command under the name of the API's keyword, and as None if it was not given, so
that commands pass them straight on and the defaults are the API's alone.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from sprint_stream.core import defaults
from sprint_stream.formats.filters import PAIR_FORMATS
from sprint_stream.formats.writers import ROW_WRITERS

Function = TypeVar("Function", bound=Callable[..., Any])

# The API checks paths, with better messages than click's. This type gives shell completion.
PATH = click.Path(readable=False)


class SectionOption(click.Option):
    """An option that the help lists under a heading."""

    def __init__(self, *args: Any, section: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.section = section


def none_if_empty(_: click.Context, __: click.Parameter, values: tuple[Any, ...]) -> Any:
    return values or None


def _option(
    section: str, *names: str, help: str, default: object = None, **settings: Any
) -> Callable[[Function], Function]:
    """`default` is only shown."""
    if settings.get("multiple"):
        settings["callback"] = none_if_empty
    note = "" if default is None else f"  [default: {default}]"
    return click.option(*names, cls=SectionOption, section=section, help=help + note, **settings)


def _together(*options: Any) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


database_argument = click.argument("database", metavar="DB", type=PATH)
format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(list(ROW_WRITERS), case_sensitive=False),
    help="How to print the result.  [default: table on a terminal, tsv otherwise]",
)
summary_format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(list(ROW_WRITERS), case_sensitive=False),
    help="Also print what was done: as one JSON object, or as a row for each changed protein.",
)
no_predict_option = click.option(
    "--no-predict",
    "predict",
    flag_value=False,
    default=True,
    help="Leave the refreshing of the stored predictions for a later command.",
)
known_option = click.option(
    "--known",
    "more_known",
    type=PATH,
    metavar="FILE",
    multiple=True,
    help="A file of known pairs. Repeatable.",
)

_READING = "Reading input"
aliases_option = _option(
    _READING,
    "--aliases",
    type=PATH,
    metavar="FILE",
    help="Other names of the proteins: two columns, or UniProt's idmapping.dat.",
)
strict_option = _option(
    _READING, "--strict", is_flag=True, help="Stop if any input cannot be used as it stands."
)
allow_unmatched_option = _option(
    _READING,
    "--allow-unmatched",
    is_flag=True,
    help="Carry on even if most pairs match no protein.",
)
reading_options = _together(
    _option(
        _READING,
        "--known-format",
        type=click.Choice(PAIR_FORMATS, case_sensitive=False),
        metavar="FORMAT",
        help=f"The format of the known pairs: {', '.join(PAIR_FORMATS)}.",
        default="told from the content",
    ),
    _option(
        _READING,
        "--min-confidence",
        type=float,
        metavar="X",
        help="Keep known pairs that their source scores at least this high.",
    ),
    _option(
        _READING,
        "--system",
        "systems",
        multiple=True,
        metavar="NAME",
        help="Keep known pairs found by this experimental system, such as Two-hybrid. Repeatable.",
    ),
    _option(
        _READING,
        "--min-publications",
        type=int,
        metavar="N",
        help="Keep known pairs that at least this many publications report.",
    ),
    aliases_option,
    allow_unmatched_option,
    strict_option,
)

_INDEXING = "Indexing"
search_option = _option(
    _INDEXING,
    "--search",
    type=click.Choice(defaults.SEARCHES),
    help="How to look for HSPs. All find the same; auto takes the quicker.",
)
method_options = _together(
    _option(
        _INDEXING,
        "--seed",
        "seeds",
        multiple=True,
        metavar="SEED",
        help="A spaced seed, in quotes: 1 is scored, * is not. Repeatable.",
        default=" ".join(defaults.SEEDS),
    ),
    _option(
        _INDEXING,
        "--matrix",
        metavar="NAME|FILE",
        help="PAM120, BLOSUM62, BLOSUM80, or a file in NCBI's layout.",
        default=defaults.MATRIX,
    ),
    _option(_INDEXING, "--k", type=int, metavar="N", help="Window length.", default=defaults.K),
    _option(
        _INDEXING,
        "--t-hit",
        type=int,
        metavar="N",
        help="Least score of a hit.",
        default=defaults.T_HIT,
    ),
    _option(
        _INDEXING,
        "--t-sim",
        type=int,
        metavar="N",
        help="Least score of a similar window.",
        default=defaults.T_SIM,
    ),
    search_option,
)
hsps_option = _option(
    _INDEXING,
    "--hsps",
    type=PATH,
    metavar="FILE",
    help="Import an HSP file of the original SPRINT in place of searching.",
)
shard_option = _option(
    _INDEXING,
    "--shard",
    metavar="I/N",
    help="Do only share I of N, counting from 1. A last plain index finishes from the shares.",
)

_RANKING = "Ranking"
ranker_option = _option(
    _RANKING,
    "--ranker",
    type=click.Choice(defaults.RANKERS),
    help="SPRINT's score, or a confidence learned from the known pairs (needs the extra [learn]).",
)
prevalence_option = _option(
    _RANKING,
    "--prevalence",
    type=float,
    metavar="X",
    help="The share of all pairs that the learned confidence takes to interact.",
)
ranking_options = _together(
    _option(
        _RANKING,
        "--t-hc",
        type=int,
        metavar="N",
        help="Drop windows that are covered more often than this.",
        default=defaults.T_HC,
    ),
    _option(
        _RANKING,
        "--top",
        metavar="N|N%",
        help=f"Keep this many pairs, and each protein's best {defaults.PER_PROTEIN} besides.",
        default=defaults.TOP,
    ),
    _option(
        _RANKING,
        "--min-score",
        type=float,
        metavar="X",
        help="Keep only pairs that score at least this.",
    ),
    _option(_RANKING, "--all", is_flag=True, help="Keep every pair that scores above zero."),
    ranker_option,
    prevalence_option,
    _option(
        _RANKING,
        "--among",
        metavar="SET",
        help="Rank only the pairs within one set. A set is named after its FASTA file.",
    ),
    _option(
        _RANKING,
        "--between",
        nargs=2,
        metavar="SET SET",
        help="Rank only the pairs with a protein from each of two sets.",
    ),
)

_RESOURCES = "Resources"
disk_and_memory_options = _together(
    _option(
        _RESOURCES,
        "--memory",
        metavar="SIZE",
        help="The most memory to use, such as 512MB or 8GB.",
        default=defaults.MEMORY,
    ),
    _option(
        _RESOURCES,
        "--scratch",
        type=PATH,
        metavar="FOLDER",
        help="Where temporary files go.",
        default="beside the database",
    ),
)
compute_options = _together(
    disk_and_memory_options,
    _option(
        _RESOURCES,
        "--threads",
        type=int,
        metavar="N",
        help="How many threads to use.",
        default="every core allowed",
    ),
    _option(
        _RESOURCES,
        "--dask",
        metavar="ADDRESS",
        help="Send the work to this Dask scheduler (needs the extra [dask]).",
    ),
    _option(
        _RESOURCES,
        "--backend",
        type=click.Choice(defaults.BACKENDS),
        help="Force an instruction set. All give the same result.",
    ),
)
