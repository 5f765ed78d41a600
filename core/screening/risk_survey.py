"""Reading a survey for a Hydro-Quebec risk index, and making the layer to fill in."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..assets import voltage
from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..base.tables import Tables
from ..columns import fields
from ..columns.numbers import numbers, read, tidy
from ..hazard.sampling import require_cover, sample_pga_g
from ..hazard.units import MAX_PGA_G
from ..location import places
from ..options.survey import Subject, SurveyOptions

BEST, WORST = 1.0, 10.0
_YEARS = (1850, 2100)
# The field whose plain value answers a parameter, and the values that it may hold.
_PLAIN = {
    "equip_age": ("equip_year", *_YEARS),
    "bldg_age": ("bldg_year", *_YEARS),
    "relay_age": ("relay_year", *_YEARS),
    "design_age": ("design_yr", *_YEARS),
    "anchoring": ("anchor_pct", 0, 100),
    "liquefy": ("spt_n", 0, 500),
    "rigid_bus": ("span_m", 0, 100),
}
_BY_VOLTAGE = ("lateral", "kv_size")


@dataclass(frozen=True, eq=False)
class Survey:
    """What was answered. NaN is a missing answer."""

    subject: Subject
    layer: Layer
    questions: pd.DataFrame  # label and weight, by parameter
    answers: dict[str, list[str | None]]  # as the form's lists hold them
    scores: np.ndarray  # shape (rows, parameters)
    zone: np.ndarray
    exposure: np.ndarray
    importance: np.ndarray
    consequence: np.ndarray

    @property
    def asked(self) -> list[str]:
        return [*self.questions.index, "hq_zone", "importance"]

    @property
    def blank(self) -> np.ndarray:
        """True where an answer is missing, shape (rows, fields in `asked`)."""
        return np.isnan(np.column_stack([self.scores, self.exposure, self.consequence]))

    def missing(self) -> list[str]:
        """The fields that each row has still to fill in."""
        names = np.array(self.asked)
        return [", ".join(names[row]) for row in self.blank]

    def form(self) -> Layer:
        """The input with a field for each question, holding what is known so far."""
        columns = {
            **{name: pd.Series(words, dtype=object) for name, words in self.answers.items()},
            "hq_zone": pd.Series([fields.text(zone) or None for zone in self.zone], dtype=object),
            "importance": self.importance,
        }
        old = [field for name in columns for field in fields.matching(self.layer, fields.key(name))]
        return self.layer.without(old).with_columns(columns)


def read_survey(layer: Layer, options: SurveyOptions, tables: Tables, log: Log) -> Survey:
    """Turn each row's answers into scores from 1 to 10, and find its exposure and consequence."""
    if not len(layer):
        raise InputError(
            f"{layer.name} has no rows. Check the layer, its filter and its selection."
        )
    pga_g = np.full(len(layer), np.nan)
    if options.pga:
        layer, lonlat = places.located(layer, log)
        pga_g = sample_pga_g(options.pga, options.pga_units, lonlat, log)
        if np.isnan(pga_g).all():
            require_cover(options.pga, pga_g, options.subject.plural, log)
    questions = _questions(options.subject, tables)
    kv = _voltages_kv(layer, options, log)
    table = tables.table("risk_scores")
    answers, scores = {}, []
    for name in log.each(questions.index):
        answers[name], column = _answers(layer, name, table[table["parameter"] == name], kv, log)
        scores.append(column)
    zone, exposure = _exposure(layer, pga_g, options, tables, log)
    importance, consequence = _consequence(layer, options, tables, log)
    return Survey(
        subject=options.subject,
        layer=layer,
        questions=questions,
        answers=answers,
        scores=np.column_stack(scores),
        zone=zone,
        exposure=exposure,
        importance=importance,
        consequence=consequence,
    )


def _field(layer: Layer, name: str) -> str | None:
    return fields.find(layer, [fields.key(name)])


def _questions(subject: Subject, tables: Tables) -> pd.DataFrame:
    table = tables.table("risk_weights")
    questions = table[table["subject"] == subject.name.lower()].set_index("parameter")
    if not questions["weight"].sum():
        raise InputError(f"Every weight for {subject.plural} is 0. Make at least one positive.")
    return questions


def _voltages_kv(layer: Layer, options: SurveyOptions, log: Log) -> np.ndarray:
    given = options.voltage_field or voltage.has_voltage(layer)
    if options.subject == Subject.BUILDING or not given:
        return np.full(len(layer), np.nan)
    kv, unreadable = voltage.voltages_kv(layer, options.voltage_field, log)
    if words := [word for word in unreadable if word]:
        log.warn(f"{layer.name}: {len(words):,} voltages cannot be read, such as '{words[0]}'.")
    return kv


def _answers(
    layer: Layer, name: str, choices: pd.DataFrame, kv: np.ndarray, log: Log
) -> tuple[list[str | None], np.ndarray]:
    """Each row's answer and its score. What the field leaves blank, a plain value may answer."""
    column = _field(layer, name)
    rows = choices.to_dict("records")
    score_of = {row["answer"]: float(row["score"]) for row in rows}
    # At one bound the milder band comes last, so that it wins where its voltage allows.
    bands = sorted(
        (row for row in rows if not pd.isna(row["above"])),
        key=lambda row: (row["above"], -row["score"]),
    )
    implied = _banded(_plain_values(layer, name, kv, log), bands, kv)
    known = {fields.key(row[key]): row["answer"] for row in rows for key in ("label", "answer")}
    answers: list[str | None] = []
    scores = np.full(len(layer), np.nan)
    overruled = 0
    for position, word in enumerate(log.each(fields.texts(layer, column))):
        answer = known.get(fields.key(word)) if tidy(word) else implied[position]
        if tidy(word) and not answer:
            number = _number(word)
            if BEST <= number <= WORST:
                same = [choice for choice, score in score_of.items() if score == number]
                answer, scores[position] = (same[0] if len(same) == 1 else f"{number:g}"), number
            else:
                answer = _banded(np.array([_typed_plain(name, word)]), bands, kv[[position]])[0]
            if not answer:
                raise layer.error(position, column, _advice(name, word, list(score_of)))
        if answer in score_of:
            scores[position] = score_of[answer]
        overruled += implied[position] not in (None, answer)
        answers.append(answer)
    if overruled:
        log.warn(
            f"{layer.name}: in {overruled:,} rows '{column}' disagrees with "
            f"{_plain_name(name)}. The answer in '{column}' is used."
        )
    return answers, scores


def _number(word: str) -> float:
    """No score or year has a thousands separator, so either mark is a decimal one."""
    number = read(tidy(word).replace(",", "."), ".")
    return np.nan if number is None else number


def _typed_plain(name: str, word: str) -> float:
    """A year or a voltage cannot be taken for a score, so the answer's own field may hold it."""
    if name in _BY_VOLTAGE:
        try:
            kv = voltage.highest_kv(word)
        except ValueError:
            return np.nan
        return kv if kv > WORST else np.nan
    is_year = name in _PLAIN and _PLAIN[name][1:] == _YEARS
    return _number(word) if is_year and _YEARS[0] <= _number(word) <= _YEARS[1] else np.nan


def _plain_name(name: str) -> str:
    return "the voltage" if name in _BY_VOLTAGE else f"the field '{_PLAIN[name][0]}'"


def _advice(name: str, word: str, answers: list[str]) -> str:
    advice = (
        f"'{word}' is not an answer. Write a score from {BEST:g} to {WORST:g}, or one of: "
        f"{', '.join(answers)}."
    )
    if name in _PLAIN or name in _BY_VOLTAGE:
        advice += f" Or leave it blank and give {_plain_name(name)}."
    return f"{advice} If the field means something else, rename it."


def _plain_values(layer: Layer, name: str, kv: np.ndarray, log: Log) -> np.ndarray:
    if name in _BY_VOLTAGE:
        return kv
    if name not in _PLAIN:
        return np.full(len(layer), np.nan)
    field, low, high = _PLAIN[name]
    column = _field(layer, field)
    if column and field.endswith("_pct"):
        cells = [
            cell.rstrip("% ") if isinstance(cell, str) else cell for cell in layer.table[column]
        ]
        layer = replace(layer, table=pd.DataFrame({column: cells}, layer.table.index))
    values = numbers(layer, column, low=low, high=high, counts=(low, high) == _YEARS)
    if field.endswith("_pct") and 0 < np.nan_to_num(values).max() <= 1:
        log.warn(f"{layer.name}: '{column}' is never above 1, but is read as percent, 0 to 100.")
    return values


def _banded(values: np.ndarray, bands: list[dict], kv: np.ndarray) -> list[str | None]:
    """The answer of the last band that each value and its voltage fall in, or None."""
    answers = np.full(len(values), None, object)
    for order, band in enumerate(bands):
        inside = values > band["above"] if order else ~np.isnan(values)
        answers[inside & (pd.isna(band["max_kv"]) | (kv <= band["max_kv"]))] = band["answer"]
    return answers.tolist()


def _exposure(
    layer: Layer, raster_g: np.ndarray, options: SurveyOptions, tables: Tables, log: Log
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's zone and exposure, from the first source that has one."""
    zones = tables.table("breaker_zones").merge(tables.table("risk_exposure"), on="zone")
    by_zone = dict(zip(zones["zone"], zones["exposure"]))

    def zone_at(pga_g: np.ndarray) -> np.ndarray:
        # Rounded, or a single-precision 0.16 g would fall in the zone below.
        steps = np.searchsorted(zones["from_g"].to_numpy(), pga_g.round(6), "right") - 1
        return np.where(np.isnan(pga_g), np.nan, zones["zone"].to_numpy()[steps])

    def of_zones(name: str, zone: np.ndarray) -> tuple[str, np.ndarray, np.ndarray]:
        return name, zone, np.array([by_zone.get(number, np.nan) for number in zone.tolist()])

    zone_field = fields.find(layer, ["hqzone"], options.zone_field)
    given_zone = numbers(layer, zone_field, low=0, high=max(by_zone), whole=True)
    given_exposure = numbers(layer, _field(layer, "exposure"), low=0, high=1)
    field_g = numbers(layer, _field(layer, "pga_g"), low=0, high=MAX_PGA_G)
    default = np.full(len(layer), np.nan if options.hq_zone.zone is None else options.hq_zone.zone)
    zone, exposure = np.full((2, len(layer)), np.nan)
    for name, its_zone, its_exposure in (
        of_zones("the raster, taken as design PGA on rock", zone_at(raster_g)),
        ("the field 'exposure'", given_zone, given_exposure),
        of_zones(f"the field '{zone_field}'", given_zone),
        of_zones(f"zone {options.hq_zone.zone}, as chosen", default),
        of_zones("the field 'pga_g', taken as design PGA on rock", zone_at(field_g)),
    ):
        taken = np.isnan(exposure) & ~np.isnan(its_exposure)
        zone[taken], exposure[taken] = its_zone[taken], its_exposure[taken]
        if taken.any():
            log.note(f"{layer.name}: the exposure of {taken.sum():,} rows is from {name}.")
    if options.pga and np.isnan(raster_g).any():
        log.warn(f"{np.isnan(raster_g).sum():,} rows are outside {options.pga.name}.")
    top_g = zones["to_g"].max()
    if (beyond := np.where(np.isnan(raster_g), field_g, raster_g) > top_g).any():
        log.warn(f"{beyond.sum():,} rows have a PGA above {top_g:g} g, where the last zone ends.")
    return zone, exposure


def _consequence(
    layer: Layer, options: SurveyOptions, tables: Tables, log: Log
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's strategic importance and consequence. Breakers take their substation's scale."""
    building = options.subject == Subject.BUILDING
    table = tables.table("risk_consequence")
    if unknown := set(table["scale"]) - {"substation", "building"}:
        raise InputError(
            f"The table of consequence has a scale '{min(unknown)}'. Write substation or building."
        )
    steps = table[table["scale"] == ("building" if building else "substation")].sort_values("above")
    column = fields.find(layer, ["(strategic)?importance", "strategic"], options.importance_field)
    importance = numbers(layer, column, low=0, high=1 if building else np.inf)
    if not building and (fractions := (importance > 0) & (importance < 1)).any():
        raise layer.error(
            int(np.argmax(fractions)),
            column,
            "an importance under 1 is on the scale for control buildings. Choose that index, or "
            "give the substation's points.",
        )
    step = np.maximum(np.searchsorted(steps["above"].to_numpy(), importance.round(6)) - 1, 0)
    implied = np.where(np.isnan(importance), np.nan, steps["consequence"].to_numpy()[step])
    given_field = fields.find(layer, ["conseq", "consequences?"])
    given = numbers(layer, given_field, low=BEST, high=WORST)
    for name, used in (
        (given_field, ~np.isnan(given)),
        (column, np.isnan(given) & ~np.isnan(implied)),
    ):
        if used.any():
            log.note(f"{layer.name}: the consequence of {used.sum():,} rows is from '{name}'.")
    return importance, np.where(np.isnan(given), implied, given)
