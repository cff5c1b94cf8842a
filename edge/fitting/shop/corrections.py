"""The corrections for presses and papers, and how much error each still leaves."""

from collections.abc import Mapping, Sequence

import numpy as np

from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.core.mixing.models import Model
from edge.core.mixing.palette import Uncertainty
from edge.core.mixing.press import on_press
from edge.fitting.shop.jumps import Floats
from edge.fitting.shop.posterior import Posterior, Print
from edge.fitting.shop.printing import printing_of
from edge.fitting.shop.records import JOBS_KEY, OWN_PRESS, CorrectionRecord, is_press
from edge.fitting.shop.terms import OWN, PAPER, PRESS, TONES, Terms, loading_of

_DRAWS = 16  # from the posterior, to see how far predictions could still be off
_RESPONSE_RANGE = (0.2, 1.5)  # our choice: more film always gives more colour
_DECIMALS = 5


def terms_for(prints: Sequence[Print], loading: Floats) -> dict[str, Terms]:
    keys = dict.fromkeys(key for one in prints for key in one.setups)
    return {
        key: Terms(loading, OWN if key == OWN_PRESS else PRESS if is_press(key) else PAPER) for key in keys
    }


def fit_corrections(
    model: Model, uncertainty: Uncertainty, inks: list[str], prints: Sequence[Print]
) -> dict[str, CorrectionRecord]:
    """One for each setup of the prints, and under JOBS_KEY what the jobs among them say of how inks mix."""
    loading = loading_of(model, uncertainty.spans[1])
    setups = terms_for(prints, loading)
    posterior = Posterior(model, uncertainty, prints, setups)
    posterior.solve()
    found = {JOBS_KEY: _correction(Terms(loading, OWN), None, inks)}
    for key, terms in setups.items():
        mean, covariance = posterior.terms(key)
        found[key] = _correction(terms, mean, inks)
        response = terms.places["response"][0]
        found[key]["response_spread"] = round(float(np.sqrt(max(covariance[response, response], 0))), 3)
        found[key]["film_noise"] = round(posterior.film_noise(key), 4)
        if key != OWN_PRESS:
            paper = next(one.paper for one in reversed(prints) if key in one.setups)
            on_paper = model.on_paper(np.array(paper)) if paper else model
            errors = _errors(on_paper, uncertainty.spans[1], inks, terms, mean, covariance)
            found[key]["errors"] = dict(zip(inks, errors.round(3).tolist(), strict=True))
    for key, correction in found.items():
        rows = zip(inks, posterior.influence(key), strict=True)
        correction["influence"] = {giver: takers for giver, row in rows if (takers := _named(inks, row, 3))}
    return found


def _correction(terms: Terms, unknowns: Floats | None, inks: list[str]) -> CorrectionRecord:
    values = np.zeros(terms.count) if unknowns is None else unknowns.round(_DECIMALS)
    part: Mapping[str, Floats] = {kind: values[places] for kind, places in terms.places.items()}
    transfer, tack = terms.by_ink(values[None])
    tone = np.tensordot(np.concatenate([part["tone"], part["tint"]]), TONES, 1)
    return {
        "film": float(part["film"][0]),
        "rich_film": float(part["rich_film"][0]),
        "response": float(np.clip(1 + part["response"][0], *_RESPONSE_RANGE)) - 1,
        "transfer": _named(inks, transfer[0]),
        "tack": _named(inks, tack[0]),
        "strengths": _named(inks, part["strengths"]),
        "tone": tone.round(_DECIMALS).tolist() if tone.any() else [],
        "veil": float(part["veil"][0]),
        "rich_veil": float(part["veil"][1]),
        "influence": {},
        "errors": {},
        "response_spread": 0.0,
        "film_noise": 0.0,
    }


def _named(inks: list[str], values: Floats, decimals: int = _DECIMALS) -> dict[str, float]:
    return {ink: value for ink, value in zip(inks, values.round(decimals).tolist(), strict=True) if value}


def _errors(
    model: Model, strongest: Floats, inks: list[str], terms: Terms, mean: Floats, covariance: Floats
) -> Floats:
    """For each ink, the mean ΔE00 among corrections that the prints allow, on its tints and on mixtures of it."""
    alone = np.diag(strongest)
    mixed = [0.7 * alone + 0.3 * np.roll(alone, shift, axis=0) for shift in (1, len(inks) // 2)]
    probes = np.concatenate([share * recipes for share in (0.06, 0.25, 0.8) for recipes in (alone, *mixed)])
    sizes, directions = np.linalg.eigh(covariance)
    root = directions * np.sqrt(np.maximum(sizes, 0)) @ directions.T
    viewing = Viewing()

    def labs(unknowns: Floats) -> Floats:
        correction = _correction(terms, unknowns, inks)
        printing = printing_of([correction], dict.fromkeys(inks, 1.0), model.substrate.tolist())
        return np.asarray(viewing.lab(on_press(model, printing).reflectance(probes)))

    drawn = [labs(mean + root @ draw) for draw in np.random.default_rng(0).normal(size=(_DRAWS, len(mean)))]
    apart = ciede2000(np.tile(labs(mean), (_DRAWS, 1)), np.concatenate(drawn))
    return np.asarray(apart.reshape(-1, len(inks)).mean(axis=0))
