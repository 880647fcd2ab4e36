"""The command `compute_HSPs`."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from sprint_stream.compat.shell import Shell
from sprint_stream.core import defaults

MATRICES = {1: "PAM120", 2: "BLOSUM80", 3: "BLOSUM62"}


def main(argv: Sequence[str] | None = None) -> int:
    shell = Shell(
        "compute_HSPs",
        "Finds the similar stretches of proteins, and writes them as the original SPRINT does.",
        example="-p proteins.fasta -h proteins.hsp",
    )
    flag = shell.add_argument
    flag("-p", dest="proteins", metavar="FASTA", type=Path, required=True, help="the proteins")
    flag("-h", dest="hsps", metavar="HSPS", type=Path, help="the HSP file to write")
    flag("-Thit", metavar="N", type=int, help=f"least score of a hit (default {defaults.T_HIT})")
    flag("-Tsim", metavar="N", type=int, help=f"least score of a window (default {defaults.T_SIM})")
    flag("-M", type=int, choices=MATRICES, default=1, help="PAM120 (default), BLOSUM80 or BLOSUM62")
    flag(
        "-add",
        nargs=2,
        metavar=("NEW_FASTA", "OLD_HSPS"),
        type=Path,
        help="append the HSPs that involve a new protein to OLD_HSPS; -h is ignored",
    )

    def job(arguments: Namespace) -> None:
        new_proteins, output = arguments.add or (None, arguments.hsps)
        if output is None:
            shell.error("name the HSP file to write with -h")
        options = shell.options(
            arguments, matrix=MATRICES[arguments.M], t_hit=arguments.Thit, t_sim=arguments.Tsim
        )
        from sprint_stream.api.drop_in import compute_hsps

        compute_hsps(arguments.proteins, output, options, shell.warn, new_proteins)

    return shell.run(job, argv)
