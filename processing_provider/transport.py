"""Street addresses, through QGIS's own Nominatim geocoder."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import QgsCoordinateTransformContext, QgsGeocoderContext, QgsNominatimGeocoder

from ..core.errors import InputError
from ..core.inputs.locating import METRES_PER_DEGREE, Spot


def searcher(endpoint: str | None) -> Callable[[str], Spot | str]:
    """There is no default server: addresses leave the machine only for one that the user names."""
    if not endpoint or not endpoint.lower().startswith(("http://", "https://")):
        raise InputError(
            "To look up street addresses, give the search URL of a Nominatim server that you may use."
        )
    geocoder = QgsNominatimGeocoder("", endpoint)
    context = QgsGeocoderContext(QgsCoordinateTransformContext())

    def search(address: str) -> Spot | str:
        results = geocoder.geocodeString(address, context)
        if not results:
            return f"address not found: {address}"
        best = results[0]
        if not best.isValid():
            raise InputError(f"The address server did not answer ({best.error()}). Check its URL.")
        point, box = best.geometry().asPoint(), best.viewport()
        precision_m = box.height() * METRES_PER_DEGREE / 2 if box.height() > 0 else float("nan")
        flag = f"{len(results)} addresses match; the first is taken" if len(results) > 1 else ""
        return Spot(point.x(), point.y(), "address", precision_m, flag)

    return search
