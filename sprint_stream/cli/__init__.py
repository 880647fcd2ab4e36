"""The command `sprint-stream`. Each of its commands is a thin shell over the API's verb.

Nothing here imports numpy or the engine until a command runs, so the help answers at once.
"""

import signal
import sys

import click

from sprint_stream.cli import build, demo, evaluate, explain, files, maintain, overview, questions
from sprint_stream.cli.printing import PROGRAM
from sprint_stream.cli.startup import replace_closed_streams
from sprint_stream.core.version import VERSION

_SECTIONS = {
    "Predict": (demo.demo, overview.check, build.run, build.index, build.predict),
    "Ask": (
        questions.partners,
        questions.score,
        explain.explain,
        questions.sql,
        overview.info,
        evaluate.evaluate,
    ),
    "Keep up to date": (maintain.add, maintain.remove, maintain.update),
    "Share": (files.export, files.report),
}


class _Program(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for heading, commands in _SECTIONS.items():
            with formatter.section(heading):
                formatter.write_dl(
                    [(f"{each.name:{width}}", each.get_short_help_str(70)) for each in commands]
                )


@click.group(
    PROGRAM,
    cls=_Program,
    commands=[command for commands in _SECTIONS.values() for command in commands],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name=PROGRAM, message="%(prog)s %(version)s")
def program() -> None:
    """Predict which proteins interact, from their sequences and some known interactions.

    \b
    Example:
      sprint-stream run proteins.fasta known.txt -o yeast.db
      sprint-stream partners yeast.db CDC28
    """


def main() -> None:
    replace_closed_streams()
    # Batch systems stop a job with SIGTERM. Exiting by exception removes the scratch files.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # On Windows click would take the * of a seed or a query for a pattern of file names.
    program(prog_name=PROGRAM, windows_expand_args=False)
