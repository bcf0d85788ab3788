"""What the commands have in common: the options of the methods, and printing."""

import inspect
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

import exporters
import handtrace
from exporters.plain import fit_encoding
from handtrace.files import about, check_output, write_atomically
from handtrace.options import OptionsTable
from handtrace.report import Report

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

File = Annotated[
    Path,
    typer.Argument(metavar="FILE", help="The problem: .toml, .json or .xlsx.", show_default=False),
]
MethodName = Annotated[
    str | None,
    typer.Option(
        "--method",
        "-m",
        metavar="M",
        help="See `handtrace methods`. Default: the file's, or one that fits.",
    ),
]
Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="F",
        help="What is printed: text (default), json, markdown, csv, latex or html.",
    ),
]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="OUT",
        help="Write a file: .xlsx, .html, .pdf, .svg, .tex, .md, .csv, .json or .txt. May be "
        "repeated.",
    ),
]
OneTable = Annotated[
    str | None, typer.Option("--table", metavar="ID", help="Only this table, such as distribution.")
]


def _version(asked: bool) -> None:
    if asked:
        say(f"handtrace {handtrace.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Work structural analysis problems by hand methods, with every step shown.

    \b
    To begin:
      handtrace example sway-portal -o portal.toml
      handtrace solve portal.toml -o portal.xlsx
    """


def with_method_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command that takes `**options` a flag for each option; those not given are None."""
    signature = inspect.signature(command)
    parameters = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
    for name, field in OptionsTable.model_fields.items():
        word = name.replace("_", "-")
        opposite = word.removeprefix("no-") if word.startswith("no-") else f"no-{word}"
        flag = typer.Option(
            f"--{word}" if field.title else f"--{word}/--{opposite}",
            metavar=field.title,
            help=field.description,
            show_default=False,
        )
        annotation: Any = (
            Annotated[str | None, flag] if field.title else Annotated[bool | None, flag]
        )
        parameters.append(
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
            )
        )
    command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {p.name: p.annotation for p in parameters}
    return command


def say(text: str, *, error: bool = False, document: bool = False) -> None:
    """Print a line in characters that the console can show. A redirected `document` is UTF-8."""
    stream, line = sys.stderr if error else sys.stdout, text.rstrip("\n") + "\n"
    if stream is None:
        return
    if document and not stream.isatty() and hasattr(stream, "buffer"):
        stream.buffer.write(line.encode("utf-8"))
    else:
        stream.write(fit_encoding(line, stream.encoding))
    stream.flush()


def warn(file: Path, warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"handtrace: {file}: warning: {warning}", error=True)


def deliver(
    report: Report, format: str | None, outputs: Sequence[Path] | None, table: str | None = None
) -> None:
    """Write the files and print the answer. What can be refused is, before anything is written."""
    trace, files = report._trace, []
    for path in outputs or ():
        check_output(path, report._inputs)
        with about(path):
            files.append((path, exporters.as_file(trace, exporters.format_of(path.suffix), table)))
    text = exporters.as_text(trace, format or "text", table, getattr(sys.stdout, "encoding", None))
    for path, data in files:
        write_atomically(path, data)
    say(text, document=(format or "text").lower() not in ("text", "txt"))
    for path, _ in files:
        say(f"Wrote {path}", error=True)
