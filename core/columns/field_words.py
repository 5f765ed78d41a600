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
    """The text without accents."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words_of(name: str) -> list[str]:
    """Split a name: ResidentPop2013 is resident, pop, 2013. kV and WGS84 stay whole; % is pct."""
    spaced = re.sub(r"(?i:(wgs)\W?(84))", r" \1\2 ", folded(name).replace("%", " pct "))
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", spaced)
    return re.findall(r"wgs84|\d+|[^\W\d_]+", spaced.casefold())


@lru_cache(maxsize=4096)
def english_keys(name: str) -> frozenset[str]:
    """The name's words in English, joined in every order, as word order varies by language."""
    words = [english for word in words_of(name) if (english := _english().get(word, word))]
    if len(words) > _MOST_WORDS_TO_REORDER:
        return frozenset(["".join(words)])
    return frozenset(map("".join, permutations(words)))


@cache
def _english() -> dict[str, str]:
    """English for each foreign word. Articles and prepositions map to "", and so are dropped."""
    with (RESOURCES / "field_words.csv").open(encoding="utf-8", newline="") as file:
        return {row["word"]: row["english"] for row in csv.DictReader(file)}
