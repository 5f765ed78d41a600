"""From the core's layers to QGIS fields and features."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from typing import Any

import pandas as pd
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, QMetaType, Qt, QTime, QVariant

from ..core.layer import Layer

if Qgis.QGIS_VERSION_INT >= 33800:
    _TYPES, _TEXT = QMetaType.Type, QMetaType.Type.QString
    _DATE_TIME = QMetaType.Type.QDateTime
else:
    _TYPES, _TEXT, _DATE_TIME = QVariant.Type, QVariant.Type.String, QVariant.Type.DateTime
_FIELD_TYPES = {
    "integer": _TYPES.LongLong,
    "floating": _TYPES.Double,
    "mixed-integer-float": _TYPES.Double,
    "boolean": _TYPES.Bool,
    "datetime": _DATE_TIME,
    "datetime64": _DATE_TIME,
}
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def fields_of(layer: Layer, text_length: int = 0) -> QgsFields:
    fields = QgsFields()
    for name in layer.table.columns:
        if name in layer.host_fields:
            field = QgsField(layer.host_fields[name])
            field.setName(name)
        else:
            kind = pd.api.types.infer_dtype(layer.table[name], skipna=True)
            field = QgsField(name, _FIELD_TYPES.get(kind, _TEXT))
        if field.type() == _TEXT and text_length and not 0 < field.length() <= text_length:
            field.setLength(text_length)
        fields.append(field)
    return fields


def crs_of(layer: Layer) -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem(layer.crs) if layer.crs else QgsCoordinateReferenceSystem()


def wkb_type_of(layer: Layer) -> Any:
    if layer.shapes is None:
        return QgsWkbTypes.Type.NoGeometry
    kinds = {shape.geom_type for shape in _distinct(layer.shapes) if not shape.is_empty}
    if kinds <= {"Point"}:
        return QgsWkbTypes.Type.Point
    singles = {kind.replace("Multi", "") for kind in kinds}
    return (
        QgsWkbTypes.parseType(f"Multi{singles.pop()}")
        if len(singles) == 1
        else QgsWkbTypes.Type.Unknown
    )


def features_of(
    layer: Layer, fields: QgsFields, wkb_type: Any, for_csv: bool
) -> Iterator[QgsFeature]:
    columns = [_values(layer.table[name], for_csv) for name in layer.table.columns]
    multi = QgsWkbTypes.isMultiType(wkb_type)
    geometries: dict[int, QgsGeometry] = {}  # a timeline repeats its shapes
    for values, shape in zip(zip(*columns), layer.geometry):
        feature = QgsFeature(fields)
        feature.setAttributes(list(values))
        if shape is not None:
            if id(shape) not in geometries:
                geometries[id(shape)] = _geometry(shape, multi)
            feature.setGeometry(geometries[id(shape)])
        yield feature


def _distinct(shapes: list[Any]) -> list[Any]:
    return list({id(shape): shape for shape in shapes if shape is not None}.values())


def _geometry(shape: Any, multi: bool) -> QgsGeometry:
    geometry = QgsGeometry()
    if not shape.is_empty:
        geometry.fromWkb(shape.wkb)
        if multi:
            geometry.convertToMultiType()
    return geometry


def _values(column: pd.Series, for_csv: bool) -> list[Any]:
    """Plain Python values: a sink silently refuses numpy's."""
    values = column.astype(object).where(column.notna(), None).tolist()
    return values if column.dtype.kind in "fiub" else [_value(each, for_csv) for each in values]


def _value(value: Any, for_csv: bool) -> Any:
    if isinstance(value, str):
        return f"'{value}" if for_csv and _is_formula(value) else value
    if isinstance(value, datetime):
        date, time = (
            QDate(value.year, value.month, value.day),
            QTime(value.hour, value.minute, value.second),
        )
        return QDateTime(date, time, Qt.TimeSpec.UTC)
    return value.item() if hasattr(value, "item") else value


def _is_formula(text: str) -> bool:
    """Would a spreadsheet run this text? A negative number it would not."""
    if not text.startswith(_FORMULA_STARTS):
        return False
    return not text[1:].replace(".", "").replace(",", "").isdigit()
