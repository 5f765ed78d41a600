"""Which layer of a file, folder or archive is meant. The first is never taken for granted."""

from __future__ import annotations

import re
from importlib.util import find_spec
from pathlib import Path, PurePosixPath

from ..base.errors import InputError
from ..base.log import Log
from . import archives
from .table_files import LAYER_SUFFIXES

_LISTED_NAMES = 12


def only_layer(source: str, log: Log) -> str:
    """The source, with its layer named if the file has several. Raises if that is ambiguous.

    A source that is not a path comes back unchanged.
    """
    name, bar, options = source.partition("|")
    named = re.search(r"layername=([^|]*)", options)
    dataset = _only_dataset(name, named[1] if named else None)
    if named or "layerid=" in options:
        return f"{dataset}{bar}{options}"
    layers = layers_with_rows(dataset)
    if len(layers) < 2:
        return f"{dataset}{bar}{options}"
    filled = [layer for layer, has_rows in layers.items() if has_rows]
    if len(filled) != 1:
        raise _several(name, filled or list(layers))
    log.note(f"{Path(name).name}: only the layer '{filled[0]}' has rows, and it is read.")
    return f"{dataset}|layername={filled[0]}{bar}{options}"


def layers_with_rows(dataset: str) -> dict[str, bool]:
    """Each layer, and whether it has rows. Empty if it cannot be opened, which its reader reports."""
    if not (dataset.startswith("/vsi") or Path(dataset).exists()):
        return {}
    try:
        layers = _by_gdal(dataset) if find_spec("osgeo") else _by_pyogrio(dataset)
    except (AttributeError, RuntimeError):  # GDAL gives None or raises, as it is set up
        return {}
    return {name: has_rows for name, has_rows in layers.items() if name != "layer_styles"}


def _by_gdal(dataset: str) -> dict[str, bool]:
    from osgeo import gdal

    opened = gdal.OpenEx(dataset, gdal.OF_VECTOR)
    layers = [opened.GetLayer(index) for index in range(opened.GetLayerCount())]
    return {layer.GetName(): len(layers) == 1 or layer.GetFeatureCount() != 0 for layer in layers}


def _by_pyogrio(dataset: str) -> dict[str, bool]:
    import pyogrio  # where there is no QGIS, geopandas brings it

    names = [name for name, _ in pyogrio.list_layers(dataset)]
    return {
        name: len(names) == 1
        or pyogrio.read_info(dataset, layer=name, force_feature_count=True)["features"] != 0
        for name in names
    }


def _only_dataset(name: str, layer_name: str | None) -> str:
    """In an archive or a folder, GDAL sees only the files of one format, and none in subfolders."""
    path = Path(name.removeprefix("/vsizip/"))
    if path.suffix.lower() == ".zip" and path.is_file():
        prefix, members = f"/vsizip/{path}", archives.members(path)
    elif name and path.is_dir() and path.suffix.lower() != ".gdb":
        prefix, members = str(path), [member.name for member in path.iterdir()]
    else:
        return name
    datasets = sorted({re.sub(r"(?i)(\.gdb)/.*", r"\1", member) for member in members})
    datasets = [member for member in datasets if member.lower().endswith(LAYER_SUFFIXES)]
    datasets = [
        member for member in datasets if PurePosixPath(member).stem == layer_name
    ] or datasets
    if len(datasets) > 1:
        stems = [PurePosixPath(member).stem for member in datasets]
        if len(set(stems)) < len(stems):
            raise InputError(f"{name} holds {', '.join(datasets)}. Unpack it, and choose one.")
        raise _several(name, stems)
    return f"{prefix}/{datasets[0]}" if datasets else name


def _several(name: str, layers: list[str]) -> InputError:
    listed = ", ".join(layers[:_LISTED_NAMES]) + (" and more" if layers[_LISTED_NAMES:] else "")
    return InputError(
        f"{name} holds {len(layers)} layers: {listed}. Name one, as "
        f"'{Path(name).name}|layername={layers[0]}', or add it to the map and choose it there."
    )
