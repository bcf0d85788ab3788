"""handtrace solve and handtrace explain."""

from typing import Annotated, Any

import typer

import handtrace
from handtrace.cli.shared import (
    File,
    Format,
    MethodName,
    OneTable,
    Outputs,
    app,
    deliver,
    say,
    warn,
    with_method_options,
)
from handtrace.files import about


@app.command()
@with_method_options
def solve(
    file: File,
    method: MethodName = None,
    format: Format = None,
    output: Outputs = None,
    table: OneTable = None,
    **options: Any,
) -> None:
    """Work a problem and print its tables.

    Exit status: 0 done; 1 the iteration did not converge; 2 the input cannot be used.
    """
    solution = handtrace.solve(file, method, **options)
    deliver(solution, format, output, table)
    warn(file, solution.warnings)
    if solution._trace.gave_up:
        say(
            f"handtrace: {file}: the iteration did not converge, so the results are not final. "
            "Try --method stiffness.",
            error=True,
        )
        raise typer.Exit(1)


@app.command()
@with_method_options
def explain(
    file: File,
    table: Annotated[
        str,
        typer.Argument(
            metavar="TABLE", help="The table's id, printed in brackets after its title."
        ),
    ],
    row: Annotated[
        str, typer.Argument(metavar="ROW", help="The row's label, or its number from 1.")
    ],
    column: Annotated[
        str, typer.Argument(metavar="COLUMN", help="The column's heading, or its number from 1.")
    ],
    method: MethodName = None,
    **options: Any,
) -> None:
    """Show where one number comes from.

    \b
    For example:
      handtrace explain portal.toml distribution "Balance 1" B-A
    """
    solution = handtrace.solve(file, method, **options)
    with about(file):
        say(str(solution.explain(table, row, column)))
    warn(file, solution.warnings)
