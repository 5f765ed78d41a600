"""Putting a run's layers in one named group, in order."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
)

_RANK = "gridquake/rank"
# Processing keeps only the C++ half of a post-processor alive.
_waiting: list[Place] = []


class Placer:
    """Hands out the places in one run's group, from the top down."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._group_name: str | None = None
        self._places = 0

    def next_place(self, visible: bool) -> Place:
        self._places += 1
        _waiting.append(Place(self, self._places, visible))
        return _waiting[-1]

    def group(self, project: QgsProject) -> QgsLayerTreeGroup:
        root = project.layerTreeRoot()
        if self._group_name is None:
            self._group_name, number = self._title, 1
            while root.findGroup(self._group_name):
                number += 1
                self._group_name = f"{self._title} ({number})"
        return root.findGroup(self._group_name) or root.insertGroup(0, self._group_name)


class Place(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, placer: Placer, rank: int, visible: bool) -> None:
        super().__init__()
        self._placer, self._rank, self._visible = placer, rank, visible

    def postProcessLayer(self, layer: QgsMapLayer, context: Any, feedback: Any) -> None:
        _waiting[:] = [place for place in _waiting if place is not self]
        project = context.project() or QgsProject.instance()
        loaded = project.layerTreeRoot().findLayer(layer.id())
        if loaded is None:
            return
        group = self._placer.group(project)
        above = sum(int(child.customProperty(_RANK, 0)) < self._rank for child in group.children())
        node = group.insertLayer(above, layer)
        node.setCustomProperty(_RANK, self._rank)
        node.setItemVisibilityChecked(self._visible)
        node.setExpanded(self._visible)
        loaded.parent().removeChildNode(loaded)
