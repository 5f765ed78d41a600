"""A circuit breaker's curve, from its rating or its structure."""

from __future__ import annotations

from ..base.layer import Layer
from ..base.log import Log
from ..fragility.breakers import assess_breaker
from ..options.tools.breaker_fragility import BreakerFragilityOptions
from ..reports.breaker_report import breaker_report
from .running import Results
from .shared import tables_for


def run(options: BreakerFragilityOptions, log: Log) -> Results:
    breaker = assess_breaker(options, tables_for(options, log), log)
    outputs = {
        "OUTPUT": Layer.of("curve", breaker.curve_row),
        "ZONES": Layer.of("zones", breaker.zones),
        "PARTS": breaker.parts_and_moments,
        "REPORT": lambda: breaker_report(breaker, log),
        "MEDIAN_PGA": breaker.curve.median,
        "FAILURE_PROBABILITY": breaker.design_probability,
        "HIGHEST_ZONE": breaker.highest_zone,
    }
    return Results(outputs, breaker.label)
