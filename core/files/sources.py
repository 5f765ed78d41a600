"""Which files lie behind a layer's source, however GDAL or QGIS spells it."""

from __future__ import annotations

import html
import os
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

# A path may stand anywhere in a source: GPKG:a.gpkg:pga, /vsizip/{a.zip}/b.shp, file:///a.csv?x=y.
_BEFORE_A_PATH = re.compile(r"""^|(?<=[:"'{=|])|(?<=://)|(?<=:///)|/vsi\w+/""")
_AFTER_A_PATH = re.compile(r"""(?=[:"'}|?!&/\\])|$""")
_IN_A_VRT = re.compile(r"<(?:SourceFilename|SourceDataset|SrcDataSource)\b[^>]*>([^<]+)<")
_TABLE = re.compile(r"""\|layername=([^|]+)|\btable="([^"]+)"|^GPKG:.+:([^:/\\|]+)$""")
_SIDECARS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg"),
    ".tab": (".dat", ".map", ".id"),
    ".mif": (".mid",),
    ".gml": (".xsd", ".gfs"),
    **dict.fromkeys((".asc", ".flt", ".bil", ".xyz"), (".hdr", ".prj")),
}


def files_behind(source: str | os.PathLike) -> set[Path]:
    """The files that a source reads, with links followed: archives, sidecars, a VRT's sources."""
    files: set[Path] = set()
    waiting = [os.fspath(source)]
    while waiting:
        for file in _files_named_in(waiting.pop()):
            if file.resolve() not in files:
                files.update(part.resolve() for part in (file, *_sidecars(file)))
                waiting += _sources_of_vrt(file)
    return files


def table_named_in(source: str) -> str | None:
    """The one table of a GeoPackage or a database that a source reads, if it says so."""
    match = None if "|subset=select" in source.lower() else _TABLE.search(source)
    return next(filter(None, match.groups())) if match else None


def is_among(path: Path, files: set[Path]) -> bool:
    """Is `path` one of the files, even by a hard link or in another letter case?"""
    return path.exists() and any(path.samefile(file) for file in files)


def _files_named_in(source: str) -> Iterator[Path]:
    for text in {source, unquote(source), source.replace("\\'", "'")}:
        ends = [match.start() for match in _AFTER_A_PATH.finditer(text)]
        for start in {match.end() for match in _BEFORE_A_PATH.finditer(text)}:
            for end in (end for end in ends if end > start):
                name = text[start:end]
                if os.path.isfile(name):
                    yield Path(name)
                elif text[end : end + 1] in ("", "|") and os.path.isdir(name):
                    yield from _files_in_folder(Path(name), table_named_in(source))


def _files_in_folder(folder: Path, layer_name: str | None) -> list[Path]:
    """A geodatabase, or a folder of shapefiles of which one may be named."""
    files = [path for path in folder.iterdir() if path.is_file()]
    return [path for path in files if path.stem == layer_name] or files


def _sidecars(file: Path) -> list[Path]:
    suffixes = _SIDECARS.get(file.suffix.lower(), ())
    parts = (file.with_suffix(case) for suffix in suffixes for case in (suffix, suffix.upper()))
    return [part for part in parts if part.is_file()]


def _sources_of_vrt(file: Path) -> list[str]:
    if file.suffix.lower() != ".vrt":
        return []
    named = [html.unescape(name) for name in _IN_A_VRT.findall(file.read_text("utf-8", "replace"))]
    # A relative path is from the VRT's own folder, even inside a source such as GPKG:a.gpkg:pga.
    pieces = [piece for name in named for piece in (name, *re.split('[:"]', name)) if piece]
    return named + [str(file.parent / piece) for piece in pieces if (file.parent / piece).is_file()]
