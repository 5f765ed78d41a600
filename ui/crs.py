"""Coordinate reference systems that outlive the thread that made them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from qgis.core import QgsCoordinateReferenceSystem


@contextmanager
def lasting_crs() -> Iterator[None]:
    """Wrap work that may run in a worker thread, and that opens layers or builds a CRS.

    QGIS caches each CRS, and every layer that uses it shares that one object. When a thread ends,
    as Qt's do after 30 idle seconds, QGIS empties the cached ones that the thread built, and those
    layers no longer draw or save. One that has left the cache is safe. Clearing the cache first
    drops any that another tool's thread left there.
    """
    QgsCoordinateReferenceSystem.invalidateCache()
    try:
        yield
    finally:
        QgsCoordinateReferenceSystem.invalidateCache()
