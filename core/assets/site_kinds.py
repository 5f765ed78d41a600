"""What each row of a substation layer is: most lists also hold sites that serve no households."""

from __future__ import annotations

import re
from enum import Enum
from typing import NamedTuple

from ..base.layer import Layer
from ..columns import fields
from ..columns.field_words import words_of


class Role(Enum):
    """What a site is for. Where fields disagree, the role that is listed first here counts."""

    NOT_A_SUBSTATION = 0
    SWITCHING = 1  # no transformers and no customers
    DEDICATED = 2  # for a railway, a factory, a power plant or a DC link
    UNTAGGED = 3  # among OpenStreetMap's features: a substation only if it has a voltage
    PUBLIC = 4


class SiteKind(NamedTuple):
    role: Role
    evidence: str = ""  # such as "type is TAP"


_TYPE_FIELDS = (
    "(sub|substation|station|facility|site|node|asset|feature)?(type|function|kind|category)"
)
# Matched against the whole value, as a "substation with tap" is still one.
_NOT_SUBSTATIONS = (
    r"(line |t )?(tap|tee)( ?off| point)?|riser|dead ?end|joint|junction|tower|pole|derivacion"
    r"|(point de )?piquage"
    r"|(street )?kios(k|que|co)|minor distribution|(pad|pole) ?mount(ed)?( transformer)?"
)
_SWITCHING = r"switching|switchyard|transition|compensation|seccionadora|schaltanlage"
_DEDICATED = (
    r"traction|rail(way|road)?|traccion|trazione|tracao|ferroviari[oa]|bahnstrom\w*"
    r"|industr(ial|y|ie|iel|ielle|iale)|factory"
    r"|(merged )?generat(or|ion|ing)|plant|step ?up|elevadora|generacion|geracao|kraftwerk"
    r"|converter|hvdc|conversora|convertisseur|conversione|konverter"
)
_ANY_SITE = r"(sub ?)?station|site|yard|power|cable|customer|supply|subestacion|estacion|poste|de"
_OSM_SUBSTATIONS = {"substation", "station", "sub_station"}
_OSM_OTHER_POWER = {
    *("generator", "plant", "transformer", "switch", "switchgear", "portal", "compensator"),
    *("converter", "tower", "pole", "terminal", "insulator", "connection", "catenary_mast"),
    *("line", "minor_line", "cable", "cable_distribution_cabinet", "heliostat", "inverter"),
}
_OSM_SUBSTATION_KINDS = {
    *("transmission", "distribution", "minor_distribution", "industrial", "generation"),
    *("transition", "traction", "converter", "compensation", "switching", "yes"),
}
_RAILWAY_OPERATORS = re.compile(
    r"鉄道|電鉄|^JR(?![a-z])|\b(railways?|railroad|rail|amtrak|sncf|db energie|sbb|[öo]bb|rfi|adif)\b",
    re.IGNORECASE,
)


def site_kinds(layer: Layer) -> list[SiteKind]:
    """Each row's role, with the field and the value that show it."""
    kinds = [SiteKind(Role.PUBLIC)] * len(layer)
    for column, roles in _roles_by_field(layer).items():
        for row, word in enumerate(fields.texts(layer, column)):
            if roles[word].value < kinds[row].role.value:
                kinds[row] = SiteKind(roles[word], f"{column} is {word or 'blank'}")
    return kinds


def _roles_by_field(layer: Layer) -> dict[str, dict[str, Role]]:
    """For each field that tells a site's role, the role that each of its values means."""

    def roles(column: str, rule: re.Pattern[str], role: Role) -> dict[str, Role]:
        words = set(fields.texts(layer, column))
        return {word: role if rule.search(word) else Role.PUBLIC for word in words}

    by_field = {
        column: {word: _role_named(word) for word in set(fields.texts(layer, column))}
        for column in (*fields.matching(layer, _TYPE_FIELDS), *_osm_kind_fields(layer))
    }
    for column in fields.matching(layer, "power"):
        by_field[column] = _osm_power_roles(set(fields.texts(layer, column)))
    for column in fields.matching(layer, "location"):
        by_field[column] = roles(column, re.compile("^kiosk$"), Role.NOT_A_SUBSTATION)
    for column in fields.matching(layer, "operator"):
        by_field[column] = roles(column, _RAILWAY_OPERATORS, Role.DEDICATED)
    return by_field


def _osm_kind_fields(layer: Layer) -> list[str]:
    """OpenStreetMap's `substation` tag. In other data that field holds names, such as Industrial."""

    def holds_kinds(column: str) -> bool:
        words = [word for word in fields.texts(layer, column) if word]
        return 2 * sum(word in _OSM_SUBSTATION_KINDS for word in words) > len(words)

    return list(filter(holds_kinds, fields.matching(layer, "substation")))


def _osm_power_roles(words: set[str]) -> dict[str, Role]:
    """The roles in OpenStreetMap's `power` tag. In other data that field may hold a rating."""
    is_osm = any(word.casefold() in _OSM_SUBSTATIONS for word in words)

    def role(word: str) -> Role:
        if is_osm and not word:
            return Role.UNTAGGED
        is_other = word in _OSM_OTHER_POWER or (
            is_osm and _OSM_SUBSTATIONS.isdisjoint(word.split(";"))
        )
        return Role.NOT_A_SUBSTATION if is_other else Role.PUBLIC

    return {word: role(word.casefold()) for word in words}


def _role_named(kind: str) -> Role:
    words = " ".join(words_of(kind))
    if re.fullmatch(_NOT_SUBSTATIONS, words):
        return Role.NOT_A_SUBSTATION
    # Every part must say so: a "Substation/Switchyard" serves customers too.
    parts = [
        re.sub(rf"\b({_ANY_SITE})\b", "", " ".join(words_of(part)))
        for part in re.split("[;/,&+]", kind)
    ]
    for pattern, role in ((_SWITCHING, Role.SWITCHING), (_DEDICATED, Role.DEDICATED)):
        if all(re.fullmatch(rf"\s*(({pattern})\s*)+", part) for part in parts):
            return role
    return Role.PUBLIC
