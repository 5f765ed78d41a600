"""A field's name as English words, so that "Población Año 2017" is known for a population."""

from __future__ import annotations

import csv
import re
import unicodedata
from functools import cache, lru_cache
from itertools import permutations

from ..base.about import RESOURCES

_MOST_WORDS_TO_REORDER = 4


def folded(text: str) -> str:
    """Without accents."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words_of(name: str) -> list[str]:
    """ResidentPop2013 is resident, pop and 2013. kV and WGS84 stay whole, and % is pct."""
    spaced = re.sub(r"(?i:(wgs)\W?(84))", r" \1\2 ", folded(name).replace("%", " pct "))
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", spaced)
    return re.findall(r"wgs84|\d+|[^\W\d_]+", spaced.casefold())


@lru_cache(maxsize=4096)
def english_keys(name: str) -> frozenset[str]:
    """Its words in English, run together in each order, as languages put them differently."""
    words = [english for word in words_of(name) if (english := _english().get(word, word))]
    if len(words) > _MOST_WORDS_TO_REORDER:
        return frozenset(["".join(words)])
    return frozenset(map("".join, permutations(words)))


@cache
def _english() -> dict[str, str]:
    """Articles and prepositions have no English, and are dropped."""
    with (RESOURCES / "field_words.csv").open(encoding="utf-8", newline="") as file:
        return {row["word"]: row["english"] for row in csv.DictReader(file)}
