"""handtrace grade."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

import handtrace
from handtrace.cli.progress import progress_bar
from handtrace.cli.shared import File, MethodName, app, say, warn, with_method_options
from tracer.errors import HandtraceError

_SLIPS_SHOWN = 12  # for each of several submissions; the gradebook has them all


def _option(name: str, value: str, help: str, *more: str) -> Any:
    return typer.Option(name, *more, metavar=value, help=help)


@app.command()
@with_method_options
def grade(
    file: File,
    submissions: Annotated[
        list[Path],
        typer.Argument(
            metavar="SUBMISSION...",
            help="Spreadsheets (.xlsx, .xls, .ods, .csv, .tsv), Word files, folders or zips.",
            show_default=False,
        ),
    ],
    method: MethodName = None,
    format: Annotated[str, _option("--format", "F", "What is printed: text or json.")] = "text",
    output: Annotated[
        list[Path] | None,
        _option(
            "--output",
            "GRADEBOOK",
            "A gradebook, .xlsx or .csv, which keeps what you typed in it.",
            "-o",
        ),
    ] = None,
    marked: Annotated[
        Path | None, _option("--marked", "FOLDER", "Write a marked copy of each submission here.")
    ] = None,
    marked_format: Annotated[
        str, _option("--marked-format", "F", "Of the marked copies: xlsx or html.")
    ] = "xlsx",
    returned: Annotated[
        Path | None,
        _option("--return", "FILE.zip", "Zip the marked copies, to upload to Moodle or Canvas."),
    ] = None,
    into: Annotated[
        Path | None,
        _option("--into", "EXPORT", "Make the gradebook from this Moodle or Canvas CSV export."),
    ] = None,
    column: Annotated[
        str | None, _option("--column", "NAME", "The export's column that is to be filled in.")
    ] = None,
    accept_all: Annotated[
        bool, typer.Option("--accept-all", help="With --into: upload marks under review too.")
    ] = False,
    roster: Annotated[
        Path | None,
        _option("--roster", "LIST", "The class: to list who is missing, and to find variants."),
    ] = None,
    seed: Annotated[str, _option("--seed", "N", "The seed that the variants were set with.")] = "0",
    answers_only: Annotated[
        bool, typer.Option("--answers-only", help="Mark only the final answers.")
    ] = False,
    **options: Any,
) -> None:
    """Mark students' tables, with errors carried forward.

    An option that is given holds for the whole class. Otherwise each student's signs, order,
    pinned ends, trial sways and cycles are worked out from their table.
    """
    from handtrace.assignment import load_assignment
    from handtrace.grading.gradebook import left_out, summary

    if format.lower() not in ("text", "json"):
        raise HandtraceError(f'"{format}" is not a format for marks. Use text or json.')
    with progress_bar("Marking") as progress:
        results = handtrace.grade(
            file,
            submissions,
            method,
            output=output,
            marked=marked,
            marked_format=marked_format.lower(),
            returned=returned,
            accept_all=accept_all,
            into=into,
            column=column,
            roster=roster,
            seed=seed,
            answers_only=answers_only,
            progress=progress,
            **options,
        )
    if format.lower() == "json":
        say(json.dumps([one.to_dict() for one in results], indent=2))
    elif len(results) == 1:
        say(str(results[0]))
    else:
        say("\n".join([*(one._text(_SLIPS_SHOWN) for one in results), "", *summary(results)]))
    if (format.lower() == "json" or len(results) == 1) and (lines := left_out(results)):
        say("\n".join(lines), error=True)
    for question in load_assignment(file, method, options).questions:
        warn(question.job.loaded.path or file, question.job.loaded.problem.warnings)
    for path in [*(output or ()), *filter(None, (marked, returned))]:
        say(f"Wrote {path}", error=True)
