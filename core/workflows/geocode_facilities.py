"""From a spreadsheet of facilities to points."""

from __future__ import annotations

from ..base.log import Log
from ..location.gazetteer import Gazetteer
from ..location.geocoding import address_finder, geocode
from ..location.locating import coordinate_finders
from ..location.nominatim import Nominatim
from ..options.tools.geocode_facilities import GeocodeFacilitiesOptions
from .running import Results


def run(options: GeocodeFacilitiesOptions, log: Log) -> Results:
    layer = options.facilities
    finders = coordinate_finders(layer, options, log)
    if options.use_addresses:
        server = Nominatim(options.endpoint, options.transport, log)
        finders.append(address_finder(layer, options.address_field, server.search, log))
    if options.gazetteer:
        gazetteer = Gazetteer(options.gazetteer, options.gazetteer_field, log)
        finders += gazetteer.finders(layer, options.place_field, log)
    log.stage(0.1, 0.8)
    return Results({"OUTPUT": geocode(layer, finders, log, options.extent)})
