"""handtrace worksheet."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

import handtrace
from handtrace.cli.progress import progress_bar
from handtrace.cli.shared import File, MethodName, app, say, warn, with_method_options
from tracer.errors import HandtraceError


@app.command()
@with_method_options
def worksheet(
    file: File,
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="BLANK",
            help="The worksheet: .xlsx, .html, .pdf or .tex. With --roster, also a folder, or a "
            ".zip for Moodle.",
            show_default=False,
        ),
    ],
    key: Annotated[
        Path | None, typer.Option("--key", metavar="KEY", help="Also write it filled in.")
    ] = None,
    method: MethodName = None,
    given: Annotated[
        str,
        typer.Option(
            "--given",
            metavar="WHAT",
            help="What is filled in already: nothing, factors, first-cycle, or tables' ids.",
        ),
    ] = "nothing",
    self_check: Annotated[
        bool,
        typer.Option(
            "--self-check",
            help="For practice: cells turn green or red. The file then holds the answers.",
        ),
    ] = False,
    roster: Annotated[
        Path | None,
        typer.Option(
            "--roster", metavar="LIST", help="Give each student on this list their own variant."
        ),
    ] = None,
    seed: Annotated[
        str, typer.Option("--seed", metavar="N", help="The same seed gives the same variants.")
    ] = "0",
    **options: Any,
) -> None:
    """Write a problem's tables with the answers left blank, and their key."""
    from handtrace.assignment import load_assignment

    with progress_bar("Setting") as progress:
        paths = handtrace.worksheet(
            file,
            output,
            method,
            key=key,
            given=given,
            self_check=self_check,
            roster=roster,
            seed=seed,
            progress=progress,
            **options,
        )
    for question in load_assignment(file, method, options).questions:
        with suppress(HandtraceError):  # only the students' variants need have a solution
            warn(question.job.loaded.path or file, question.job.trace().warnings)
    if roster is None or output.suffix.lower() == ".zip":
        say("\n".join(f"Wrote {path}" for path in paths), error=True)
        return
    each = 2 if key else 1
    for what, path in zip(("worksheets", "keys"), paths[:each], strict=False):
        say(f"Wrote {len(paths) // each} {what}, such as {path}", error=True)
