"""A property of the ground, such as Vs30, given as one number or as a raster."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from ..base.layer import Raster
from ..base.log import Log
from .measures import Measure
from .sampling import sample_pixels


@dataclass
class SiteValues:
    """Values from `raster` where it has them, and `number` elsewhere."""

    measure: Measure
    unit: str
    number: float
    raster: Raster | None
    limits: tuple[float, float]  # of what the raster can plausibly hold
    _asked: int = 0
    _missing: int = 0

    def at(self, lonlat: np.ndarray, log: Log) -> np.ndarray:
        """The value at each place, in `unit`, shape (places,)."""
        if self.raster is None:
            return np.full(len(lonlat), float(self.number))
        values = sample_pixels(self.raster, self.measure, lonlat, log)
        low, high = self.limits
        wrong = values[(values < low) | (values > high)]
        if wrong.size:
            raise InputError(
                f"{self.raster.name} holds {wrong[0]:g}, but {self.measure.value} must be from {low:g} to "
                f"{high:g} {self.unit}. Check its units and no-data value."
            )
        self._asked += len(values)
        self._missing += int(np.isnan(values).sum())
        return np.nan_to_num(values, nan=self.number)

    def report(self, log: Log) -> None:
        """Say what was used, once every pixel has been asked for."""
        amount = f"{self.number:g} {self.unit}"
        if self.raster is None:
            log.note(f"The {self.measure.value} is {amount} everywhere.")
        elif self._missing and self._missing == self._asked:
            raise InputError(
                f"{self.raster.name} gives no {self.measure.value} anywhere on the map. "
                "Check that it is of the same region and has the right CRS."
            )
        elif self._missing:
            log.warn(
                f"{self._missing:,} of {self._asked:,} pixels are outside {self.raster.name} or on "
                f"its no-data pixels, and take a {self.measure.value} of {amount}."
            )
        else:
            log.note(f"The {self.measure.value} is read from {self.raster.name}, in {self.unit}.")
