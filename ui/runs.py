"""Finding the outage runs among a project's layers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from qgis.core import QgsLayerTreeLayer, QgsProject, QgsVectorLayer

from ..core.base.errors import InputError
from ..core.base.log import Log
from .records import file_of, record_of
from .text import tr

if TYPE_CHECKING:
    from ..core.results.review import Review

# Results are known by their fields, so that it does not matter how they were made or named.
SIGNATURES = {
    "cells": {"served_by", "dist_dmg", "out_0h"},
    "timeline": {"share_out", "t_start", "t_end"},
    "areas": {"served_by", "n_sites"},
    "substations": {"restore", "ds_median", "site_id"},
    "curve": {"hours", "cust_out", "out_p05"},
}


@dataclass(frozen=True)
class LoadedRun:
    """Layers go by id, as the user may remove them at any time."""

    title: str
    cells_id: str
    substations_id: str
    curve_id: str | None

    @property
    def cells(self) -> QgsVectorLayer:
        return QgsProject.instance().mapLayer(self.cells_id)

    @property
    def substations(self) -> QgsVectorLayer:
        return QgsProject.instance().mapLayer(self.substations_id)

    def review(self) -> Review:
        from ..core.results.review import Review
        from .bridge import read_features

        if not self.substations.featureCount() and self.substations.providerType() == "memory":
            raise InputError(
                tr(
                    "These results were temporary, and a project does not keep them. Run the "
                    "scenario again, and press Save here."
                )
            )
        log, curve = Log(), QgsProject.instance().mapLayer(self.curve_id or "")
        cells, substations = (
            read_features(layer, layer.name(), log, record_of(layer))
            for layer in (self.cells, self.substations)
        )
        return Review.of(
            cells,
            substations,
            None if curve is None else read_features(curve, curve.name(), log),
            log,
        )


def role_of(layer: Any) -> str | None:
    if not (isinstance(layer, QgsVectorLayer) and layer.isValid()):
        return None
    names = set(layer.fields().names())
    return next((role for role, needed in SIGNATURES.items() if needed <= names), None)


def find_runs(project: QgsProject) -> list[LoadedRun]:
    """One for each layer of substation results that has outage cells, from the top down."""
    nodes: dict[str | None, list[QgsLayerTreeLayer]] = {role: [] for role in (*SIGNATURES, None)}
    for node in project.layerTreeRoot().findLayers():
        nodes[role_of(node.layer())].append(node)
    runs = []
    for node in nodes["substations"]:
        cells, curve = (_companion(node, nodes[role]) for role in ("cells", "curve"))
        if cells:
            title = node.parent().name() or record_of(node.layer()).get("title") or node.name()
            runs.append(LoadedRun(title, cells, node.layerId(), curve))
    return runs


def _companion(node: QgsLayerTreeLayer, candidates: list[QgsLayerTreeLayer]) -> str | None:
    """The candidate with the most in common: the same record, group or file."""

    def traits(entry: QgsLayerTreeLayer) -> list[Any]:
        record = record_of(entry.layer())
        run = record and (record.get("parameters"), record.get("numbers"))
        return [run, entry.parent().name(), file_of(entry.layer())[0]]

    wanted = traits(node)
    scores = {
        other.layerId(): [
            bool(mine) and mine == theirs for mine, theirs in zip(wanted, traits(other))
        ]
        for other in candidates
    }
    best = max(scores, key=lambda layer_id: (sum(scores[layer_id]), scores[layer_id]), default=None)
    return best if best and any(scores[best]) else None
