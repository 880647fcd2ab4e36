"""Writes docs/commands.md from the help texts: python -m tests.cli.reference_page"""

from pathlib import Path

import click

from sprint_stream.cli import program

PAGE = Path(__file__).resolve().parents[2] / "docs" / "commands.md"

INTRODUCTION = """\
# Commands

<!-- Generated from the help texts by: python -m tests.cli.reference_page -->

`sprint-stream` and `python -m sprint_stream` are the same program.

## Output

Data goes to standard output. Progress, summaries, warnings and errors go to standard error.

- `table`, the default on a terminal, rounds to four significant digits and cuts long text to fit
  the screen. Every other format has full precision.
- `tsv`, the default otherwise, keeps text exact. A cell is quoted only if it holds a tab or a line
  end, or starts with `"`.
- `csv` puts `'` before text that starts with `=`, `+`, `-` or `@`, so that no spreadsheet runs it.
  sprint-stream takes it off again on reading.
- `json` keeps text exact. Rows are an array of objects; `info`, `check`, `explain`, `evaluate` and
  the summaries are one object.
- `sif` and `graphml`, from `export`, are networks. SIF has no scores.

On a terminal, in networks and in the report, control characters are spelled out, as in `\\x1b`.

Open CSV, not TSV, in a spreadsheet, and import its name columns as text: left to itself, a
spreadsheet turns `007` into 7 and `OCT1` into a date.

`export`, `report` and `--plot` replace an existing file, unless it is a database, part of the
index, or a file that the database was read from.

| exit status | meaning |
|---|---|
| 0 | done, or the reader of the output (such as `head`) stopped early |
| 1 | the input, the database or a resource cannot be used; one message says why |
| 2 | the command line is wrong |
| 130, 143 | stopped by Ctrl-C, or by SIGTERM; the same command carries on from the finished work |
"""


def reference_page():
    root = click.Context(
        program, info_name=program.name, terminal_width=98, **program.context_settings
    )
    parts = [INTRODUCTION, f"## Overview\n\n```text\n{root.get_help()}\n```\n"]
    for name, command in program.commands.items():
        context = click.Context(command, info_name=name, parent=root)
        parts.append(f"## {name}\n\n```text\n{context.get_help()}\n```\n")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_bytes(reference_page().encode())
