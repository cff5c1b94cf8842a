"""How files say what was measured, and in which way."""

import re
from typing import NamedTuple

from edge.formats.words.terms import Terms

# The first that fits decides. Each pattern is safe to look for inside a sample's name.
_QUANTITIES = {
    "absorbance": r"(?:absorbance[ ,]*)?\(?(?:log(?:10)? ?\(? ?1 ?/ ?R ?\)?|-log(?:10)? ?\(?R\b\)?)"
    r"|reflect\w+ (?:density|absorbance)",
    "ks": r"(?<![a-z])(?:K ?/ ?S|K[ _]over[ _]S|F ?\(R∞?\)|kubelka(?:[- –]munk)?)(?![a-z])",
    "transmittance": r"% ?T(?![a-z])|(?<![a-z])T ?[(\[]?%[)\]]?|transmitt?an[czst]\w*"
    r"|transmissionsgrad|(?:%|percent) ?transm\w*|透过率|透射率|透過率|투과율|пропускани\w",
    "unknown absorbance": r"absorban[czt]\w*|extin[kc]tion|optical density|spectral density|吸光度|흡광도"
    r"|(?<![a-z])(?-i:Abs|abs)(?![a-z])\.?",  # ABS is a plastic
    "light": r"(?:spectral )?(?:ir)?radian(?:ce|cia)|spectral power|bestrahlungsst\w+|strahldichte"
    r"|(?<![a-z])SPD(?![a-z])|W ?[/·*] ?\(?(?:sr|c?m\^?[2²]|nm)|W c?m-2|cd/m"
    r"|emissi(?:ve|on) (?:mode|spectr\w+|measurement)|辐照度|辐亮度|放射照度|放射輝度",
    "counts": r"(?<![a-z])(?:counts|ADC|ADU|raw (?:\w+ )?signal|digital numbers?)(?![a-z])",
    "spread": r"(?<![a-z])(?:st(?:an)?d(?:ard)?\.?[ _]?dev\w*|uncertainty)",
    "percent": r"% ?R(?:efl\w*\.?)?(?![a-z])|(?<![a-z])(?:R|refl\w*\.?|réfl\w+|remission\w*|反射率|반사율)"
    r"[ _,/]*(?:factor |values? |data )?(?:in |en )?[(\[（]? ?(?:[%％]|percent|pct|0 ?- ?100)[)\]）]?"
    r"|percent reflect\w+",
    "reflectance": r"(?<![a-z])r[eé]fle(?:ct|kt|xion)\w*|remission\w*|反射率|반사율",
}
SAID = {
    "absorbance": "log(1/R)",
    "ks": "K/S",
    "transmittance": "transmittance",
    "unknown absorbance": "absorbance",
    "light": "irradiance",
    "counts": "counts",
    "spread": "uncertainty",
    "percent": "%R",
    "reflectance": "reflectance",
}
"""A cell that states each quantity."""
# These count only where they are all that a cell says: "Lamp black" and "Signal red" are colours.
_LONE_WORDS = {
    "ks": Terms("ks km"),
    "transmittance": Terms("transmission transmissive trans transmision trasmissione ttran rtran"),
    "unknown absorbance": Terms("abs absorption od density"),
    "light": Terms("emission emissive emitted ambient lamp display monitor power energy flux luminance lux"),
    "counts": Terms("count raw intensity signal intensitat"),
}
_FILLING = Terms("""
    mode type measurement measurements measured spectrum spectra spectral data value values total regular relative
    rel normalized normalised a u au arb units unit of the in readings y axis ordinate quantity are as is all
    scale photometric function format absorbance apparent print prints dark corrected detector
""")
_KINDS = {
    "SCI": r"SCI|SPIN|RSIN|SPI|di ?: ?8°?|"
    r"包含镜面\w*|(?<!不)含光|正反射光?込み|spec(?:ular|\.)? ?(?:component )?inc\w*\.?",
    "SCE": r"SCE|SPEX|RSEX|SPE|de ?: ?8°?|"
    r"排除镜面\w*|不含光|正反射光?除去|spec(?:ular|\.)? ?(?:component )?exc\w*\.?",
    **{kind: kind for kind in ("M0", "M1", "M2", "M3")},
}
# One of these is in each of them, which spares most files the patterns.
_SIGNS_OF_KINDS = ("sc", "sp", "si", "m0", "m1", "m2", "m3", "rse", ":8", ": 8", "镜面", "含光", "正反射")


class Quantity(NamedTuple):
    kind: str  # a key of _QUANTITIES, or ""; "percent" is reflectance
    rest: str  # of the text, such as a sample's name


def quantity_in(text: str) -> Quantity:
    """What a heading says its spectrum is of.

    >>> quantity_in("Dense black %R"), quantity_in("Abs"), quantity_in("Lamp black").kind
    (Quantity(kind='percent', rest='Dense black'), Quantity(kind='unknown absorbance', rest=''), '')
    """
    text = text[:500].replace("（1/R）", "(1/R)")
    for kind, pattern in _QUANTITIES.items():
        if re.search(pattern, text, re.IGNORECASE):
            rest = re.sub(r"[(\[（]\s*[)\]）]", "", re.sub(pattern, "", text, flags=re.IGNORECASE))
            rest = rest.strip(" _-:,/")
            return Quantity(kind, "" if _FILLING.make_up(rest) or not re.search(r"\w", rest) else rest)
    if kind := _lone_quantity(text):
        return Quantity(kind, "")
    if (last := re.fullmatch(r"(.+?) ?[(\[](.+)[)\]]", text)) and (kind := _lone_quantity(last[2])):
        return Quantity(kind, last[1])
    return Quantity("", text)


def _lone_quantity(text: str) -> str:
    said = " ".join(word for word in re.findall(r"\w+", text.casefold()) if word not in _FILLING)
    return next((kind for kind, terms in _LONE_WORDS.items() if terms.spell(said)), "")


def quantity_in_title(text: str) -> str:
    """What a line above or below a table says its spectra are of."""
    key, _, value = text[:500].partition(":")
    if re.fullmatch(r"(?i)\W*(no|off|false|none|\d[\W\d]*)\W*", value):
        return ""  # a setting that is off, or a figure about the sample
    if value and re.search(r"(?i)name|illum|source", key):
        return ""
    kind, rest = quantity_in(text)
    if (
        kind in ("absorbance", "ks")
        and rest
        and not (value and _FILLING.make_up(key) and not quantity_in(value).rest)
    ):
        kind = f"unknown {kind}"  # a mere mention is not enough to convert by
    if not kind and value and (_FILLING.make_up(key) or re.search("(?i)mode|class|type", key)):
        kind = _lone_quantity(value)
    lamp = r"(?i)\b(lamp|display|monitor|emission|LED)( spectrum| spectra| readings| measurements?)|\blamp$"
    lamp += r"|\blamp output|\b(display|monitor) (primaries|calibration)"
    lamp += r"|\b(illuminant|light source|booth)( \w{1,4})? spectrum"
    if not kind and not value and re.search(lamp, key.strip()):
        return "light"
    if not kind and re.search(r"(?i)\btransmission (spectr|mode|data|\(?%)", text):
        return "transmittance"
    mentions_reflectance = "absorbance" not in kind and re.search(
        _QUANTITIES["reflectance"], text, re.IGNORECASE
    )
    return (
        "" if kind == "spread" or (mentions_reflectance and kind not in ("percent", "reflectance")) else kind
    )


def kinds_in(text: str) -> list[str]:
    """The measurement conditions and specular modes that the text names.

    >>> kinds_in("M1 (D50), SPEX"), kinds_in("PM10")
    (['SCE', 'M1'], [])
    """
    folded = text[:200].casefold()
    if not any(sign in folded for sign in _SIGNS_OF_KINDS):
        return []
    return [
        kind
        for kind, pattern in _KINDS.items()
        if re.search(rf"(?<![A-Za-z\d])(?:{pattern})(?![A-Za-z\d])", text[:200], re.IGNORECASE)
    ]


def without_kinds(text: str) -> str:
    pattern = "|".join(_KINDS.values())
    return re.sub(
        rf"(?i)[ _(\[/-]{{0,3}}(?<![A-Za-z\d])(?:{pattern})(?![A-Za-z\d])[)\]]?", "", text[:500]
    ).strip(" _-")


def colour_scale_in(text: str) -> str:
    """Of L, a and b: "hunter", "cielab" or "other". It is "maker" for HunterLab, whose instruments give either."""
    if re.search(r"(?i)(space|scale|model|system)\W+(ok ?l|din ?99|cam\d|jzazbz)", text):
        return "other"
    if re.search(r"(?i)CIE ?L\*?,? ?a\*?,? ?b|L\* ?,? ?a\*", text):
        return "cielab"
    if not re.search("(?i)hunter|亨特|ハンター", text):
        return ""
    if re.search("(?i)instrument|device|model|software|ultrascan|colorflex|miniscan|labscan|easymatch", text):
        return "maker"
    lone_maker = re.search("(?i)hunterlab", text) and not re.search("(?i)scale|space|system", text)
    return (
        "maker"
        if lone_maker
        else "hunter"
        if re.search(r"(?i)hunter\W*(l|$)|scale|space|亨特|ハンター", text)
        else ""
    )
