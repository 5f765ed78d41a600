"""Exact distributions of how many items fail, and of what they are worth together.

Every distribution is an array with one row for each total and one column for each site.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import lcm
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

# Values are whole numbers of this part of the limit, so that thirds and sevenths add up exactly.
_LIMIT = 100 * lcm(*range(1, 24))
_TIE = 10_000  # a total this close to the limit has reached it
_COUNT = 4 * _LIMIT  # a key is count x _COUNT + value, and keys add
_MOST_TOTALS = 4096
_GRAIN = _LIMIT // 1400


class Batch(NamedTuple):
    """Items that fail independently, with one probability for each site."""

    items: int
    probability: np.ndarray
    weight: float  # of one item


def binomial(items: int, probability: np.ndarray, most: int | None = None) -> np.ndarray:
    """The chance that 0, 1, ... `most` of the items fail."""
    failed = np.arange(min(items, items if most is None else most) + 1)[:, None]
    ways = gammaln(items + 1) - gammaln(failed + 1) - gammaln(items - failed + 1)
    return np.exp(ways + xlogy(failed, probability) + xlog1py(items - failed, -probability))


def total_at_most(batches: Iterable[Batch], most: int, sites: int) -> np.ndarray:
    """The chance that the whole-number weights of the failed items sum to at most 0, 1 ... `most`."""
    chances = np.zeros((most + 1, sites))
    chances[0] = 1
    for items, probability, weight in batches:
        step, before = int(weight), chances
        chances = np.zeros_like(before)
        for failed, chance in enumerate(binomial(items, probability, most // step)):
            chances[failed * step :] += before[: most + 1 - failed * step] * chance
    return np.cumsum(chances, axis=0)


class _Totals(NamedTuple):
    keys: np.ndarray
    chances: np.ndarray


def value_stays_under(kinds: Sequence[tuple[Sequence[Batch], int]], sites: int) -> np.ndarray:
    """The chance that the failed items' weights sum to under 1, and no kind passes its count.

    `kinds` pairs each kind's batches with the most of its items that may fail.
    """
    nothing = _Totals(np.zeros(1, np.int64), np.ones((1, sites)))
    each_kind = []
    for batches, most in kinds:
        limited = most < sum(batch.items for batch in batches)
        joined = nothing
        for batch in batches:
            joined = _add(joined, _batch_totals(batch, most, limited), most)
        each_kind.append(_merged(joined.keys % _COUNT, joined.chances))
    # Two halves met in the middle hold far fewer totals than the whole would.
    halves = [nothing, nothing]
    for kind in sorted(each_kind, key=lambda totals: -len(totals.keys)):
        halves.sort(key=lambda totals: len(totals.keys))
        halves[0] = _add(halves[0], kind, 0)
    first, second = halves
    fitting = np.searchsorted(second.keys, _LIMIT - _TIE - first.keys) - 1
    return (first.chances * np.cumsum(second.chances, axis=0)[fitting]).sum(axis=0)


def _batch_totals(batch: Batch, most: int, counted: bool) -> _Totals:
    step = round(min(batch.weight, 1) * _LIMIT)
    most = min(most, (_LIMIT - _TIE - 1) // step) if step else most
    chances = binomial(batch.items, batch.probability, most)
    return _merged(np.arange(len(chances)) * (step + counted * _COUNT), chances)


def _add(first: _Totals, second: _Totals, most: int) -> _Totals:
    """The sum of two independent totals, keeping only what is within the limits."""
    if len(first.keys) > len(second.keys):
        first, second = second, first
    sums = first.keys[:, None] + second.keys
    within = (sums % _COUNT < _LIMIT - _TIE) & (sums // _COUNT <= most)
    keys = np.unique(sums[within])
    if len(keys) > _MOST_TOTALS and ((first.keys % _GRAIN).any() or (second.keys % _GRAIN).any()):
        return _add(_coarsened(first), _coarsened(second), most)
    chances = np.zeros((len(keys), first.chances.shape[1]))
    for row, kept, chance in zip(sums, within, first.chances):
        chances[np.searchsorted(keys, row[kept])] += second.chances[kept] * chance
    return _Totals(keys, chances)


def _coarsened(totals: _Totals) -> _Totals:
    """Round to 1/1,400 of the limit. Only very large inventories come to this."""
    counts, values = np.divmod(totals.keys, _COUNT)
    values = np.minimum((values + _GRAIN // 2) // _GRAIN * _GRAIN, _LIMIT - _GRAIN)
    return _merged(counts * _COUNT + values, totals.chances)


def _merged(keys: np.ndarray, chances: np.ndarray) -> _Totals:
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return _Totals(distinct, np.add.reduceat(chances[order], starts))
