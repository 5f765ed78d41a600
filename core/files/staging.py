"""Saving results whole or not at all."""

from __future__ import annotations

import os
import shutil
import sqlite3
import uuid
from contextlib import closing
from pathlib import Path
from types import TracebackType

from ..base.errors import OutputError

# What describes an earlier file of the same name, and would mislead about the new one.
_STALE_ENDINGS = (".aux.xml", ".ovr")
_PROBE_BYTES = 16_384
_STALE_SHAPEFILE_PARTS = (".qix", ".sbn", ".sbx", ".qpj", ".prj")


class Staging:
    """Files are written in a folder beside their targets, and moved in once all are whole.

    If anything fails, even while moving them in, every target is left as it was.
    """

    def __init__(self) -> None:
        self._staged: dict[Path, Path] = {}
        self._folders: dict[Path, Path] = {}

    def path_for(self, target: Path, keep_contents: bool = False) -> Path:
        """Where to write `target`. With `keep_contents`, a GeoPackage starts as a copy of it."""
        target = target.resolve()
        if target not in self._staged:
            require_savable(target)
            target.parent.mkdir(parents=True, exist_ok=True)
            # Not mkdtemp: on Windows, files made in its folder stay private once moved out.
            folder = target.with_name(f".gridquake-{uuid.uuid4().hex[:12]}")
            folder.mkdir()
            self._folders[target] = folder
            (folder / "new").mkdir()
            self._staged[target] = folder / "new" / target.name
            if keep_contents and _is_database(target):
                _copy_database(target, self._staged[target])
        return self._staged[target]

    def __enter__(self) -> Staging:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        try:
            if error is None:
                self._commit()
        except (OSError, sqlite3.Error) as failure:
            error = failure
        finally:
            for folder in self._folders.values():
                shutil.rmtree(folder, ignore_errors=True)
        if isinstance(error, (OSError, sqlite3.Error)):
            names = ", ".join(target.name for target in self._staged)
            raise OutputError(
                f"The results could not be saved ({error}). Check that the disk has room and that "
                f"no other program has the files open{f' ({names})' if names else ''}. "
                "Earlier files are unchanged."
            ) from error

    def _commit(self) -> None:
        for staged in self._staged.values():
            for file in staged.parent.iterdir():
                _require_room(file)
        moves: list[tuple[Path, Path]] = []
        rewritten: list[tuple[Path, Path]] = []
        try:
            for target, staged in self._staged.items():
                earlier = self._folders[target] / "old"
                earlier.mkdir()
                if _is_database(target) and _is_database(staged):
                    # QGIS may have it open. Through SQLite, its locks and journal are respected.
                    _copy_database(target, earlier / target.name)
                    _copy_database(staged, target)
                    rewritten.append((earlier / target.name, target))
                    continue
                files = sorted(staged.parent.iterdir())
                replaced = [target.with_name(new.name) for new in files]
                for old in dict.fromkeys([*replaced, *stale_files(target)]):
                    if old.exists():
                        os.replace(old, earlier / old.name)
                        moves.append((old, earlier / old.name))
                for new in files:
                    os.replace(new, target.with_name(new.name))
                    moves.append((new, target.with_name(new.name)))
        except BaseException:
            for source, destination in reversed(moves):
                os.replace(destination, source)
            for copy, target in rewritten:
                _copy_database(copy, target)
            raise


def require_savable(target: Path) -> None:
    """Refuse a place where nothing can be saved. Cheap enough to ask before a run."""
    folder = next((parent for parent in target.absolute().parents if parent.exists()), None)
    if target.as_posix().startswith("/vsi"):
        problem = "it is inside an archive or online"
    elif target.is_dir():
        problem = "it is a folder"
    elif folder is None:
        problem = "its drive cannot be reached"
    elif not folder.is_dir():
        problem = f"{folder} is a file, not a folder"
    elif not os.access(folder, os.W_OK):
        problem = f"you may not write in {folder}"
    else:
        return
    raise OutputError(f"{target} cannot be saved, as {problem}. Choose another file name.")


def _require_room(path: Path) -> None:
    """Raise if the disk is full, as GDAL does not report a write that fails as a file closes."""
    size = path.stat().st_size
    with path.open("ab") as file:
        file.write(bytes(_PROBE_BYTES))
        file.flush()
        os.fsync(file.fileno())
        file.truncate(size)


def stale_files(target: Path) -> list[Path]:
    """The sidecar files to remove when `target` is replaced."""
    parts = _STALE_SHAPEFILE_PARTS if target.suffix.lower() == ".shp" else ()
    return [
        *(target.with_name(target.name + ending) for ending in _STALE_ENDINGS),
        *(target.with_suffix(suffix) for suffix in parts),
    ]


def _is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(15) == b"SQLite format 3"


def _copy_database(source: Path, target: Path) -> None:
    def stop_if_locked(status: int, _remaining: int, _total: int) -> None:
        if status in (5, 6):  # busy or locked, which backup() would retry for ever
            raise OutputError("a GeoPackage is locked by another program or an edit session")

    with (
        closing(sqlite3.connect(source, timeout=1)) as reader,
        closing(sqlite3.connect(target, timeout=1)) as writer,
    ):
        reader.backup(writer, progress=stop_if_locked)
