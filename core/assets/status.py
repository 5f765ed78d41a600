"""Which substations, plants and lines are not in service, by a status word or by a flag."""

from __future__ import annotations

import re

from ..base.layer import Layer
from ..base.log import Log
from ..columns import fields
from ..columns.field_words import words_of

# Only these qualifiers: the EIA's "Regulatory Status" of RE means regulated, not retired.
_STATUS_FIELDS = (
    "(op|operating|operational|operation|service|asset|site|substation|plant|unit|line|generator"
    "|sub|project|construction|facility|lifecycle|current)?status(code|desc|description)?|lifecycle"
)
_IN_SERVICE_FLAGS = (
    "(is)?(in)?(service|active|operating|operational|operation|energi[sz]ed)(flag|yn)?"
)
_IN_SERVICE = (
    r"op |operating|operational|active|existing|energi[sz]ed"
    r"|(in|en|em) (servi|opera|betrieb|esercizio|exploitation)"
)
_NOT_IN_SERVICE = "|".join(
    [
        r"propos\w+|planned|planning|future|permitted|announced|pending|postponed|shelved|closed",
        r"retired|abandon\w*|decommission\w*|cancel\w+|dismantl\w+|demolished|removed|disused",
        r"inactiv[eoa]|mothballed|de ?energi[sz]ed|(pre )?construction|under ?const\w*",
        r"(not in|not yet in|out of) (commercial )?(service|operation|use)|deactivated|off ?line",
        r"(not|non|no) (activ|operati|energi)\w+|under development|in bau",
        r"proyect\w+|planificad[oa]|construccion|fuera de (servicio|operacion)|retirad[oa]",
        r"desmantelad[oa]|projet\w*|prevue?|hors (service|exploitation)|desaffectee?|demantelee?",
        r"geplant|planung|im bau|stillgelegt|ausser betrieb|abgebaut",
        r"progett\w+|pianificat[oa]|costruzione|fuori (servizio|esercizio)|dismess[oa]",
        r"planejad[oa]|planead[oa]|construcao|desativad[oa]|fora de (servico|operacao)",
    ]
)
_OUT_OF_SERVICE_FLAGS = (
    "(is)?(disused|abandoned|retired|decommissioned|proposed|planned|inactive|closed"
    "|(under)?construction|(outof|notin)service)(flag|yn)?"
)
# EIA form 860: planned, at five stages; built but not running; postponed; cancelled; out; retired.
_EIA_CODES = r"\(?(p|l|t|u|v|ts|ip|cn|oa|os|re)(\).*|\s+[-:].*)?"
_OSM_LIFECYCLE = (
    "(disused|abandoned|demolished|razed|removed|was|proposed|planned|construction)power"
)


def out_of_service_reasons(layer: Layer, log: Log) -> list[str]:
    """For each row, why it is not in service, or an empty string."""
    reasons = [""] * len(layer)
    for column, ruled_out in _ruled_out_by_field(layer, log).items():
        reasons = [
            earlier or (f"not in service: {column} is {word}" if word in ruled_out else "")
            for word, earlier in zip(fields.texts(layer, column), reasons)
        ]
    return reasons


def _ruled_out_by_field(layer: Layer, log: Log) -> dict[str, set[str]]:
    """For each field that tells a status, those of its values that mean not in service."""

    def held(column: str) -> set[str]:
        return {
            word for word in fields.texts(layer, column) if word.casefold() not in fields.BLANKS
        }

    ruled_out = {column: held(column) for column in fields.matching(layer, _OSM_LIFECYCLE)}
    for column in fields.matching(layer, _IN_SERVICE_FLAGS):
        ruled_out[column] = {word for word in held(column) if fields.yes_or_no(word) is False}
    for column in fields.matching(layer, _OUT_OF_SERVICE_FLAGS):
        # OpenStreetMap also writes construction=substation.
        ruled_out[column] = {
            word for word in held(column) if fields.yes_or_no(word) or word == "substation"
        }
    for column in fields.matching(layer, _STATUS_FIELDS):
        words = held(column)
        # Among yes and no, T is true. Among blanks, it is the EIA's code.
        is_code = words == {"T"} and "" in fields.texts(layer, column)
        if all(fields.yes_or_no(word) is not None for word in words) and not is_code:
            ruled_out[column] = {word for word in words if not fields.yes_or_no(word)}
        else:
            ruled_out[column] = set(filter(_is_not_in_service, words))
        if kept := sorted(words - ruled_out[column]):
            log.note(
                f"{layer.name}: in '{column}', these count as in service: {', '.join(kept[:8])}."
            )
    return ruled_out


def _is_not_in_service(status: str) -> bool:
    words = " ".join(words_of(status))
    # What runs today counts, whatever is planned for it.
    if re.match(_IN_SERVICE, words):
        return False
    return bool(
        re.fullmatch(_EIA_CODES, status.casefold())
        or re.search(rf"\b({_NOT_IN_SERVICE})\b", words)
        or re.fullmatch("(notin|outof)service", fields.key(status))
    )
