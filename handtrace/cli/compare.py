"""handtrace compare."""

from typing import Annotated, Any

import typer

import handtrace
from handtrace.cli.shared import (
    File,
    Format,
    OneTable,
    Outputs,
    app,
    deliver,
    say,
    warn,
    with_method_options,
)


@app.command()
@with_method_options
def compare(
    file: File,
    methods: Annotated[
        list[str] | None,
        typer.Option(
            "--methods",
            "--method",
            "-m",
            metavar="M,M",
            help="The methods to compare. Default: all that apply.",
        ),
    ] = None,
    format: Format = None,
    output: Outputs = None,
    table: OneTable = None,
    **options: Any,
) -> None:
    """Set the answers of all methods that apply beside the exact one.

    Exit status: 0 done; 1 an iteration did not converge; 2 the input cannot be used.
    """
    comparison = handtrace.compare(file, methods or None, **options)
    deliver(comparison, format, output, table)
    warn(file, comparison.warnings)
    if comparison._trace.gave_up:
        runs = comparison.results["methods"]
        names = ", ".join(name for name, run in runs.items() if not run["converged"])
        say(f"handtrace: {file}: {names} did not converge, so those are not final.", error=True)
        raise typer.Exit(1)
