"""What a closed job teaches: the shared fit, each ink's strength, and its press and paper."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from edge.fitting.shop.records import PrintRecord
from edge.samples import Sample
from edge.station.ink_sets.as_printed import opened_shop
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.sets import InkSets, Progress, no_progress
from edge.station.shop.drift import strengths_of_job
from edge.station.shop.evidence import correct_setups, forget_old_jobs, on_own_setup, track_drift
from edge.station.shop.setups import print_record

_MOST_TRIALS = 30  # our choice: of one job, the last so many teach


class ShopTrial(NamedTuple):
    sample: Sample  # the reading as measured, with the bucket's percents
    strengths: Mapping[str, float]  # as told when it was weighed
    thickness: float = 1.0  # of the film, as it was meant
    paper: Sample | None = None
    press: str | None = None


def learn_job(
    sets: InkSets, name: str, job: int, trials: Sequence[ShopTrial], progress: Progress = no_progress
) -> None:
    """These trials replace whatever the job taught before."""
    usable = [one for one in trials if one.sample.reflectance is not None and any(one.sample.inks.values())]
    changed: list[str] = []

    def before(ink_set: InkSet) -> dict[int, list[tuple[Sample, dict[str, float]]]]:
        shop = opened_shop(ink_set.stored)
        old = [trial for one in shop.get("jobs", []) if one["job"] == job for trial in one["trials"]]
        new = [
            print_record(ink_set, shop, one.sample, one.strengths, one.thickness, one.paper, one.press)
            for one in usable[-_MOST_TRIALS:]
        ]
        changed[:] = dict.fromkeys(key for trial in (*new, *old) for key in trial["setups"])
        others = [one for one in shop.get("jobs", []) if one["job"] != job]
        shop["jobs"] = sorted(
            [*others, {"job": job, "trials": new}] if new else others, key=lambda one: one["job"]
        )
        shop.get("past_drift", {}).pop(str(job), None)
        earlier = dict(shop.get("past_drift", {}))
        track_drift(ink_set, shop)
        later = shop.get("past_drift", {})
        restated = {
            one["job"]: _for_the_fit(ink_set, one["job"], one["trials"])
            for one in others
            if earlier.get(str(one["job"])) != later.get(str(one["job"]))
        }
        forget_old_jobs(shop)
        return restated | {job: _for_the_fit(ink_set, job, new)}

    def after(ink_set: InkSet) -> None:
        correct_setups(ink_set, opened_shop(ink_set.stored), changed)

    sets.teach(name, before, after, progress)


def withdraw_job(
    sets: InkSets, name: str, job: int, progress: Progress = no_progress, *, earlier: Sequence[Sample] = ()
) -> None:
    """`earlier` are the job's trials, for one that taught the set before samples carried their job's number."""
    if earlier:
        sets.withdraw(name, job, earlier, progress)
    learn_job(sets, name, job, (), progress)


def _for_the_fit(
    ink_set: InkSet, job: int, trials: list[PrintRecord]
) -> list[tuple[Sample, dict[str, float]]]:
    return [
        (Sample.from_record(trial["sample"]), strengths_of_job(ink_set, job, trial["strengths"]))
        for trial in trials
        if on_own_setup(trial)
    ]
