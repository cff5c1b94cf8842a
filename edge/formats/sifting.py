"""Keeps those of a file's readings that are colours of a print, and of the kind that is wanted."""

from dataclasses import replace

import numpy as np

from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.formats.mapping import FROM_SCREEN, Account, Hints
from edge.formats.tables.entries import Entry
from edge.formats.words.measures import kinds_in, without_kinds
from edge.wording import files as wording

_OVERRIDE = " If that is mistaken, use --values reflectance."
_REFUSALS = {
    "transmittance": "it holds transmittance (%T), not the reflectance of a print. Measure reflectance."
    + _OVERRIDE,
    "light": "it holds the spectrum of a light (irradiance or emission, as of a lamp), not of a print. "
    "Measure reflectance." + _OVERRIDE,
    "display": "it holds the light of a display, not the colour of a print. Measure a print.",
    "counts": "it holds raw counts or intensity, not reflectance. Export reflectance." + _OVERRIDE,
    "spread": "it holds uncertainties, not reflectance. Export reflectance.",
    "unknown absorbance": "it holds absorbance or density, which may be of light that went through a sample. "
    "If it is log(1/R) of a print, use --values absorbance.",
    "unknown ks": "it mentions K/S, so its spectra may not be reflectance. "
    "Say which they are with --values ks or --values reflectance.",
}
_OF_ANY_COLOUR = ("transmittance", "light", "display")  # the others say nothing against a Lab value
_RANGES = {
    "absorbance": (-0.3, 6.0),
    "ks": (0.0, 1e5),
}  # our choice: from R = 2 down to what no instrument reads
_MOST_PERCENT = 400  # of a fluorescent ink; beside a stated reflectance, a column with more is counts


def of_prints(entries: list[Entry], hints: Hints, account: Account) -> list[Entry]:
    """Converts what can be converted with certainty, and leaves out or refuses the rest."""
    stated = any(entry.quantity in ("percent", "reflectance") for entry in entries)
    for entry in entries:
        if hints.values in ("absorbance", "ks") or (
            hints.values == "reflectance" and entry.quantity != "percent"
        ):
            entry.quantity = hints.values
        elif hints.values in ("cielab", "hunter") and entry.space != "lch":
            entry.space = hints.values
        if entry.space == "other" and not entry.values:
            raise InkmatchError(
                "its L, a and b are of another colour space. If they are CIELAB, use --values cielab."
            )
        if not entry.values and entry.quantity not in _OF_ANY_COLOUR:
            entry.quantity = ""
        if stated and not entry.quantity and entry.values and max(entry.values) > _MOST_PERCENT:
            entry.quantity = "counts"
    if [entry.name for entry in entries] == ["A"] and entries[0].values and not entries[0].quantity:
        account.warn(wording.perhaps_absorbance())
    direct = {entry.name for entry in entries if entry.quantity not in (*_REFUSALS, *_RANGES)}
    kept: list[Entry] = []
    others: list[Entry] = []
    for entry in entries:
        derived = entry.quantity in _RANGES and entry.name in direct
        (others if derived or entry.quantity in _REFUSALS else kept).append(entry)
    if others and not kept:
        raise InkmatchError(_REFUSALS[others[0].quantity])
    if others:
        account.warn(wording.other_quantities([entry.name for entry in others]))
    for entry in kept:
        if entry.quantity in _RANGES and entry.values:
            account.warn(wording.converted(entry.quantity))
            _convert(entry)
        elif entry.lab and not entry.values and entry.space in ("hunter", "maker"):
            account.warn(wording.converted("hunter") if entry.space == "hunter" else wording.perhaps_hunter())
    return kept


def _convert(entry: Entry) -> None:
    values, (least, most) = np.array(entry.values), _RANGES[entry.quantity]
    if values.min() < least or values.max() > most:
        raise InkmatchError(
            f"{entry.where}: {values.min():g} to {values.max():g} is no possible "
            f"{'K/S' if entry.quantity == 'ks' else 'absorbance'}. Correct it, or check --values."
        )
    # The second is 1 + K/S - sqrt((K/S)^2 + 2 K/S), in the form that keeps its precision.
    factors = (
        10**-values if entry.quantity == "absorbance" else 1 / (1 + values + np.sqrt(values**2 + 2 * values))
    )
    entry.values, entry.quantity = np.round(factors, 7).tolist(), "converted"


def of_one_kind(entries: list[Entry], prefer: str | None, account: Account, *, always: bool) -> list[Entry]:
    """Those of the preferred kind, and each with its kind in its origin. `always` takes the first kind otherwise."""
    _kinds_from_names(entries)
    for entry in entries:
        if entry.conditions.origin.condition.startswith("S"):
            entry.specular = entry.specular or entry.conditions.origin.condition
    mixes_speculars = len({entry.specular for entry in entries} - {""}) > 1
    for family in ("M", "S"):
        kinds = [_kind(entry, family) for entry in entries]
        found = list(dict.fromkeys(filter(None, kinds)))
        chosen = prefer if prefer in found else found[0] if always and found else ""
        if prefer and prefer.startswith(family) and found and prefer not in found:
            account.warn(wording.kind_not_in_file(prefer, found))
        account.kinds += found * (len(found) > 1)
        if len(found) > 1 and chosen:
            kept = [entry for entry, kind in zip(entries, kinds, strict=True) if kind in (chosen, "")]
            names = {without_kinds(entry.name) for entry in kept}
            if chosen != prefer:
                account.warn(wording.one_kind_taken(chosen, [kind for kind in found if kind != chosen]))
            if lost := [entry.name for entry in entries if without_kinds(entry.name) not in names]:
                account.warn(wording.kind_missing(chosen, list(dict.fromkeys(lost))))
            entries = kept
    stated = any(entry.specular or entry.conditions.origin.condition for entry in entries)
    if prefer and account.tables and not stated and len({entry.name for entry in entries}) < len(entries):
        account.warn(wording.kinds_not_stated(prefer))
    for entry in entries:
        if entry.specular and (mixes_speculars or not entry.conditions.origin.condition):
            _set_condition(entry, entry.specular)
    return entries


def _kind(entry: Entry, family: str) -> str:
    kind = entry.specular if family == "S" else entry.conditions.origin.condition
    return kind if kind.startswith(family) else ""


def _set_condition(entry: Entry, kind: str) -> None:
    entry.conditions = entry.conditions._replace(origin=replace(entry.conditions.origin, condition=kind))


def _kinds_from_names(entries: list[Entry]) -> None:
    """As in "Marmalade (SCI)" and "Marmalade (SCE)". A lone "Mix M1" is just a name."""
    if len(entries) < 2 or not all(len(kinds_in(entry.name)) == 1 for entry in entries):
        return
    bare = {without_kinds(entry.name) for entry in entries}
    kinds = [kinds_in(entry.name)[0] for entry in entries]
    if (
        "" in bare
        or len(bare) == len(entries)
        or (kinds[0][0] == "M" and len(bare) == 1 and "M0" not in kinds)
    ):
        return
    for entry, kind in zip(entries, kinds, strict=True):
        if kind.startswith("S"):
            entry.specular = kind
        else:
            _set_condition(entry, kind)


def measured(entries: list[Entry], hints: Hints, account: Account) -> list[Entry]:
    """Without a swatch book's RGB and CMYK entries, unless the RGB ones are asked for."""
    if hints.rgb and (on_screen := [entry for entry in entries if entry.rgb]):
        labs = _lab_from_srgb(np.array([entry.rgb for entry in on_screen]))
        for entry, lab in zip(on_screen, labs, strict=True):
            entry.lab, entry.unmeasured = lab, ""
            entry.conditions = entry.conditions._replace(
                origin=replace(entry.conditions.origin, instrument=FROM_SCREEN)
            )
        account.warn(wording.taken_as_srgb([entry.name for entry in on_screen]))
    models = dict.fromkeys(entry.unmeasured for entry in entries if entry.unmeasured)
    said = [
        wording.not_measured(model, [one.name for one in entries if one.unmeasured == model])
        for model in models
    ]
    kept = [entry for entry in entries if not entry.unmeasured]
    if said and not kept:
        raise InkmatchError(f"it has no Lab entries. {' '.join(said)}")
    for message in said:
        account.warn(message)
    return kept


def _lab_from_srgb(rgb: np.ndarray) -> list[list[float]]:
    from edge.core.colour.srgb import xyz_from_srgb

    viewing = Viewing()
    return [
        [round(value, 4) for value in row] for row in viewing.xyz_to_lab(xyz_from_srgb(rgb, viewing)).tolist()
    ]
