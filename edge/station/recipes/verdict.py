"""Whether a print passes."""

import math
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from edge.core.colour.ciede2000 import ciede2000
from edge.samples import Lab, Sample
from edge.station.colour.colours import lab_of
from edge.station.colour.compare import error_in_words
from edge.station.colour.tolerance import breaches
from edge.station.recipes.conditions import Conditions
from edge.wording.message import Message


class Verdict(NamedTuple):
    """The differences are plain CIELAB ones, print less target."""

    de00: float
    passed: bool
    words: str  # such as "too light, too red"
    lab: Lab
    target_lab: Lab

    @property
    def failed(self) -> tuple[Message, ...]:
        """One sentence for each limit that the print is beyond."""
        values = self.words.values if isinstance(self.words, Message) else {}
        return cast(tuple[Message, ...], values.get("breaches", ()))

    @property
    def dl(self) -> float:
        return self.lab[0] - self.target_lab[0]

    @property
    def da(self) -> float:
        return self.lab[1] - self.target_lab[1]

    @property
    def db(self) -> float:
        return self.lab[2] - self.target_lab[2]

    @property
    def dc(self) -> float:
        return math.hypot(*self.lab[1:]) - math.hypot(*self.target_lab[1:])

    @property
    def dh(self) -> float:
        """ΔH, positive anticlockwise: a red that is yellower, or a blue that is redder."""
        turn = self.target_lab[1] * self.lab[2] - self.target_lab[2] * self.lab[1]
        return math.copysign(math.sqrt(max(self.da**2 + self.db**2 - self.dc**2, 0.0)), turn)


def judge(target: Sample, reading: Sample, conditions: Conditions) -> Verdict:
    """By every limit in force. Where the conditions name a finish, the print is judged as it will be then."""
    goal = compared_under(target, reading, conditions).goal(target)
    lab = lab_of(conditions.finished(reading), goal.viewing)
    return verdict_on(tuple(goal.lab[0].tolist()), lab, conditions.limits_for(target))


def verdict_on(target_lab: Lab, lab: Lab, limits: dict[str, float]) -> Verdict:
    de00 = float(ciede2000(np.array([target_lab], float), np.array([lab], float))[0])
    beyond = breaches(limits, target_lab, lab)
    return Verdict(de00, not beyond, error_in_words(target_lab, lab, beyond), lab, target_lab)


def compared_under(target: Sample, reading: Sample, conditions: Conditions) -> Conditions:
    """The conditions, in the light that a reading without a spectrum is stated for: it has a colour in no other."""
    light = reading.illuminant, reading.observer
    if reading.reflectance or not target.reflectance or light == (conditions.illuminant, conditions.observer):
        return conditions
    return replace(conditions, illuminant=reading.illuminant, observer=reading.observer)
