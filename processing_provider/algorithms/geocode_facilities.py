from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import prepare
from ...ui.text import tr
from .. import define
from ..base import Algorithm, Group
from ..define import POINTS, TABLE, Parameter
from ..job import Job


class GeocodeFacilities(Algorithm):
    NAME = "geocodefacilities"
    GROUP = Group.PREPARE
    STYLES: ClassVar = {"OUTPUT": prepare.style_located, "SKIPPED": prepare.style_skipped}

    def displayName(self) -> str:
        return tr("Locate facilities")

    def tags(self) -> list[str]:
        return tr("geocode,spreadsheet,csv,excel,latitude,longitude,address,zip").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to turn a spreadsheet of substations or plants into points.\n"
            "Each row is placed by the first of these that it has: a geometry, latitude and "
            "longitude, x and y, WKT, a street address (only if you ask), a ZIP code or a place "
            "name. The fields loc_method, loc_prec_m and loc_flag say how it was placed, how "
            "precisely, and what looks wrong."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.source(
                "INPUT",
                tr("Table or layer of facilities"),
                tr("A CSV file, an Excel workbook or any layer."),
                TABLE,
            ),
            define.field(
                "LAT_FIELD",
                tr("Latitude field"),
                tr("Decimal, or degrees, minutes and seconds. Found by name if not chosen."),
                "INPUT",
            ),
            define.field(
                "LON_FIELD",
                tr("Longitude field"),
                tr("Decimal, or degrees, minutes and seconds. Found by name if not chosen."),
                "INPUT",
            ),
            define.flag(
                "WEST_POSITIVE",
                tr("Longitudes are west, without a minus sign"),
                tr("As in older American tables, where 118.2 means 118.2 degrees west."),
            ),
            define.crs(
                "CRS",
                tr("CRS of eastings and northings"),
                tr("Needed for x and y, or WKT, that are not in degrees."),
            ),
            define.source(
                "GAZETTEER",
                tr("Gazetteer of ZIP codes or places"),
                tr(
                    "A layer, or a table with coordinates, in which to look up rows that have none."
                ),
                TABLE,
                optional=True,
            ),
            *define.advanced(
                define.field(
                    "X_FIELD", tr("Easting (x) field"), tr("Found by name if not chosen."), "INPUT"
                ),
                define.field(
                    "Y_FIELD", tr("Northing (y) field"), tr("Found by name if not chosen."), "INPUT"
                ),
                define.field(
                    "WKT_FIELD",
                    tr("WKT field"),
                    tr("Shapes as well-known text. Found by name if not chosen."),
                    "INPUT",
                ),
                define.field(
                    "PLACE_FIELD",
                    tr("ZIP or place field"),
                    tr("What to look up. By default the ZIP code, then the city."),
                    "INPUT",
                ),
                define.field(
                    "GAZETTEER_FIELD",
                    tr("ZIP or name field in the gazetteer"),
                    tr("Found by name if not chosen."),
                    "GAZETTEER",
                ),
                define.extent(
                    "EXTENT",
                    tr("Expected area"),
                    tr("Rows outside it are flagged. Without it, rows far from the others are."),
                ),
                define.flag(
                    "USE_ADDRESSES",
                    tr("Look up street addresses online"),
                    tr(
                        "Sends the addresses of rows without coordinates to the server below, one a second."
                    ),
                ),
                define.field(
                    "ADDRESS_FIELD",
                    tr("Street address field"),
                    tr("City, state and ZIP fields are added to it. Found by name if not chosen."),
                    "INPUT",
                ),
                define.text(
                    "ENDPOINT",
                    tr("Nominatim search URL"),
                    tr("A server that you may use. Public ones do not allow bulk look-ups."),
                ),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Located facilities"),
                tr("One point for each row that could be placed."),
                POINTS,
            ),
            define.skipped(),
        ]

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.inputs.gazetteer import Gazetteer
        from ...core.inputs.geocoding import address_finder, geocode
        from ...core.inputs.locating import CoordinateOptions, coordinate_finders
        from ...core.inputs.nominatim import Nominatim
        from .. import transport

        layer, log = job["INPUT"], job.log
        names = (
            "LAT_FIELD",
            "LON_FIELD",
            "WEST_POSITIVE",
            "X_FIELD",
            "Y_FIELD",
            "WKT_FIELD",
            "CRS",
        )
        finders = coordinate_finders(layer, CoordinateOptions(*map(job.get, names)), log)
        if job["USE_ADDRESSES"]:
            server = Nominatim(job["ENDPOINT"], transport.get, log)
            finders.append(address_finder(layer, job["ADDRESS_FIELD"], server.search, log))
        if job["GAZETTEER"] is not None:
            gazetteer = Gazetteer(job["GAZETTEER"], job["GAZETTEER_FIELD"], log)
            finders += gazetteer.finders(layer, job["PLACE_FIELD"], log)
        log.stage(0.1, 0.8)
        return {"OUTPUT": geocode(layer, finders, log, job["EXTENT"])}
