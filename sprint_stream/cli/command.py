"""What all commands share: an example in the help, `--quiet`, and how they fail."""

import sys
from typing import Any

import click

from sprint_stream.cli.options import PATH, SectionOption
from sprint_stream.cli.printing import abandon, complain, set_quiet
from sprint_stream.core.errors import SprintError

FAILED = 1
INTERRUPTED = 130


class Command(click.Command):
    """`example` holds one or more lines to type. `resumes` if an interrupted run keeps its work."""

    def __init__(self, *args: Any, example: str, resumes: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.example = example
        self.resumes = resumes
        self.no_args_is_help = any(parameter.required for parameter in self.params)
        self.params.append(
            click.Option(
                ["-q", "--quiet"],
                is_flag=True,
                expose_value=False,
                callback=lambda context, _, quiet: set_quiet(context, quiet),
                help="Leave out progress and summaries. Warnings and errors remain.",
            )
        )

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                heading = option.section if isinstance(option, SectionOption) else "Options"
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records, col_max=22)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        lines = self.example.splitlines()
        with formatter.section("Examples" if len(lines) > 1 else "Example"):
            # Written past the formatter's wrapping, so that each line can be pasted.
            formatter.write("".join(f"  {line}\n" for line in lines))

    def invoke(self, ctx: click.Context) -> None:
        self._refuse_reading_stdin_twice(ctx)
        try:
            super().invoke(ctx)
            sys.stdout.flush()
        except BrokenPipeError:
            # The reader, such as `head`, has all that it wants.
            abandon(sys.stdout)
        except KeyboardInterrupt:
            advice = " Finished work is kept: give the same command again to carry on."
            complain("\nInterrupted." + (advice if self.resumes else ""))
            ctx.exit(INTERRUPTED)
        except (SprintError, OSError, MemoryError) as error:
            complain(f"Error: {_describe(error)}")
            _flush_or_abandon_output()
            ctx.exit(FAILED)

    def _refuse_reading_stdin_twice(self, ctx: click.Context) -> None:
        paths = {each.name for each in self.params if each.type is PATH} - {"output"}
        values = [value for name, value in ctx.params.items() if name in paths]
        if sum(each.count("-") if isinstance(each, tuple) else each == "-" for each in values) > 1:
            raise click.UsageError("Standard input can be read only once. Give - for one file.")


def _describe(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "The system ran out of memory. Close other programs, or give a smaller --memory."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return str(error)


def _flush_or_abandon_output() -> None:
    """If the output is what failed, Python would report that once more as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        abandon(sys.stdout)
