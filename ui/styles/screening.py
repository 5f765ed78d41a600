"""Styles of the risk indices and control buildings, and the survey's form."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsEditorWidgetSetup, QgsSymbol, QgsVectorLayer, QgsWkbTypes

from ..text import tr
from . import symbols

_CLASSES = (("weak", "#56B4E9", 2.2), ("moderate", "#fec44f", 3.0), ("high", "#b33c0c", 3.8))
_GREY = "#b0b7bf"
_NULL = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"  # how a drop-down list spells NULL


def _symbol(layer: QgsVectorLayer, colour: str, size_mm: float, shape: str = "circle") -> QgsSymbol:
    if layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry:
        return symbols.marker(colour, size_mm, shape)
    return symbols.filled(layer, colour)


def style_risk(layer: QgsVectorLayer) -> None:
    if not layer.isSpatial():
        return
    labels = (tr("Weak risk"), tr("Moderate risk"), tr("High risk"))
    entries = [
        (
            _symbol(layer, colour, size_mm),
            f"\"risk_class\" = '{name}' AND \"settled\" = 'yes'",
            label,
        )
        for (name, colour, size_mm), label in zip(_CLASSES, labels)
    ]
    unsettled = (tr("Up to moderate: lacks answers"), tr("Up to high: lacks answers"))
    entries += [
        (
            _symbol(layer, colour, size_mm + 0.6, "triangle"),
            f"\"risk_class\" = '{name}' AND \"settled\" = 'no'",
            label,
        )
        for (name, colour, size_mm), label in zip(_CLASSES[1:], unsettled)
    ]
    symbols.rules(layer, entries)
    symbols.label_top(layer, "site_name", "risk")


def style_upgraded(layer: QgsVectorLayer) -> None:
    if not layer.isSpatial():
        return
    labels = (tr("Weak once upgraded"), tr("Moderate once upgraded"), tr("High even if upgraded"))
    symbols.rules(
        layer,
        [
            (_symbol(layer, colour, size_mm), f"\"class_c1\" = '{name}'", label)
            for (name, colour, size_mm), label in zip(_CLASSES, labels)
        ],
    )
    symbols.label_top(layer, "site_name", "risk_c1")


def style_buildings(layer: QgsVectorLayer) -> None:
    if not layer.isSpatial():
        return
    breaks = (0, 0.01, 0.05, 0.2, 0.5, 1.001)
    label = tr("{low:.0f} to {high:.0f}% chance of failure")
    entries = [
        (
            _symbol(layer, colour, 3, "square"),
            f'"p_fail" >= {low} AND "p_fail" < {high}',
            label.format(low=100 * low, high=100 * high),
        )
        for colour, low, high in zip((*symbols.WARM[:2], *symbols.WARM[3:]), breaks, breaks[1:])
    ]
    unknown = (_symbol(layer, _GREY, 3, "square"), '"p_fail" IS NULL', tr("Resistance not given"))
    symbols.rules(layer, [*entries, unknown])
    symbols.label_top(layer, "site_name", "p_fail")


def style_survey(layer: QgsVectorLayer) -> None:
    """A drop-down list for each question, and a map of what is still to do."""
    from ...core.base.tables import Tables

    tables, present = Tables(), set(layer.fields().names())
    scores, asked = tables.table("risk_scores"), ["hq_zone", "importance"]
    importance = tr("Strategic importance (points; over 50 is the highest)")
    for subject, questions in tables.table("risk_weights").groupby("subject"):
        if not set(questions["parameter"]) <= present:
            continue
        if subject == "building":
            importance = tr("Strategic importance (0.1 to 1)")
        for name, label in zip(questions["parameter"], questions["label"]):
            choices = scores[scores["parameter"] == name]
            _drop_down(
                layer, name, tr(label), dict(zip(map(tr, choices["label"]), choices["answer"]))
            )
            asked.append(name)
    zones = {
        tr("{zone}: {from_g:g} to {to_g:g} g on rock").format(**row): str(row["zone"])
        for row in tables.table("breaker_zones").to_dict("records")
    }
    _drop_down(layer, "hq_zone", tr("Seismic zone"), zones)
    layer.setFieldAlias(layer.fields().indexOf("importance"), importance)
    if layer.isSpatial():
        blank = " OR ".join(f'"{name}" IS NULL' for name in asked)
        symbols.rules(
            layer,
            [
                (_symbol(layer, "#ffffff", 2.2), blank, tr("Questions to answer")),
                (_symbol(layer, "#009E73", 2.2), f"NOT ({blank})", tr("Complete")),
            ],
        )


def _drop_down(layer: QgsVectorLayer, name: str, label: str, answers: dict[str, str]) -> None:
    """Blank comes first, so that an untouched list does not give the best answer."""
    position = layer.fields().indexOf(name)
    # A score typed between two answers stays on offer, or saving the form would lose it.
    typed = {word for word in layer.uniqueValues(position) if isinstance(word, str) and word}
    others = {word: word for word in sorted(typed - set(answers.values()))}
    items: list[Any] = [
        {text: value} for text, value in {tr("(not answered)"): _NULL, **answers, **others}.items()
    ]
    layer.setEditorWidgetSetup(position, QgsEditorWidgetSetup("ValueMap", {"map": items}))
    layer.setFieldAlias(position, label)
