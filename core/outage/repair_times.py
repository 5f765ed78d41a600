"""How long a substation in each state stays out, by each method."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

import numpy as np

from ..facilities.states import OUTCOME_STATES
from ..parameters import Parameters


class Method(IntEnum):
    PUBLISHED = 0
    CALIBRATED = 1
    HAZUS = 2


class RepairTimes(Protocol):
    @property
    def fixed_hours(self) -> np.ndarray | None:
        """By outcome, if the times do not vary."""

    def draw(self, outcome: np.ndarray, generator: np.random.Generator) -> np.ndarray: ...


@dataclass(frozen=True, eq=False)
class FixedTimes:
    fixed_hours: np.ndarray

    def draw(self, outcome: np.ndarray, generator: np.random.Generator) -> np.ndarray:
        return self.fixed_hours[outcome]


@dataclass(frozen=True, eq=False)
class NormalTimes:
    """Hazus's restoration curves. What they put before the earthquake is no outage."""

    mean_hours: np.ndarray
    deviation_hours: np.ndarray
    fixed_hours = None

    def draw(self, outcome: np.ndarray, generator: np.random.Generator) -> np.ndarray:
        spread = self.deviation_hours[outcome] * generator.standard_normal(outcome.shape)
        return np.maximum(self.mean_hours[outcome] + spread, 0)


def published_hours(parameters: Parameters) -> np.ndarray:
    return (
        parameters.table("outage_times")
        .set_index("state")["hours"]
        .loc[OUTCOME_STATES]
        .to_numpy(float)
    )


def repair_times(method: Method, parameters: Parameters) -> RepairTimes:
    if method == Method.HAZUS:
        table = parameters.table("hazus_restoration").set_index(["kind", "mode"]).loc["substation"]
        days = table.loc[
            ["slight", "moderate", "extensive", "complete"], ["mean_days", "sd_days"]
        ].to_numpy(float)
        hours = 24 * np.pad(days, ((1, len(OUTCOME_STATES) - 5), (0, 0)))
        return NormalTimes(hours[:, 0], hours[:, 1])
    return FixedTimes(published_hours(parameters))
