"""Made-up answers of a site survey, for the example's substations. None of it is real."""

from __future__ import annotations

from typing import Any

import numpy as np

_SEED = 2005
_GROUND = ("rock", "shallow", "compact", "soft", "very_soft")
_SOIL_FACTORS = (1.0, 1.0, 1.0, 1.1, 1.2)
# From the best answer to the worst, for what is worse at an old site.
_YARD = {
    "foundation": ("monolithic", "monolithic", "some_narrow", "some_walls", "walls"),
    "bracing": ("bolted", "bolted", "bolted", "welded", "degraded"),
    "wires": ("parallel", "few", "few", "many", "very_many"),
    "panels": ("doubtful", "unanchored", "unanchored"),
    "generator": ("anchored", "anchored", "anchored", "doubtful"),
    "redundancy": ("separated", "together", "single"),
    "anchor_pct": (100, 75, 50, 25, 0, 0, 0),
}
_BUILDING = {
    "irregular": ("regular", "regular", "slight", "plan"),
    "roof": ("light_anchored", "medium_anchored", "partly_anchored", "heavy_unanchored"),
    "condition": ("sound", "sound", "sound", "worn"),
}
_STRUCTURES = ("braced_steel", "weak_frame", "weak_frame", "unreinforced_masonry")
_UNSEEN = {5: "panels", 17: "anchor_pct", 23: "wires"}  # by row: no survey is complete


def survey_columns(names: list[str], kv: list[int]) -> dict[str, dict[str, list]]:
    """The columns of the layers 'survey' and 'control_buildings', but for name and voltage."""
    generator = np.random.default_rng(_SEED)
    sites = [_site(site_kv, generator) for _, site_kv in zip(names, kv)]
    for row, name in _UNSEEN.items():
        if row < len(sites):
            sites[row]["survey"][name] = None
    return {
        layer: {name: [site[layer][name] for site in sites] for name in columns}
        for layer, columns in sites[0].items()
    }


def _site(kv: int, generator: np.random.Generator) -> dict[str, dict[str, Any]]:
    age = generator.uniform()  # 0 is the newest, and 1 the oldest

    def by_age(answers: tuple[Any, ...]) -> Any:
        return answers[int(np.clip(generator.normal(age, 0.2), 0, 0.999) * len(answers))]

    def any_of(*answers: Any) -> Any:
        return answers[generator.integers(len(answers))]

    year = round(1996 - 39 * age)
    ground = int(generator.integers(len(_GROUND)))
    zone = any_of(4, 5, 5, 6)
    structure = by_age(_STRUCTURES)
    shared = {
        "hq_zone": zone,
        "geology": _GROUND[ground],
        "bldg_year": year,
        "structure": structure,
    }
    survey = {
        **shared,
        "importance": int(generator.integers(4, 22)) + kv // 20,
        "topography": any_of("flat", "flat", "flat", "flat", "slope", "ridge"),
        "liquefy": any_of("uncertain", "high") if ground > 2 else any_of("rock_or_clay", "low"),
        "equip_year": year + int(generator.integers(0, 8)),
        "relay_year": year + int(generator.integers(0, 20)),
        **{name: by_age(answers) for name, answers in _YARD.items()},
    }
    masonry = structure == "unreinforced_masonry"
    length_m = round(generator.uniform(9, 14) + kv / 50, 1)
    weight_kn = round(length_m * generator.uniform(85, 115) * (1 if masonry else 0.7))
    building = {
        **shared,
        "importance": round(min(generator.uniform(0.2, 0.6) + kv / 1000, 1), 1),
        **{name: by_age(answers) for name, answers in _BUILDING.items()},
        "system": "masonry" if masonry else "steel",
        "weight_kn": weight_kn,
        "height_m": round(generator.uniform(3.3, 5.8), 1),
        "length_m": length_m,
        "resist_kn": round(weight_kn * generator.uniform(0.8, 1.2) * (0.34 - 0.2 * age)),
        "v_ratio": {4: 0.1, 5: 0.15, 6: 0.2}[zone],
        "za": zone,
        "zv": zone - 2,
        "f_soil": 1.0,
        "sa_02": {4: 0.6, 5: 0.8, 6: 1.1}[zone],
        "fa": _SOIL_FACTORS[ground],
    }
    return {"survey": survey, "control_buildings": building}
