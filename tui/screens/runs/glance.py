"""What the run screen says and draws."""

from typing import NamedTuple

from textual.content import Content

from edge.station.colour.colorimetry import density_of
from edge.station.recipes.verdict import Verdict
from edge.station.runs.advice import Advice
from edge.station.runs.run import Pull, Run, Watched
from edge.station.runs.runs import Runs
from edge.wording.colour import differences
from edge.wording.pressroom.runs import share
from tui.screens.runs.chart import Series
from tui.text import BAD, CAUTION, GOOD, MUTED, Part, clipped, lines, plain

_PLOTTED = 40  # pulls
_LEAST_PLOTTED = 12
_LEAST_DENSITY_RANGE = 0.05  # either way, so that noise does not look like a swing


class Glance(NamedTuple):
    """One colour of a run, as worked out in a thread."""

    colour: Watched
    advice: Advice
    verdict: Verdict | None  # on its last pull
    warnings: list[str]
    unsure: bool  # the run's last reading has no colour yet

    @property
    def latest(self) -> list[Pull]:
        return self.colour.pulls[-_PLOTTED:]


def glance_at(runs: Runs, run: Run, number: int) -> Glance:
    colour = run.colour(number)
    verdict = colour.verdict(colour.pulls[-1].reading, run.standard) if colour.pulls else None
    advice = Advice(number) if run.ended else runs.due(run, number)
    return Glance(colour, advice, verdict, run.warnings, run.last_reading in run.unassigned)


def headline(run: Run, glance: Glance, width: int) -> Content:
    colour = glance.colour
    if glance.unsure:
        return plain((" NOT SURE ", f"reverse {CAUTION}"))
    if not colour.pulls or run.last_reading in run.papers:  # a PASS would seem to be that reading's
        return plain((clipped(colour.name, width), "bold"))
    pull = colour.pulls[-1]
    style = GOOD if pull.passed else BAD
    de00 = glance.verdict.de00 if glance.verdict and not (pull.passed or glance.verdict.passed) else pull.de00
    badge = plain((" PASS " if pull.passed else " FAIL ", f"reverse {style}"), (f" ΔE {de00:.2f}  ", style))
    where = f", {clipped(pull.position, 10)}" * bool(pull.position)
    count = f"  pull {len(colour.pulls):,}{where}"
    name = clipped(colour.name, width - badge.cell_length - plain(count).cell_length)
    return plain(badge, (name, "bold"), (count, MUTED))


def instruction(run: Run, glance: Glance) -> Content:
    advice, colour = glance.advice, glance.colour
    rows: list[Part] = []
    if run.ended:
        rows.append(("This run has ended.", "bold"))
    elif glance.unsure:
        return lines(*((warning, "bold") for warning in glance.warnings))
    elif advice.instruction:
        rows += [(advice.instruction, f"bold {CAUTION}"), advice.reason or ""]
    else:
        position = run.next_position(colour)
        pull = (
            f'Measure the next sheet at "{position}".' if position else "Pull a sheet, and measure the solid."
        )
        rows.append((advice.reason or pull, "bold"))
    return lines(*rows, *((warning, CAUTION) for warning in glance.warnings))


def details(run: Run, glance: Glance) -> Content:
    colour, verdict = glance.colour, glance.verdict
    rows: list[Part] = []
    if verdict and not verdict.passed and not glance.unsure:
        rows.append((verdict.words[:1].upper() + verdict.words[1:], BAD))
        rows.append((differences(verdict.dl, verdict.da, verdict.db, verdict.dc, verdict.dh), MUTED))
    sheet = colour.pulls[-1].sheet_de00 if colour.pulls else None
    to_sheet = "" if sheet is None else f". OK sheet ΔE {sheet:.2f}"
    rows.append((share(colour.passes, len(colour.pulls)) + to_sheet, MUTED))
    if len(run.colours) > 1:
        rows.append(plain(*(_state(one) for one in run.colours if one is not colour)))
    return lines(*rows)


def _state(colour: Watched) -> Content:
    word = ("-", MUTED) if not colour.pulls else ("pass", GOOD) if colour.pulls[-1].passed else ("FAIL", BAD)
    return plain(clipped(colour.name, 12), " ", word, "  ")


def trends(glance: Glance) -> tuple[Series | None, Series | None]:
    """Of ΔE00 and of density."""
    colour, pulls = glance.colour, list(enumerate(glance.latest))
    if not pulls:
        return None, None
    across = (0, max(len(pulls), _LEAST_PLOTTED) - 1)

    def series(
        title: str, values: dict[int, float], y: tuple[float, float], guide: float | None, name: str
    ) -> Series:
        faults = [(at, values[at]) for at, pull in pulls if at in values and not pull.passed]
        line = [] if guide is None else [(end, guide) for end in across]
        return Series(title, list(values.items()), across, y, line, name, faults)

    limit = colour.conditions.limits_for(colour.target).get("de00")
    misses = {at: pull.de00 for at, pull in pulls}
    top = max(1.25 * (limit or 1), *misses.values())
    miss = series("ΔE", misses, (0, top), limit, f"tolerance {limit or 0:g}")
    densities = {at: pull.density for at, pull in pulls if pull.density is not None}
    if not densities:
        return miss, None
    aim = density_of(colour.ok_sheet, colour.channel) if colour.ok_sheet else None
    values = list(densities.values())
    middle = values[0] if aim is None else aim
    reach = max(_LEAST_DENSITY_RANGE, *(abs(value - middle) for value in values))
    title = f"Density {values[-1]:.2f} ({colour.channel.upper()})"
    return miss, series(title, densities, (middle - reach, middle + reach), aim, f"OK sheet {middle:.2f}")
