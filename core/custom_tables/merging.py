"""A user's edited parameter tables, checked and laid over the published ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..base.tables import Tables
from ..columns import fields
from ..columns.numbers import numbers
from ..options.editable import RANGES, TABLES
from . import rules as table_rules

_NOTES = ("label", "meaning", "source")


def with_custom_tables(tables: Tables, layers: Sequence[Layer], log: Log) -> Tables:
    # Curves first, so that a mix can name a new class whatever the order of the files.
    named = sorted(
        ((_which_table(layer), layer) for layer in layers), key=lambda pair: pair[0] != "curves"
    )
    for name, layer in named:
        published = tables.table(name)
        layer = fields.without_blank_rows(layer)
        if not len(layer):
            raise InputError(f"{layer.name} has no rows. Fill it in, or leave it out.")
        rows = _completed(_typed(layer, published), published, name)
        layer = replace(layer, table=rows)
        table_rules.check_rows(name, layer, tables)
        merged = _merged(layer, published, name)
        if name == "curves":
            before, after = (each["class"].value_counts() for each in (published, merged))
            for fewer in before.index[before > after[before.index]]:
                log.warn(
                    f"{layer.name}: {fewer} now has {after[fewer]} of its {before[fewer]} failure "
                    "modes. List them all to keep them."
                )
        table_rules.check_table(name, merged, layer.name)
        tables = Tables({**tables.replaced, name: merged})
        log.note(f"{layer.name}: {len(layer):,} rows override the table '{TABLES[name].label}'.")
    return tables


def _which_table(layer: Layer) -> str:
    """The table whose key columns it has, and the most of whose other columns."""
    given = {fields.key(name) for name in layer.table.columns}
    scores = {}
    for name, spec in TABLES.items():
        published = Tables().table(name)
        columns = {fields.key(each) for each in published.columns if each not in _NOTES}
        keys = {fields.key(each) for each in spec.key if each != "mode" or name != "curves"}
        if keys <= given and (columns - keys) & given:
            first = fields.texts(layer, fields.find(layer, [fields.key(spec.key[0])]))
            known = set(map(fields.key, first)) & set(map(fields.key, published[spec.key[0]]))
            scores[name] = (len(columns & given), len(known))
    if not scores:
        raise InputError(
            f"{layer.name} is not one of the parameter tables. Start from 'Export a parameter table', "
            f"and keep its column names. {fields.listing(layer)}"
        )
    return max(scores, key=scores.__getitem__)


def _typed(layer: Layer, published: pd.DataFrame) -> pd.DataFrame:
    """The user's rows in the published columns; NaN where blank or absent."""
    rows = pd.DataFrame(index=layer.table.index)
    for name in published.columns:
        column = fields.find(layer, [fields.key(name)])
        if published[name].dtype.kind in "if":
            low, high = RANGES.get(name, (-np.inf if (published[name] < 0).any() else 0, np.inf))
            large = name.endswith("usd") or name.startswith("usd")
            rows[name] = numbers(layer, column, low=low, high=high, counts=large)
        elif name == "in_service":
            words = zip(fields.texts(layer, column), fields.flags(layer, column))
            rows[name] = pd.Series(
                [("yes" if flag else "no") if word else np.nan for word, flag in words],
                rows.index,
                object,
            )
        else:
            spelling = {word.casefold(): word for word in published[name].dropna()}
            words_only = [
                spelling.get(word.casefold(), word) or np.nan
                for word in fields.texts(layer, column)
            ]
            rows[name] = pd.Series(words_only, rows.index, object)
    return rows


def _completed(rows: pd.DataFrame, published: pd.DataFrame, name: str) -> pd.DataFrame:
    """What a row leaves blank is as published."""
    key = list(TABLES[name].key)
    rows["source"] = rows["source"].fillna("The user's own")
    if name == "curves":
        return table_rules.completed_curves(rows, published)
    known = {tuple(row[each] for each in key): row for row in published.to_dict("records")}
    records = [
        {
            **row,
            **{
                column: value
                for column, value in known.get(tuple(row[each] for each in key), {}).items()
                if pd.isna(row[column])
            },
        }
        for row in rows.to_dict("records")
    ]
    return pd.DataFrame(records, rows.index)


def _merged(layer: Layer, published: pd.DataFrame, name: str) -> pd.DataFrame:
    spec, rows = TABLES[name], layer.table
    keys, known = (
        list(map(tuple, each[list(spec.key)].to_numpy().tolist())) for each in (rows, published)
    )
    always_filled = [
        each for each in published.columns if published[each].notna().all() and each not in _NOTES
    ]
    for position, key in enumerate(keys):
        shown = ", ".join(map(fields.text, key))
        if key not in known and not spec.takes_new_rows:
            raise layer.error(
                position,
                spec.key[0],
                f"'{shown}' is not in the published table. Check its spelling.",
            )
        if key in keys[:position]:
            raise layer.error(position, spec.key[0], f"'{shown}' is listed twice. Remove one.")
        for column in always_filled:
            if pd.isna(rows[column].iloc[position]):
                raise layer.error(position, column, "the value is blank. Fill it in.")
    replaced = {key[: spec.replaces] for key in keys}
    merged = pd.concat(
        [published[[key[: spec.replaces] not in replaced for key in known]], rows],
        ignore_index=True,
    )
    if spec.replaces == len(spec.key):  # row for row, so the published order holds
        order = {key: position for position, key in enumerate(known)}
        ranks = [
            order.get(tuple(key), len(order)) for key in merged[list(spec.key)].to_numpy().tolist()
        ]
        merged = merged.iloc[np.argsort(ranks, kind="stable")].reset_index(drop=True)
    whole = [
        each
        for each in published.columns
        if published[each].dtype.kind == "i" and (merged[each] % 1 == 0).all()
    ]
    return merged.astype(dict.fromkeys(whole, int))
