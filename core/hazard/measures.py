"""What a label says that a map holds, in the spellings of USGS, OpenQuake and plain English."""

from __future__ import annotations

import re
from enum import Enum


class Measure(Enum):
    """Each value is how messages name it."""

    PGA = "peak ground acceleration (PGA)"
    SPECTRAL = "spectral acceleration"
    DEVIATION = "the uncertainty of the shaking"
    OTHER_MOTION = "another measure of shaking"
    PGD = "ground deformation (PGD)"
    PROBABILITY = "a probability"
    GROUND_FAILURE = "ground failure"  # which may be either of the two above
    VS30 = "Vs30"
    GROUNDWATER = "groundwater depth"


# The first that fits counts: PGA_STD is no PGA, and PGD_PROBABILITY no deformation.
_WORDS = (
    (
        Measure.DEVIATION,
        r"std[a-z]*|[a-z]+std|sigma|uncertainty|urat|gsd|standard (deviation|error)"
        r"|pga (sd|se|phi|tau|variance)",
    ),
    (Measure.PROBABILITY, r"^prob(ability)? of (pga|exceed[a-z]*$)|pga poe$"),
    (Measure.PGA, r"[a-z]*pga|(peak|ground) (ground |horizontal )*acc[a-z]*"),
    (Measure.SPECTRAL, r"psa|avg ?sa|sa ?avg|spectral|(us|ak|hi)? ?\d+ ?hz"),
    # "10% probability in 50 years" only says how rare a map's shaking is.
    (Measure.PROBABILITY, r"(liq|ls|disp)?prob(ability)?(?!.*\d ?y(ea)?rs?)|liqoccur"),
    (Measure.PGD, r"pgd(max|geommean)?|disp(lacement)?|deformation|settlement|lateral spread"),
    (Measure.VS30, r"vs ?30(?! ?\d{3})|svel|shear wave"),
    (Measure.GROUNDWATER, r"groundwater|water table|wtd|gwd"),
    (
        Measure.OTHER_MOTION,
        r"[a-z]*pgv|velocity|mmi|mercalli|intensity(?! measure)|cav|arias|jma|shindo|rsd ?\d*",
    ),
    (Measure.GROUND_FAILURE, r"liquefaction|landslides?|lse"),
)
# Too short to mean anything inside a longer name, where they may be a state or a scenario.
_WHOLE_LABELS = {
    Measure.SPECTRAL: r"sa|(ss|s1|sds|sd1|sms|sm1)( (mcer|\d{3,4}(yr)?))?",
    Measure.OTHER_MOTION: r"mi|ia|(eas|fas|sdi|fiv3|drvt)( [\d. ]+)?",
}
_PERIOD = re.compile(
    r"(?<![a-z])p?sa(?:(?P<tenths>\d\d)(?![\d.]|p\d)"
    r"|[_( -]{0,2}(?:t ?=? ?)?(?P<seconds>\d\d?(?:[.p]\d{1,4})?)(?!\d))"
    r"|(?P<spelled>\d\d?(?:\.\d{1,4})?)[ -]?s(?:ec|econd)? spectral"
)
_VELOCITY_OR_INTENSITY = re.compile(r"(ln\W*)?(cms|(cm|m|in)\W?s(ec)?(\W*1)?)\W*|intensity|mmi")


def measure_named(label: str) -> Measure | None:
    """The measure that a label, such as a band's description or a file's name, names; or None."""
    words = " ".join(re.findall(r"[a-z\d.]+", label.casefold()))
    for measure, pattern in _WORDS:
        if re.search(rf"(?<![a-z])(?:{pattern})(?![a-z])", words) or (
            measure is Measure.SPECTRAL and spectral_period_s(label)
        ):
            return measure
    bare = re.sub(r"^gmv | (mean|median)$", "", words)
    fitting = (measure for measure, pattern in _WHOLE_LABELS.items() if re.fullmatch(pattern, bare))
    return next(fitting, None)


def spectral_period_s(label: str) -> float | None:
    """0.3 for SA(0.3), SA0P3, psa03 or "0.30 Second Spectral Acceleration"."""
    match = _PERIOD.search(label.casefold())
    if not match:
        return None
    if match["tenths"]:
        return int(match["tenths"]) / 10
    return float((match["seconds"] or match["spelled"]).replace("p", "."))


def is_velocity_or_intensity(unit: str) -> bool:
    return bool(_VELOCITY_OR_INTENSITY.fullmatch(unit.casefold().strip()))
