"""Reading files in any usual encoding, and writing them whole or not at all."""

import codecs
import io
import locale
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from tracer.errors import HandtraceError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ZIP_MARK, OLE_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# How each begins, and what it holds. A zip lists the names of its parts as plain text.
_FOREIGN: dict[tuple[bytes, bytes], str] = {
    (ZIP_MARK, rb"PK\x01\x02.{42}word/document"): "a Word document",
    (
        OLE_MARK,
        rb"\A(?!.*W\0o\0r\0k\0b\0o\0o\0k\0).*" + "WordDocument".encode("utf-16-le"),
    ): "a Word document",
    (rb"{\rtf", b""): "a rich-text document",
    (ZIP_MARK, rb"\A.{30}mimetypeapplication/vnd.oasis.opendocument.text"): "a Writer document",
    (ZIP_MARK, rb"PK\x01\x02.{42}ppt/presentation"): "a PowerPoint file",
    (ZIP_MARK, rb"PK\x01\x02.{42}Index/Document.iwa"): "a Pages or Numbers file",
    (b"%PDF", b""): "a PDF",
    (b"\x89PNG", b""): "a picture",
    (b"\xff\xd8\xff", b""): "a picture",
    (b"GIF8", b""): "a picture",
}


@contextmanager
def about(name: object) -> Iterator[None]:
    """Begin the message of any refusal with the name of the file that it concerns."""
    try:
        yield
    except HandtraceError as error:
        if not name or str(error).startswith(f"{name}: "):
            raise
        error.args = (f"{name}: {error}",)
        raise


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.is_dir():
            raise HandtraceError("This is a folder. Name a file in it.")
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise HandtraceError("There is no such file. Check its name and folder.") from None
    except PermissionError:
        raise HandtraceError(
            "It cannot be opened. Close it in any other program, and check that you may read it."
        ) from None
    except (OSError, ValueError) as error:
        raise HandtraceError(
            f"It cannot be read ({getattr(error, 'strerror', error)}). Check its name and folder."
        ) from None
    if len(data) > limit:
        raise HandtraceError(
            f"It is larger than the limit of {limit / 1e6:g} MB. Check that it is the right file."
        )
    return data


def foreign_kind(data: bytes) -> str:
    """What a file is, if it is a document or a picture and so holds no table or text to read."""
    for (start, mark), kind in _FOREIGN.items():
        if data.startswith(start) and re.search(mark, data, re.DOTALL):
            return kind
    return ""


def decode(data: bytes) -> str:
    """Text by its byte-order mark; else UTF-16 by its zero bytes, UTF-8, or a code page."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    head = data[:200]
    if not encoding and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        text = "\0" if encoding else _legacy(data, getattr(error, "start", 0))
    if "\0" in text:
        raise HandtraceError("It is not text in a known encoding. Save it as UTF-8.")
    return text.lstrip("\ufeff")


def _legacy(data: bytes, first: int) -> str:
    """Text in this Windows machine's code page, or else in the Western one if it looks Western."""
    own = locale.getencoding().lower()
    # Western words have few accents in a row; part UTF-8 means a damaged file.
    western = not re.search(rb"[\xa1-\xff]{4}|[\x83\x86-\x89\x98]|[\xc2\xc3][\xa0-\xbf]", data)
    for encoding in [own] * (own.startswith("cp") and own != "cp1252") + ["cp1252"] * western:
        with suppress(UnicodeError):
            return data.decode(encoding)
    line = data.count(b"\n", 0, first) + 1
    raise HandtraceError(
        f"line {line}: the text is in a code page that cannot be told for certain. Save the file "
        "as UTF-8."
    )


def check_not_input(path: Path, inputs: Iterable[Path]) -> None:
    if os.path.exists(path) and any(source.exists() and path.samefile(source) for source in inputs):
        raise HandtraceError(
            f"{path}: this is an input, and inputs are never overwritten. Choose another name."
        )


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a file that plainly cannot be written."""
    check_not_input(path, inputs)
    if os.path.isdir(path):
        raise HandtraceError(f"{path}: this is a folder. Name a file to write.")
    if not os.path.isdir(os.path.dirname(os.path.realpath(path))):
        raise HandtraceError(f"{path}: its folder does not exist. Create it, or choose another.")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise HandtraceError(f"{path}: it is read-only. Choose another name.")
    with _writing(path):
        if os.path.isfile(path):
            open(path, "r+b").close()  # Windows refuses this while Excel has the file open
        tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made, or written in."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.exists(path))
    if not nearest.is_dir():
        raise HandtraceError(f"{nearest}: this is a file, and a folder is wanted. Choose another.")
    with _writing(folder):
        tempfile.TemporaryFile(dir=nearest).close()


def write_atomically(path: Path, data: bytes, inputs: Iterable[Path] = ()) -> None:
    """Replace a file in one move, so that a failure or Ctrl-C leaves the old one as it was."""
    check_output(path, inputs)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{os.urandom(6).hex()}.tmp")
    with _writing(path):
        try:
            draft.write_bytes(data)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            os.replace(draft, target)
        finally:
            if os.path.exists(draft):
                draft.unlink()


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise HandtraceError(
            f"{path}: it cannot be written. If it is open in Excel, close it and try again; "
            "otherwise choose another name or folder."
        ) from None
    except OSError as error:
        raise HandtraceError(
            f"{path}: it cannot be written ({error.strerror}). Choose another name or folder."
        ) from None


def zipped(files: Mapping[str, bytes]) -> bytes:
    import zipfile

    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()
