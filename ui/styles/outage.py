"""Styles of the outage results."""

from __future__ import annotations

from qgis.core import (
    Qgis,
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsProperty,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from ...core.options.times import hours_of_field, out_field
from ..text import tr
from . import symbols

_SHARE_BREAKS = (0, 0.05, 0.2, 0.4, 0.6, 0.8, 1)
_SIZES_MM = {115: 2.4, 230: 3.4, 500: 4.8}


def colour_by_share(layer: QgsVectorLayer, expression: str) -> None:
    """One fixed scale, so that any two outage maps can be compared."""
    label = tr("{low:.0f} to {high:.0f}% without power")
    classes = [
        (low, high, label.format(low=100 * low, high=100 * high))
        for low, high in zip(_SHARE_BREAKS, _SHARE_BREAKS[1:])
    ]
    symbols.graduate(layer, expression, classes)


def style_cells(layer: QgsVectorLayer) -> None:
    colour_by_share(layer, out_field(0))


def mapped_hours(layer: QgsVectorLayer) -> list[float]:
    times = (hours_of_field(name) for name in layer.fields().names())
    return sorted(hours for hours in times if hours is not None)


def view_title(hours: float, prefix: str = "") -> str:
    return prefix + tr("Outage at {hours:g} h").format(hours=hours)


def views_by_time(layer: QgsVectorLayer, prefix: str = "") -> list[QgsVectorLayer]:
    """The layer itself for time 0, and the same cells once more for each later time."""
    layer.setName(view_title(0, prefix))
    views = [layer]
    for hours in mapped_hours(layer)[1:]:
        view = layer.clone()
        if view.featureCount() < layer.featureCount():  # older QGIS clones a memory layer empty
            view.dataProvider().addFeatures(list(layer.getFeatures()))
        view.setName(view_title(hours, prefix))
        colour_by_share(view, out_field(hours))
        views.append(view)
    return views


def state_labels() -> list[str]:
    return [
        tr("State 1: working"),
        tr("State 2: brief trip"),
        tr("State 3: light damage"),
        tr("State 4: moderate damage"),
        tr("State 5: heavy damage"),
        tr("State 6: severe damage"),
    ]


def style_substations(layer: QgsVectorLayer) -> None:
    colour_substations(layer)
    symbols.label_top(layer, "site_name", "dep_hours")


def colour_substations(layer: QgsVectorLayer, scale: float = 1) -> None:
    """Colour for the median damage state, size for the voltage."""
    cases = " ".join(f'WHEN "kv_class" = {kv} THEN {mm * scale}' for kv, mm in _SIZES_MM.items())
    size = f"CASE {cases} END"
    entries = []
    for state, (colour, label) in enumerate(zip(symbols.COOL, state_labels()), 1):
        symbol = symbols.marker(colour, 3 * scale)
        symbol.setDataDefinedSize(QgsProperty.fromExpression(size))
        entries.append((symbol, f'"ds_median" = {state}', label))
    for kv, size_mm in _SIZES_MM.items():
        ring = symbols.marker("0,0,0,0", size_mm * scale)
        entries.append((ring, f'"kv_class" = {kv}', tr("{kv} kV class").format(kv=kv)))
    symbols.rules(layer, entries)


def style_areas(layer: QgsVectorLayer) -> None:
    outline = {"style": "no", "outline_color": "60,70,85,170", "outline_width": "0.2"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(outline)))


def style_timeline(layer: QgsVectorLayer) -> None:
    colour_by_share(layer, "share_out")
    # With the controller off every period is drawn, and the first should end up on top.
    latest_first = QgsFeatureRequest.OrderBy([QgsFeatureRequest.OrderByClause("hours", False)])
    layer.renderer().setOrderBy(latest_first)
    layer.renderer().setOrderByEnabled(True)
    make_temporal(layer)


def make_temporal(layer: QgsVectorLayer) -> None:
    temporal = layer.temporalProperties()
    temporal.setMode(Qgis.VectorTemporalMode.FeatureDateTimeStartAndEndFromFields)
    temporal.setStartField("t_start")
    temporal.setEndField("t_end")
    temporal.setIsActive(True)
