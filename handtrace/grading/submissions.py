"""Gathering a class's submissions from files, folders and zips. Nothing is unpacked to disk."""

import io
import os
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from handtrace.files import ZIP_MARK, read_bytes
from handtrace.sheets import ZIP_FAULTS, Sheet, read_sheets
from handtrace.students.directory import Claim, sender_of
from handtrace.students.student import clean
from tracer.errors import HandtraceError
from tracer.marking import limits

_TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".docx")
# A student's hidden spreadsheet is no clutter, nor is one that iCloud has not yet fetched.
_CLUTTER = re.compile(
    r"(^|/)(\.[_~]|\.[^/.][^/]*/|~\$|__MACOSX/)|(^|/)(Thumbs\.db|desktop\.ini)$"
    r"|(^|/)\.[^/.][^/]*$(?<!\.xlsx)(?<!\.xls)(?<!\.ods)(?<!\.csv)(?<!\.icloud)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Submission:
    """A file, a member of a zip, or a frame's rows. `fault` is why it cannot even be fetched."""

    name: str
    path: Path | None = None
    member: int | None = None  # its place in the zip, where names may repeat
    sheets: tuple[Sheet, ...] = ()
    fault: str = ""
    within: str = ""  # the zip or folder that was named, which `name` begins with

    def read(self) -> bytes | Sequence[Sheet]:
        if self.fault:
            raise HandtraceError(self.fault)
        if self.path is None:
            return self.sheets
        if self.member is None:
            data = read_bytes(self.path, limits.FILE_BYTES)
        else:
            data = _unpack(_opened(self.path), self.member)
        return _only_table(data) if self.name.lower().endswith(".zip") else data

    def tables(self, data: bytes | Sequence[Sheet]) -> Sequence[Sheet]:
        """The sheets in what `read` gave. Their numbers do not depend on the code page."""
        return read_sheets(data, any_code_page=True, word=True) if isinstance(data, bytes) else data

    @property
    def sender(self) -> Claim | None:
        return sender_of(self.name)

    @property
    def own_path(self) -> str:
        """Where it stood in the class's zip or folder, with no part that leads out of one."""
        parts = re.split(r"[\\/]", self.name.removeprefix(self.within))
        if not self.within:
            parts = parts[-2 if "_assignsubmission_" in "".join(parts[-2:-1]) else -1 :]
        return "/".join(part.replace(":", " ") for part in parts if part.strip(". ")) or "file"

    @property
    def stem(self) -> str:
        return os.path.splitext(re.split(r"[\\/]", self.name)[-1])[0]


@lru_cache(maxsize=1)
def _opened(path: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(path)
    except ZIP_FAULTS:
        raise HandtraceError("The zip is damaged or cannot be opened. Download it again.") from None


def close_zips() -> None:
    """Let go of the last zip that was read, which Windows would otherwise keep locked."""
    _opened.cache_clear()


def _unpack(archive: zipfile.ZipFile, member: int) -> bytes:
    entry = archive.infolist()[member]
    if entry.flag_bits & 1:
        raise HandtraceError("It is locked with a password. Zip it again without one.")
    if entry.file_size > limits.FILE_BYTES:
        raise HandtraceError(
            f"It is larger than the limit of {limits.FILE_BYTES / 1e6:g} MB. "
            "Check that it is the right file."
        )
    # Other kinds of packing are unpacked with no bound on their size.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise HandtraceError("It is packed in an unusual way. Unpack the zip, and name its folder.")
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except ZIP_FAULTS:
        raise HandtraceError("It is damaged in the zip. Download the zip again.") from None


def _entries(archive: zipfile.ZipFile) -> list[tuple[int, str]]:
    named = []
    for number, entry in enumerate(archive.infolist()):
        name = entry.filename.replace("\\", "/")
        if not entry.flag_bits & 0x800:  # many programs write UTF-8 without saying so
            try:
                name = name.encode("cp437").decode()
            except UnicodeError:
                name = entry.filename.replace("\\", "/")
        if not name.endswith("/") and not _CLUTTER.search(name):
            named.append((number, name))
    return named


def _only_table(data: bytes) -> bytes:
    """The one spreadsheet in a zip that a student made."""
    if not data.startswith(ZIP_MARK):
        return data
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except ZIP_FAULTS:
        raise HandtraceError("The zip is damaged. Ask for it again.") from None
    tables = [number for number, name in _entries(archive) if name.lower().endswith(_TABLES)]
    if len(tables) != 1:
        raise HandtraceError(
            f"It is a zip of {len(tables)} spreadsheets. Unpack it, or name it by itself."
        )
    return _unpack(archive, tables[0])


def _in_zip(path: Path) -> list[Submission]:
    name = clean(path)
    try:
        archive = _opened(path.absolute())
    except HandtraceError as error:
        return [Submission(name, path.absolute(), fault=str(error))]
    entries = archive.infolist()
    sizes = sum(entry.file_size for entry in entries if entry.file_size <= limits.FILE_BYTES)
    if len(entries) > limits.ZIP_ENTRIES or sizes > limits.ZIP_BYTES:
        fault = (
            f"It holds more than the limit of {limits.ZIP_ENTRIES:,} files or "
            f"{limits.ZIP_BYTES / 1e9:g} GB. Split it into smaller zips."
        )
        return [Submission(name, path.absolute(), fault=fault)]
    members = sorted(_entries(archive), key=lambda entry: entry[1])
    return [Submission(f"{name}/{clean(x)}", path.absolute(), n, within=name) for n, x in members]


def _in_folder(folder: Path, skipped: set[Path]) -> Iterator[Submission]:
    """Every file under a folder, and each file or folder in it that cannot be looked at."""
    seen = {os.path.realpath(path) for path in skipped}
    waiting, within = [folder], clean(folder) if folder.name else "/"
    while waiting:
        root = waiting.pop()
        seen.add(os.path.realpath(root))  # a link may lead back to a folder above it
        try:
            paths = sorted(root.iterdir())
        except OSError as error:
            fault = f"The folder cannot be opened ({error.strerror}). Check that you may read it."
            yield Submission(clean(root), fault=fault)
            continue
        paths = [path for path in paths if os.path.realpath(path) not in seen]
        inner = [path for path in paths if os.path.isdir(path)]
        waiting += (path for path in reversed(inner) if not _CLUTTER.search(f"{path.name}/"))
        for path in paths:
            if os.path.isdir(path) or _CLUTTER.search(path.name):
                continue
            if os.path.isfile(path) and path.suffix != ".icloud":
                yield Submission(clean(path), path.absolute(), within=within)
            else:
                fault = "It is a link to nothing, or is not on this disk. Download it again."
                yield Submission(clean(path), fault=fault)


def _from_frame(frame: Any) -> Sheet:
    """The frame as `to_csv` would lay it out: its index in column A, under its header."""

    def plain(value: Any) -> Any:
        value = value.item() if hasattr(value, "item") else value
        if value is None or str(value) in ("nan", "<NA>", "NaT"):
            return ""
        return value if type(value) in (int, float, str) else str(value)

    def last(label: Any) -> Any:
        return plain(label[-1] if isinstance(label, tuple) else label)

    if not hasattr(frame, "columns"):
        frame = frame.to_frame().T
    rows = [[plain(frame.index.name), *map(last, frame.columns)]]
    rows += ([last(label), *map(plain, row)] for label, *row in frame.itertuples(name=None))
    return Sheet("", rows)


def gather(sources: Any, skipped: Iterable[Path] = ()) -> list[Submission]:
    """`skipped` files and folders are passed over where a folder holds them."""
    if isinstance(sources, str | os.PathLike) or hasattr(sources, "to_numpy"):
        sources = [sources]
    if not isinstance(sources, Iterable):
        sources = [sources]
    passed, found = {path.resolve() for path in skipped}, []
    for number, source in enumerate(sources, 1):
        if hasattr(source, "to_numpy"):
            found.append(Submission(f"frame {number}", sheets=(_from_frame(source),)))
        elif not isinstance(source, str | os.PathLike):
            raise HandtraceError(
                f"A submission is a path or a DataFrame, not a {type(source).__name__}."
            )
        elif os.path.isdir(path := Path(source)):
            found += _in_folder(path, passed)
        elif path.suffix.lower() == ".zip" and os.path.isfile(path):
            found += _in_zip(path)
        else:
            found.append(Submission(clean(path), path.absolute()))
    if not found:
        raise HandtraceError("There are no submissions to mark. Name files, a folder or a zip.")
    return found
