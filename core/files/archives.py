"""Reading files that may be packed, without letting a small archive fill the memory."""

from __future__ import annotations

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path
from typing import IO

from ..base.errors import InputError

MAX_UNPACKED_BYTES = 400_000_000
_CHUNK_BYTES = 1 << 22


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{path.name} cannot be read ({error}). Save or download it again."
        ) from error


def read_bytes(path: Path) -> bytes:
    """A plain or gzipped file's contents."""
    with _reading(path), path.open("rb") as file:
        if file.peek(2)[:2] != b"\x1f\x8b":
            _check_size(path.stat().st_size, path)
            return file.read()
        with gzip.GzipFile(fileobj=file) as stream:
            _check_stream_size(stream, path)
            stream.seek(0)
            return stream.read()


def members(path: Path) -> list[str]:
    """The files in a zip, less the shadow copies that macOS adds."""
    with _reading(path), zipfile.ZipFile(path) as archive:
        return [
            name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name
        ]


def check_unpacked_size(path: Path) -> None:
    """Refuse a zip that is too large, before another library unpacks it."""
    with _reading(path), zipfile.ZipFile(path) as archive:
        _check_size(sum(member.file_size for member in archive.infolist()), path)


def read_member(path: Path, member: str) -> bytes:
    with _reading(path), zipfile.ZipFile(path) as archive:
        size = archive.getinfo(member).file_size
        _check_size(size, path)
        with archive.open(member) as stream:
            return stream.read(size + 1)


def _check_stream_size(stream: IO[bytes] | BufferedIOBase, path: Path) -> None:
    size = 0
    while chunk := stream.read(_CHUNK_BYTES):
        size += len(chunk)
        _check_size(size, path)


def _check_size(size: int, path: Path) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{path.name} holds more than {MAX_UNPACKED_BYTES // 10**6} MB, which is the limit. "
            "Cut it down to the study area."
        )
