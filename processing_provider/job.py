"""One run of an algorithm, as plain values."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ..core.log import Log


@dataclass
class Job:
    values: dict[str, Any]  # by parameter name
    wanted: set[str]  # the outputs that have a destination
    log: Log
    title: str
    algorithm: str
    record: dict[str, Any] = field(default_factory=dict)  # once it is completed

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def get(self, name: str, default: Any = None) -> Any:
        value = self.values.get(name)
        return default if value is None else value

    def completed(self, results: dict[str, Any]) -> dict[str, Any]:
        """Make the results given as functions, if they are wanted, and add the rows left out."""
        from ..core.geometry import WGS84
        from ..core.inputs.skipped import skipped_layer
        from ..core.layer import Layer
        from ..core.record import run_record

        made = {
            name: result() if callable(result) else result
            for name, result in self.log.each(results.items())
            if name in self.wanted or not callable(result)
        }
        if "SKIPPED" in self.wanted:
            layers = [
                each for each in (*self.values.values(), *made.values()) if isinstance(each, Layer)
            ]
            made["SKIPPED"] = skipped_layer(
                self.log, next((each.crs for each in layers if each.crs), WGS84)
            )
        self.record = run_record(self.algorithm, self.title, self.values, made, self.log.warnings)
        return made
