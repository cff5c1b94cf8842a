"""What the headings of a table mean."""

import re
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from edge.errors import InkmatchError
from edge.formats.tables import stated as conditions
from edge.formats.tables.stated import key_of
from edge.formats.words.measures import quantity_in

ID_KEYS = (
    "sampleid",
    "patchid",
    "id",
    "sampleloc",
    "sampleno",
    "index",
    "no",
    "nr",
    "number",
    "step",
    "编号",
    "序号",
)
# In falling order of trust. Where a row leaves one blank, the next names it.
_NAME_KEYS = (
    *("samplename", "usercolorname", "name", "colorname", "colourname", "originalcolorname", "patchname"),
    *("sample", "label", "dataname", "standardname", "trialname", "batchname", "targetname", "title"),
    *("名称", "样品名称", "样品", "试样名称", "样本", "bezeichnung", "probe", "farbname", "nom", "nombre"),
    *("color", "colour", "patch", "target", "trial", "swatch", "specimen", "recipe", "formula", "mix"),
    *ID_KEYS,
)
_BAND_WORDS = (
    r"spectral|spectrum|spectra|spec|reflectance|reflection|refl|ref|remission|wavelength|wave|lambda|band|wl|nm|"
    r"pct|dec|percent|factor|val|sci|sce|spin|spex|r|w|x|λ|波长|反射率|m[0-3]"
)
_WAVELENGTH = r"\d[.,]\d+e\+?0*2|\d{3,4}(?:[.,]\d+)?"
_BAND = rf"(?i)(?:{_BAND_WORDS}|[\W_])*+({_WAVELENGTH})(?:{_BAND_WORDS}|[\W_])*+"
_VIEWING_TAG = r"(?:d[5-7][05]|f\d\d?|[ac](?=2|10))?(?:2|10)?(?:deg)?(?:sci|sce|m[0-3])?"
_LAB = rf"(?:d[5-7][05](?:2|10)?)?(?:cie)?(?:lab)?([lab])(?:star|value)?{_VIEWING_TAG}"
_LCH = rf"(?:cie)?(?:lab|lch)?([lch])(?:ightness|hroma|ue(?:angle)?|ab|star|o)?(?:deg)?{_VIEWING_TAG}"
_HUNTER = rf"(?:(?:hunter(?:lab)?|h)([lab])|([lab])(?:hunter(?:lab)?|h)){_VIEWING_TAG}"
_FEWEST_LABELLED_BANDS = 12  # of the kind "A400", which could else be inks
_XYZ = rf"(?:cie)?(?:xyz)?([xyz]){_VIEWING_TAG}"
_DOT = r"(?:cmyk?|dot)?([cmyk])|(c)yan|(m)agenta|(y)ellow|blac(k)"
_SCALE_WORDS = {"percent": "%|pct|percent", "factor": "dec|factor"}
_PAIRED_VALUES = ("spectraldec", "spectralpct")


@dataclass
class Columns:
    """Positions in a row, by meaning."""

    names: list[int]
    bands: list[int]
    wavelengths: tuple[float, ...]  # empty where each row states its own, in `paired`
    paired: list[int]
    scale: str | None
    lab: list[int]
    xyz: list[int]
    dots: dict[str, int]
    conditions: list[int]
    space: str = (
        ""  # of `lab`: "cielab", "lch" or "hunter"; of `xyz`: "yxy". Empty if the headings leave it open
    )
    quantity: str = ""  # of `bands`, as in `words.measures`
    statements: list[int] = field(default_factory=list)  # whose cells say how each row was measured
    tolerances: dict[str, int] = field(default_factory=dict)  # by the name of the limit

    @property
    def measured(self) -> list[int]:
        return [*self.bands, *self.paired, *self.lab, *self.xyz, *self.dots.values()]

    @property
    def has_colour(self) -> bool:
        return bool(self.bands or self.lab or self.xyz)


def columns_of(headings: list[str]) -> Columns:
    # A leading apostrophe is how our own exports keep an ink's name from meaning anything else.
    plain = ["" if heading.startswith("'") and not heading.endswith("'") else heading for heading in headings]
    plain = [unicodedata.normalize("NFKC", heading[:80]).strip() for heading in plain]
    keys = [key_of(heading) for heading in plain]
    paired = [i for i, (a, b) in enumerate(pairwise(keys)) if a == "spectralnm" and b in _PAIRED_VALUES]
    bands = {} if paired else _bands(plain)
    lab, xyz, space = _colour_axes(plain)
    quantity = ""
    if not (bands or paired or lab or xyz):
        bands, quantity = _bands_of_another_quantity(plain)
    positions = [index + 1 for index in paired] or list(bands)
    label = plain[positions[0]].casefold() if positions else ""
    scales = {} if label.isdigit() else _SCALE_WORDS
    axes = [_axis_key(heading) for heading in plain]
    return Columns(
        names=sorted(
            (i for i, key in enumerate(keys) if key in _NAME_KEYS), key=lambda i: _NAME_KEYS.index(keys[i])
        ),
        bands=positions,
        wavelengths=_unrounded(list(bands.values())),
        paired=paired,
        scale=next((scale for scale, words in scales.items() if re.search(words, label)), None),
        lab=lab,
        xyz=xyz,
        dots=_axes(axes, _DOT, "cmyk") or _axes(axes, _DOT, "cmy"),
        conditions=[index for index, key in enumerate(keys) if key in conditions.KEYS],
        space=space,
        quantity=quantity,
    )


def _colour_axes(headings: list[str]) -> tuple[list[int], list[int], str]:
    """The columns of Lab or its like, those of XYZ or its like, and which they are."""
    keys = [_axis_key(heading) for heading in headings]
    if sum(len(key) < 24 and not key.isdigit() for key in keys) < 3:
        return [], [], ""
    xyz = list(_axes(keys, _XYZ, "xyz").values())
    by_hunter = ["hunter" in heading.casefold() for heading in headings]
    cie = [key * (not hunter) for key, hunter in zip(keys, by_hunter, strict=True)]
    starred = [
        key * bool(re.search(r"(?i)\*|cie|star|lab", text)) for key, text in zip(cie, headings, strict=True)
    ]
    hunter = [f"h{key}" if any(by_hunter) and len(key) == 1 else key for key in keys]
    for candidates, pattern, axes, space in (
        (starred, _LAB, "lab", "cielab"),
        (cie, _LAB, "lab", ""),
        ([] if xyz or re.search(r"\((uv|rad)", " ".join(headings)) else cie, _LCH, "lch", "lch"),
        ([] if xyz else hunter, _HUNTER, "lab", "hunter"),
    ):
        if found := _axes(candidates, pattern, axes):
            return list(found.values()), xyz, space
    if not xyz and all(headings.count(axis) == 1 for axis in "Yxy"):
        return [], [headings.index(axis) for axis in "Yxy"], "yxy"
    return [], xyz, ""


def _bands_of_another_quantity(headings: list[str]) -> tuple[dict[int, float], str]:
    """From headings such as "K/S 400" or "T400"."""
    if len(headings) < _FEWEST_LABELLED_BANDS:
        return {}, ""
    parts = [re.fullmatch(rf"(\D*?)({_WAVELENGTH})(?: ?nm)?(\D*)", heading) for heading in headings]
    labels = [(found[1] + found[3]).strip(" _-@()[]") if found else "" for found in parts]
    for label, count in Counter(filter(None, labels)).most_common(1):
        letters = {"A": "unknown absorbance", "D": "unknown absorbance", "T": "transmittance"}
        quantity = letters.get(label.upper()) or quantity_in(label).kind
        if quantity and count >= _FEWEST_LABELLED_BANDS:
            bare = [
                found[2] if found and one == label else "" for found, one in zip(parts, labels, strict=True)
            ]
            return _bands(bare), quantity
    return {}, ""


def wavelength_in(cell: str) -> float | None:
    if len(cell) >= 40 or not any(map(str.isdecimal, cell)):
        return None
    if len(cell) == 3 and cell.isdecimal():
        wavelength = float(cell)
    else:
        found = re.fullmatch(_BAND, cell.strip())
        wavelength = float(found[1].replace(",", ".")) if found else 0
    return wavelength if 170 <= wavelength <= 2600 else None


def _axis_key(heading: str) -> str:
    """The heading without what it has in brackets, as in "L*(D65)" and "C [%]"."""
    return heading.casefold() if heading.isalnum() else key_of(re.sub(r"[(\[][^)\]]*[)\]]", "", heading))


def _axes(keys: list[str], pattern: str, axes: str) -> dict[str, int]:
    """The columns of one colour space. Letters recur (LCh, RGB, CMY), so a set side by side comes first."""
    if sum(not key.isdigit() for key in keys) < len(axes):
        return {}
    matches = [None if key.isdigit() else re.fullmatch(pattern, key) for key in keys]
    letters = "".join(found[found.lastindex or 0] if found else " " for found in matches)
    if (start := letters.find(axes)) >= 0:
        return {axis: start + offset for offset, axis in enumerate(axes)}
    if all(letters.count(axis) == 1 for axis in axes):
        return {axis: letters.index(axis) for axis in axes}
    return {}


def _bands(headings: list[str]) -> dict[int, float]:
    """The wavelength of each column of the largest family of headings such as "nm400" or "R400 nm"."""
    families: dict[str, list[tuple[int, float]]] = defaultdict(list)
    for index, heading in enumerate(headings):
        if (wavelength := wavelength_in(heading)) is not None:
            label = "" if heading.isdigit() else re.sub(rf"{_WAVELENGTH}|nm", "", heading.casefold())
            families[key_of(label)].append((index, wavelength))
    family = _without_inks(max(families.values(), key=len, default=[]), headings)
    return dict(family) if _is_spectrum([wavelength for _, wavelength in family]) else {}


def _is_spectrum(wavelengths: list[float]) -> bool:
    """Whether these are wavelengths, if perhaps too few, and not inks or samples named by number."""
    steps = [b - a for a, b in pairwise(wavelengths)]
    if len(steps) < 2:
        return False
    if len(set(steps)) == 1 and abs(steps[0]) in (5, 10, 20) and wavelengths[0] % 5 == 0:
        return max(wavelengths) >= 400
    if len(set(steps)) == 1 and len(steps) >= 30:
        return True
    in_order = max(sum(0 < step * sign <= 50 for step in steps) for sign in (1, -1))
    spans = min(wavelengths) <= 480 and max(wavelengths) >= 560
    return spans and (len(wavelengths) >= 16 or in_order >= max(6, 0.8 * len(steps)))


def _without_inks(family: list[tuple[int, float]], headings: list[str]) -> list[tuple[int, float]]:
    """Inks such as "485" or "300" stand before or after the wavelengths, and are out of step with them."""
    steps = [b - a for (_, a), (_, b) in pairwise(family)]
    if len(steps) < 3:
        return family
    usual = sorted(steps)[len(steps) // 2]
    if sum(step * usual > 0 for step in steps) < 0.6 * len(steps):  # in no order
        return family
    even = steps.count(usual) >= 0.6 * len(steps)

    def is_break(at: int) -> bool:
        (left, _), (right, _), ratio = family[at], family[at + 1], steps[at] / usual
        if any(headings[left + 1 : right]) and ratio != right - left:
            return ratio != 1
        onwards = 0 <= ratio <= 50 / abs(usual)
        rounded = family[at][1] % 10 == family[at + 1][1] % 10 == 0
        return not (ratio in (-1, 0, 0.5, 1, 2) or (onwards and rounded)) if even else not onwards

    def is_end(at: int, first: bool) -> bool:
        return family[at][1] <= 420 if first == (usual > 0) else family[at][1] >= 680

    breaks = [at for at in range(len(steps)) if is_break(at)]
    start = max((at + 1 for at in breaks if is_end(at + 1, first=True)), default=0)
    end = min((at + 1 for at in breaks if at >= start and is_end(at, first=False)), default=len(family))
    bands = family[start:end]
    stated = {wavelength for _, wavelength in bands}
    if start > len(family) / 2 and len(bands) < 12:
        return family
    # Only a bare number can be an ink, and one that repeats a band after the last is a slip.
    before = [band for band in family[:start] if not headings[band[0]].isdigit()]
    after = [band for band in family[end:] if not headings[band[0]].isdigit() or band[1] in stated]
    return before + bands + after


def _unrounded(wavelengths: list[float]) -> tuple[float, ...]:
    """Argyll names its 3.33 nm bands 380, 383, 387...: an even spacing, rounded."""
    if len(wavelengths) < 20 or not all(wavelength.is_integer() for wavelength in wavelengths):
        return tuple(wavelengths)
    step = (wavelengths[-1] - wavelengths[0]) / (len(wavelengths) - 1)
    even = [round(wavelengths[0] + index * step, 6) for index in range(len(wavelengths))]
    close = all(abs(a - b) <= 0.5 for a, b in zip(even, wavelengths, strict=True))
    return tuple(even if close and abs(step) > 2 else wavelengths)


def check_bands(columns: Columns, headings: list[str], where: str) -> None:
    seen = set()
    for index, wavelength in zip(columns.bands, columns.wavelengths, strict=False):
        if wavelength in seen:
            raise InkmatchError(
                f"{where}: the column {headings[index]} is there twice. Remove or rename one."
            )
        seen.add(wavelength)
