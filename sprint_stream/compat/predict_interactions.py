"""The command `predict_interactions`."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from sprint_stream.compat.shell import Shell
from sprint_stream.core import defaults


def main(argv: Sequence[str] | None = None) -> int:
    shell = Shell(
        "predict_interactions",
        "Scores pairs of proteins from an HSP file, and writes them as the original SPRINT does.",
        example="-p proteins.fasta -h proteins.hsp -tr known.txt -e -o scores.txt",
    )
    flag = shell.add_argument
    flag("-p", dest="proteins", metavar="FASTA", type=Path, required=True, help="the proteins")
    flag("-h", dest="hsps", metavar="HSPS", type=Path, required=True, help="their HSP file")
    flag("-tr", dest="known", metavar="PAIRS", type=Path, required=True, help="known interactions")
    flag("-o", dest="output", metavar="OUT", type=Path, required=True, help="where scores go")
    flag("-pos", metavar="PAIRS", type=Path, help="append 'score 1' for these to OUT and OUT.pos")
    flag("-neg", metavar="PAIRS", type=Path, help="append 'score 0' for these to OUT and OUT.neg")
    flag("-e", action="store_true", help="write 'A B score' for all pairs to OUT")
    flag(
        "-Thc",
        metavar="N",
        type=int,
        help=f"drop windows that are covered more often than this (default {defaults.T_HC})",
    )

    def job(arguments: Namespace) -> None:
        tests = arguments.pos, arguments.neg
        if not (arguments.e or any(tests)):
            shell.error("say which pairs to score: -pos and -neg, or -e for all")
        if arguments.e and any(tests):
            shell.warn("with -e, -pos and -neg are ignored, as in the original.")
        options = shell.options(arguments, t_hc=arguments.Thc)
        from sprint_stream.api import drop_in

        inputs = arguments.proteins, arguments.hsps, arguments.known
        if arguments.e:
            drop_in.score_all_pairs(*inputs, arguments.output, options, shell.warn)
        else:
            drop_in.score_test_pairs(*inputs, tests, arguments.output, options, shell.warn)

    return shell.run(job, argv)
