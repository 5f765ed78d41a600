"""One small raster reader and writer: rasterio where it is installed, GDAL's bindings where not."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any

import numpy as np

from ..errors import InputError, OutputError

_OVERVIEW_PIXELS = 1024  # along each side
GeoTransform = tuple[float, float, float, float, float, float]  # in GDAL's order


@dataclass(frozen=True)
class Raster:
    """A raster file. `crs` and `nodata` carry what the user has set on the layer in QGIS."""

    path: str
    name: str
    crs: str | None = None
    nodata: tuple[tuple[float, float], ...] = ()  # ranges


@dataclass(frozen=True, eq=False)
class Grid:
    """A raster in memory, to be saved. Bands are keyed by description; NaN is nodata."""

    bands: Mapping[str, np.ndarray]
    transform: GeoTransform
    crs: str
    tags: Mapping[str, str] = field(default_factory=dict)


class Band:
    """An open band. Values come scaled, as floats, with NaN for nodata."""

    width: int
    height: int
    transform: GeoTransform
    crs: str | None
    tags: dict[str, str]  # keys in lower case
    descriptions: Sequence[str]  # of every band in the file
    _scale: float
    _offset: float

    def __init__(self, raster: Raster) -> None:
        self.raster = raster

    def read(self, column: int, row: int, width: int, height: int) -> np.ndarray:
        return self._values((column, row, width, height), (height, width))

    def overview(self) -> np.ndarray:
        """The whole band, thinned if it is large."""
        shape = (min(self.height, _OVERVIEW_PIXELS), min(self.width, _OVERVIEW_PIXELS))
        return self._values((0, 0, self.width, self.height), shape)

    def _values(self, window: tuple[int, int, int, int], shape: tuple[int, int]) -> np.ndarray:
        try:
            values = self._stored(window, shape)
        except (OSError, RuntimeError) as error:
            raise _unreadable(self.raster, error) from error
        for low, high in self.raster.nodata:
            values[(values >= low) & (values <= high)] = np.nan
        values[~(np.abs(values) < 1e30)] = np.nan  # the float32 extremes, often left undeclared
        return values * self._scale + self._offset

    def _stored(self, window: tuple[int, int, int, int], shape: tuple[int, int]) -> np.ndarray:
        raise NotImplementedError


class _RasterioBand(Band):
    def __init__(self, raster: Raster, dataset: Any, number: int) -> None:
        super().__init__(raster)
        self._dataset, self._number = dataset, number
        self.width, self.height = dataset.width, dataset.height
        self.transform = dataset.transform.to_gdal()
        self.crs = raster.crs or (dataset.crs.to_wkt() if dataset.crs else None)
        self.tags = _tags(dataset.tags(), dataset.tags(number), dataset.units[number - 1])
        self.descriptions = [each or "" for each in dataset.descriptions]
        self._scale, self._offset = dataset.scales[number - 1], dataset.offsets[number - 1]

    def _stored(self, window: tuple[int, int, int, int], shape: tuple[int, int]) -> np.ndarray:
        column, row, width, height = window
        ranges = ((row, row + height), (column, column + width))
        values = self._dataset.read(self._number, window=ranges, out_shape=shape, masked=True)
        return values.astype(float).filled(np.nan)


class _GdalBand(Band):
    def __init__(self, raster: Raster, dataset: Any, number: int) -> None:
        super().__init__(raster)
        self._dataset = dataset  # the band dies with it
        self._band = band = dataset.GetRasterBand(number)
        self.width, self.height = dataset.RasterXSize, dataset.RasterYSize
        self.transform = dataset.GetGeoTransform()
        self.crs = raster.crs or dataset.GetProjection() or None
        self.tags = _tags(dataset.GetMetadata(), band.GetMetadata(), band.GetUnitType())
        self.descriptions = [
            dataset.GetRasterBand(each + 1).GetDescription() for each in range(dataset.RasterCount)
        ]
        self._scale, self._offset = band.GetScale() or 1.0, band.GetOffset() or 0.0

    def _stored(self, window: tuple[int, int, int, int], shape: tuple[int, int]) -> np.ndarray:
        size = {"buf_xsize": shape[1], "buf_ysize": shape[0]}
        values = self._band.ReadAsArray(*window, **size)
        valid = self._band.GetMaskBand().ReadAsArray(*window, **size)
        if values is None or valid is None:
            raise OSError("the file is damaged")
        return np.where(valid > 0, values.astype(float), np.nan)


def _tags(
    of_file: Mapping[str, str], of_band: Mapping[str, str], unit: str | None
) -> dict[str, str]:
    tags = {name.lower(): value for name, value in {**of_file, **of_band}.items()}
    return {**tags, "units": unit} if unit else tags


def _unreadable(raster: Raster, cause: object) -> InputError:
    return InputError(f"{raster.name} cannot be read as a raster ({cause}). Save it as a GeoTIFF.")


def _has_rasterio() -> bool:
    return find_spec("rasterio") is not None


@contextmanager
def open_band(raster: Raster, number: int = 1) -> Iterator[Band]:
    try:
        dataset = _open_rasterio(raster.path) if _has_rasterio() else _open_gdal(raster.path)
    except (OSError, RuntimeError) as error:
        raise _unreadable(raster, error) from error
    try:
        if (dataset.count if _has_rasterio() else dataset.RasterCount) < number:
            raise _unreadable(raster, f"it has no band {number}")
        yield (_RasterioBand if _has_rasterio() else _GdalBand)(raster, dataset, number)
    finally:
        if _has_rasterio():
            dataset.close()


def tags_of(raster: Raster) -> dict[str, str]:
    with open_band(raster) as band:
        return band.tags


def event_name(raster: Raster) -> str:
    """The earthquake that a raster records, or else its own name."""
    return tags_of(raster).get("event") or raster.name


def _open_rasterio(path: str) -> Any:
    import rasterio

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        return rasterio.open(path)


def _open_gdal(path: str) -> Any:
    from osgeo import gdal

    dataset = gdal.Open(path)
    if dataset is None:
        raise OSError(gdal.GetLastErrorMsg())
    return dataset


def write_geotiff(grid: Grid, path: str) -> None:
    stack = np.array(list(grid.bands.values()), dtype=np.float32)
    (_write_rasterio if _has_rasterio() else _write_gdal)(grid, stack, path)
    try:  # GDAL may report a full disk only as it closes the file, where nothing raises
        with open_band(Raster(path, path), len(stack)) as band:
            band.read(0, 0, band.width, band.height)
    except InputError as error:
        raise OutputError("the raster was not written whole") from error


def _write_rasterio(grid: Grid, stack: np.ndarray, path: str) -> None:
    import rasterio

    count, height, width = stack.shape
    transform = rasterio.Affine.from_gdal(*grid.transform)
    with rasterio.open(
        path, "w", "GTiff", width, height, count, grid.crs, transform, "float32", np.nan,
        compress="deflate",
    ) as dataset:  # fmt: skip
        dataset.write(stack)
        dataset.update_tags(**grid.tags)
        dataset.descriptions = tuple(grid.bands)


def _write_gdal(grid: Grid, stack: np.ndarray, path: str) -> None:
    from osgeo import gdal, osr

    count, height, width = stack.shape
    driver = gdal.GetDriverByName("GTiff")
    dataset = driver.Create(path, width, height, count, gdal.GDT_Float32, ["COMPRESS=DEFLATE"])
    if dataset is None:
        raise OutputError(gdal.GetLastErrorMsg())
    crs = osr.SpatialReference()
    crs.SetFromUserInput(grid.crs)
    dataset.SetProjection(crs.ExportToWkt())
    dataset.SetGeoTransform(grid.transform)
    dataset.SetMetadata(dict(grid.tags))
    for number, (description, values) in enumerate(zip(grid.bands, stack), 1):
        band = dataset.GetRasterBand(number)
        band.SetDescription(description)
        band.SetNoDataValue(np.nan)
        band.WriteArray(values)
    dataset.FlushCache()
