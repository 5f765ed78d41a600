"""Putting a run's layers in one named group, in order."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsVectorLayer,
    QgsWkbTypes,
)

from .records import file_of
from .runs import role_of

_IS_RUN = "gridquake/run"
_RANK = "gridquake/rank"
# By layer id. Processing keeps only the C++ half of a post-processor alive.
_waiting: dict[str, MoveIntoGroup] = {}


def placer_for(context: QgsProcessingContext, title: str, tool: str) -> Placer:
    """The steps of a model share one group, which the first to load a layer names."""
    to_load = context.layersToLoadOnCompletion()
    earlier = [_waiting[layer_id] for layer_id in to_load if layer_id in _waiting]
    return earlier[0].placer if earlier else Placer(title, tool)


def _depth(layer: QgsMapLayer) -> int:
    """Points lie over lines, lines over polygons, and those over rasters and tables."""
    if not isinstance(layer, QgsVectorLayer):
        return 3
    kinds = QgsWkbTypes.GeometryType
    depths = {kinds.PointGeometry: 0, kinds.LineGeometry: 1, kinds.PolygonGeometry: 2}
    return depths.get(layer.geometryType(), 4)


class Placer:
    """Hands out the places in one run's group, from the top down."""

    def __init__(self, title: str, tool: str) -> None:
        # Only an outage run goes by the earthquake's bare name, which its briefing then takes.
        self._bare_title = title
        self._title = title if title == tool else f"{tool}: {title}"
        self._group_name: str | None = None
        self._places = 0

    def place(self, layer: QgsMapLayer, visible: bool) -> MoveIntoGroup:
        if role_of(layer) == "cells":
            self._title = self._bare_title
        self._places += 1
        _waiting[layer.id()] = MoveIntoGroup(self, 1000 * _depth(layer) + self._places, visible)
        return _waiting[layer.id()]

    def group(self, project: QgsProject) -> QgsLayerTreeGroup:
        root = project.layerTreeRoot()
        if self._group_name is None:
            self._group_name, number = self._title, 1
            while root.findGroup(self._group_name):
                number += 1
                self._group_name = f"{self._title} ({number})"
        group = root.findGroup(self._group_name)
        if group is None:
            group = root.insertGroup(0, self._group_name)
            group.setCustomProperty(_IS_RUN, 1)
        return group


class MoveIntoGroup(QgsProcessingLayerPostProcessorInterface):
    """Once Processing has loaded a layer, moves it to its rank in the run's group."""

    def __init__(self, placer: Placer, rank: int, visible: bool) -> None:
        super().__init__()
        self.placer, self._rank, self._visible = placer, rank, visible

    def postProcessLayer(self, layer: QgsMapLayer, context: Any, feedback: Any) -> None:
        _waiting.pop(layer.id(), None)
        project = context.project() or QgsProject.instance()
        loaded = project.layerTreeRoot().findLayer(layer.id())
        if loaded is None:
            return
        group = self.placer.group(project)
        above = sum(int(child.customProperty(_RANK, 0)) < self._rank for child in group.children())
        node = group.insertLayer(above, layer)
        node.setCustomProperty(_RANK, self._rank)
        node.setItemVisibilityChecked(self._visible)
        node.setExpanded(self._visible)
        loaded.parent().removeChildNode(loaded)
        _remove_stale(layer, group, project)
        if role_of(layer) == "cells":
            show_only(layer.id())


def show_only(cells_id: str) -> None:
    """Switch on the run that holds these cells, and switch off other runs, whose labels would mix in."""
    root = QgsProject.instance().layerTreeRoot()
    if not root.findLayer(cells_id):
        return
    for group in root.findGroups():
        roles = (role_of(node.layer()) for node in group.findLayers())
        if group.customProperty(_IS_RUN) and "cells" in roles:
            is_own = group.findLayer(cells_id) is not None
            group.setItemVisibilityChecked(is_own)
            group.setExpanded(is_own)


def _remove_stale(layer: QgsMapLayer, group: QgsLayerTreeGroup, project: QgsProject) -> None:
    """An earlier run's layer whose file was just overwritten would show this run under its own name."""
    if not file_of(layer)[0]:
        return
    root = project.layerTreeRoot()
    for other in root.findGroups():
        if not other.customProperty(_IS_RUN) or other.name() == group.name():
            continue
        stale = [
            node.layerId()
            for node in other.findLayers()
            if node.layer() is not None and node.layer().source() == layer.source()
        ]
        project.removeMapLayers(stale)
        if stale and not other.children():
            root.removeChildNode(other)
