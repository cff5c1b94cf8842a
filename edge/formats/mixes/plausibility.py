"""Signs in the spectra that the recipes were misread, whatever the words of the table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from edge.samples import Sample
from edge.wording import files as wording
from edge.wording.message import Message

_UNLIKE = 0.2  # reflectance. Our choice: well beyond what a press's film varies by
_FEWEST_STEPS = 3


def implausible(samples: Sequence[Sample]) -> Iterator[Message]:
    measured = [sample for sample in samples if sample.reflectance]
    first: dict[frozenset[tuple[str, float]], Sample] = {}
    for sample in (sample for sample in measured if sample.inks):
        other = first.setdefault(frozenset(sample.inks.items()), sample)
        if other is not sample and _apart(sample, other) > _UNLIKE:
            yield wording.one_recipe_two_colours(other.name, sample.name, wording.recipe_text(sample.inks))
            break
    ladders: dict[str, list[Sample]] = defaultdict(list)
    for sample in (sample for sample in first.values() if len(sample.inks) == 1):
        ladders[next(iter(sample.inks))].append(sample)
    paper = next((sample for sample in measured if not sample.inks), None)
    for ink, steps in ladders.items():
        if paper and len(steps) >= _FEWEST_STEPS:
            strengths = [
                _apart(step, paper) for step in sorted(steps, key=lambda step: max(step.inks.values()))
            ]
            if all(weaker > stronger for weaker, stronger in pairwise(strengths)):
                yield wording.ladder_backwards(ink)
                break


def _apart(one: Sample, other: Sample) -> float:
    return max(abs(a - b) for a, b in zip(one.reflectance or (), other.reflectance or (), strict=True))
