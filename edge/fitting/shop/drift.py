"""How far each ink was off its told strength in each recent job, and how far it is today."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from edge.core.mixing.models import Model
from edge.core.mixing.palette import Uncertainty
from edge.fitting.shop.corrections import terms_for
from edge.fitting.shop.jumps import Chain, Levels
from edge.fitting.shop.posterior import Posterior, Print
from edge.fitting.shop.terms import loading_of


class Told(NamedTuple):
    """One told delivery of an ink, and what is known of its strength at its start."""

    number: int  # among the ink's
    strength: float
    spread: float
    since: int  # the time of the last job before it


class Batch(NamedTuple):
    """An ink's part in one job. These are the values in `Print.batches` of a job's trials."""

    delivery: Told
    time: int  # counted in jobs


def fit_drift(
    model: Model, uncertainty: Uncertainty, prints: Sequence[Print], today: Mapping[int, Batch]
) -> dict[tuple[int, Batch], tuple[float, float]]:
    """The factor on the told strength, and its spread, for each ink in each batch, and in those of `today`."""
    posterior = Posterior(
        model, uncertainty, prints, terms_for(prints, loading_of(model, uncertainty.spans[1]))
    )
    uses = [(ink, batch) for ink, batch in (*posterior.uses, *today.items()) if isinstance(batch, Batch)]
    times: dict[tuple[int, Told], list[int]] = {}
    for ink, batch in sorted(uses):
        times.setdefault((ink, batch.delivery), []).append(batch.time)
    levels = Levels(
        [Chain(told.spread, [min(told.since, used[0]), *used]) for (_, told), used in times.items()]
    )
    places: dict[tuple[int, object], int] = {
        (ink, Batch(told, time)): place
        for ((ink, told), used), first in zip(times.items(), levels.firsts.tolist(), strict=True)
        for place, time in enumerate(used, first + 1)
    }
    posterior.solve(levels, places)
    means, spreads = posterior.levels()
    return {use: (float(np.exp(means[places[use]])), float(spreads[places[use]])) for use in uses}
