"""From the prints that a set keeps of its shop to its drift and its corrections.

Both are worked out afresh from the prints each time, so withdrawing a job leaves what a replay would.
"""

import bisect
import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from edge.core.mixing.models import load_model
from edge.core.mixing.palette import load_uncertainty
from edge.fitting.shop.corrections import fit_corrections
from edge.fitting.shop.drift import Batch, Told, fit_drift
from edge.fitting.shop.posterior import Print
from edge.fitting.shop.records import (
    JOBS_KEY,
    OWN_PRESS,
    PrintRecord,
    ReferenceRecord,
    ShopRecord,
    TaughtRecord,
)
from edge.station.checks import spectrum_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.shop.drift import strengths_of_job

# Our choices. These bound the time and the memory, however long a set is used.
_RECENT_JOBS = 60
_JOBS_OF_INK, _JOBS_OF_SETUP = 2, 10  # kept even if they are not recent
_SETUPS_AT_ONCE = 5
_TRIALS_OF_JOB = 3
_PRINTS_BESIDE_JOBS = 12  # of a setup's own, in the search for drift
_REMEMBERED_JOBS = 1000
_FEW_SAMPLES = 0.1  # of a set's: so few more or less do not replace the fit that drift is measured against
# The ladders are taken to be this many jobs older than the first job, and their inks to be known this well.
_FIRST_DELIVERY = Told(0, 1.0, 0.01, -5)
_WORTH_TELLING = 0.04  # of a strength; and it must be
_SURE = 2.5  # times its standard deviation


def on_own_setup(trial: PrintRecord) -> bool:
    """It was printed as the set's own samples were, so the shared fit can learn from it."""
    return trial["setups"] == [OWN_PRESS] and trial["thickness"] == 1


def forget_old_jobs(shop: ShopRecord) -> None:
    seen: dict[tuple[bool, str], int] = {}
    kept = []
    for age, taught in enumerate(reversed(shop["jobs"])):
        topics = {(True, ink) for trial in taught["trials"] for ink in trial["sample"]["inks"]}
        topics |= {(False, key) for trial in taught["trials"] for key in trial["setups"]}
        for topic in topics:
            seen[topic] = seen.get(topic, 0) + 1
        if age < _RECENT_JOBS or any(
            seen[one] <= (_JOBS_OF_INK if one[0] else _JOBS_OF_SETUP) for one in topics
        ):
            kept.append(taught)
    shop["jobs"] = kept[::-1]


def track_drift(ink_set: InkSet, shop: ShopRecord) -> None:
    """Sets `drift` and `past_drift`. The set's fit must not yet hold the newest job."""
    jobs, inks = _jobs_in_view(ink_set, shop), ink_set.inks
    shop["drift"] = {}
    if not jobs:
        shop.pop("references", None)
        return
    numbers = [taught["job"] for taught in jobs]

    def batch(ink: str, told: float, job: int) -> Batch:
        return Batch(_delivery(shop, ink, told, job, numbers), bisect.bisect_left(numbers, job) + 1)

    prints = []
    for taught in jobs:
        for trial in taught["trials"]:
            told = trial["strengths"]
            batches = {ink: batch(ink, told.get(ink, 1.0), taught["job"]) for ink in trial["sample"]["inks"]}
            prints.append(_print(inks, trial, told, batches, taught["job"]))
    prints += _own_prints(inks, shop, _keys(prints), _PRINTS_BESIDE_JOBS)
    told_after = (one["after"] for told in shop.get("deliveries", {}).values() for one in told)
    coming = max([numbers[-1], *told_after]) + 1
    today = {number: batch(ink, ink_set.details(ink).strength, coming) for number, ink in enumerate(inks)}
    reference = _reference(ink_set, shop)
    model = load_model(reference["model"], reference["substrate"], reference["constants"])
    uncertainty = load_uncertainty(ink_set.stored["fit"], ink_set.best_model)
    found = fit_drift(model, uncertainty.changed(pairs=np.array(reference["pairs"])), prints, today)
    _note_drift(shop, inks, numbers, found, today)


def _note_drift(
    shop: ShopRecord,
    inks: list[str],
    numbers: list[int],
    found: Mapping[tuple[int, Batch], tuple[float, float]],
    today: Mapping[int, Batch],
) -> None:
    past: dict[str, dict[str, float]] = shop.get("past_drift", {}) | {str(number): {} for number in numbers}
    seen = {}
    for (ink, use), (factor, spread) in sorted(found.items(), key=lambda item: item[0][1].time):
        if use != today[ink]:
            if round(factor, 2) != 1:
                past[str(numbers[use.time - 1])][inks[ink]] = round(factor, 2)
            if use.delivery == today[ink].delivery:
                seen[ink] = factor if abs(math.log(factor)) >= max(_WORTH_TELLING, _SURE * spread) else 1.0
    shop["past_drift"] = {job: past[job] for job in sorted(past, key=int)[-_REMEMBERED_JOBS:] if past[job]}
    for ink, use in today.items():
        factor, spread = found[ink, use]
        shop["drift"][inks[ink]] = {
            "factor": round(factor, 4),
            "spread": round(spread, 4),
            "seen": round(seen.get(ink, 1.0), 2),
        }


def correct_setups(ink_set: InkSet, shop: ShopRecord, changed: Iterable[str] = ()) -> None:
    """Fits the corrections of the setups in recent use, and of the `changed`, to the set's fit as it is now."""
    prints = [
        _print(
            ink_set.inks,
            trial,
            strengths_of_job(ink_set, taught["job"], trial["strengths"]),
            dict.fromkeys(trial["sample"]["inks"], taught["job"]),
            taught["job"],
        )
        for taught in _jobs_in_view(ink_set, shop, changed)
        for trial in taught["trials"]
        if not on_own_setup(trial)
    ]
    keys = list(dict.fromkeys([*_keys(prints), *changed]))
    prints += _own_prints(ink_set.inks, shop, keys)
    uncertainty = load_uncertainty(ink_set.stored["fit"], ink_set.best_model)
    found = fit_corrections(ink_set.model(), uncertainty, ink_set.inks, prints) if prints else {}
    corrections = shop.setdefault("corrections", {})
    for key in (*keys, JOBS_KEY):
        corrections.pop(key, None)
        if key in found and (key != JOBS_KEY or found[key]["influence"]):
            corrections[key] = found[key]


def spread_evenly(prints: list[PrintRecord], count: int) -> list[PrintRecord]:
    places = np.linspace(0, len(prints) - 1, min(count, len(prints)))
    return [prints[round(place)] for place in places.tolist()]


def _jobs_in_view(ink_set: InkSet, shop: ShopRecord, wanted: Iterable[str] = ()) -> list[TaughtRecord]:
    """The telling trials of each job, but for those that the user excluded and those on long unused setups."""
    excluded = {
        tuple(one["sample"]["reflectance"]) for one in ink_set.record["samples"] if one.get("excluded")
    }
    jobs = shop.get("jobs", [])
    used = [key for taught in reversed(jobs) for trial in taught["trials"] for key in trial["setups"]]
    keys = set(list(dict.fromkeys([OWN_PRESS, *wanted, *used]))[: 1 + _SETUPS_AT_ONCE])
    viewed: list[TaughtRecord] = []
    for taught in jobs:
        trials = [
            trial
            for trial in taught["trials"]
            if keys.issuperset(trial["setups"]) and tuple(trial["sample"]["reflectance"]) not in excluded
        ]
        if trials:
            viewed.append({"job": taught["job"], "trials": trials[:1] + trials[1:][1 - _TRIALS_OF_JOB :]})
    return viewed


def _keys(prints: Sequence[Print]) -> list[str]:
    return list(dict.fromkeys(key for one in prints for key in one.setups))


def _own_prints(inks: list[str], shop: ShopRecord, keys: list[str], most: int | None = None) -> list[Print]:
    """Those that were made to learn these setups."""
    made = [shop["setups"][key]["prints"] for key in keys if key in shop.get("setups", {})]
    chosen = [one for prints in made for one in spread_evenly(prints, most or len(prints))]
    return [
        _print(inks, one, one["strengths"], dict.fromkeys(one["sample"]["inks"], ("print", number)), None)
        for number, one in enumerate(chosen)
    ]


def _print(
    inks: list[str],
    record: PrintRecord,
    strengths: Mapping[str, float],
    batches: Mapping[str, object],
    job: int | None,
) -> Print:
    percents = record["sample"]["inks"]
    return Print(
        np.array([percents.get(ink, 0.0) / 100 for ink in inks]),
        np.array([strengths.get(ink, 1.0) for ink in inks]),
        np.array(record["sample"]["reflectance"]),
        record["thickness"],
        tuple(record["paper"]) if record["paper"] else None,
        record["setups"],
        {inks.index(ink): batch for ink, batch in batches.items()},
        job,
    )


def _delivery(shop: ShopRecord, ink: str, told: float, job: int, numbers: list[int]) -> Told:
    """The delivery that a job's ink came from. Its told strength tells a job that closed late from a new one."""
    found = _FIRST_DELIVERY._replace(strength=round(told, 4))
    for number, one in enumerate(shop.get("deliveries", {}).get(ink, []), 1):
        if math.isclose(one["strength"], told, rel_tol=1e-4) and (
            one["after"] < job or (told != 1 and not found.number)
        ):
            found = Told(number, one["strength"], one["spread"], bisect.bisect_right(numbers, one["after"]))
    return found


def _reference(ink_set: InkSet, shop: ShopRecord) -> ReferenceRecord:
    """A fit from before the recent jobs. A new ink, or many samples that are not from jobs, start it afresh."""
    others = sum(not (one.get("from_job") or one.get("excluded")) for one in ink_set.record["samples"])
    references = [
        one
        for one in shop.get("references", [])
        if len(one["pairs"]) == len(ink_set.inks) and abs(others - one["samples"]) <= _FEW_SAMPLES * others
    ]
    numbers = [taught["job"] for taught in shop["jobs"]]
    if not references or sum(number > references[-1]["after"] for number in numbers) >= _RECENT_JOBS:
        fit, best = ink_set.stored["fit"], ink_set.best_model
        references.append(
            {
                "samples": others,
                "after": numbers[-1],
                "model": best,
                "substrate": list(spectrum_of(ink_set.substrate)),
                "constants": fit["models"][best]["constants"],
                "pairs": load_uncertainty(fit, best).pairs.tolist(),
            }
        )
    shop["references"] = references[-2:]
    return shop["references"][0]
