"""Where a run stands, as JSON and as text."""

from collections.abc import Iterator

from edge.station.runs.advice import Advice
from edge.station.runs.run import Pull, Run, Watched
from edge.station.runs.runs import Runs
from edge.wording.message import Message
from edge.wording.pressroom.runs import share
from tui.cli.output import Report, table

_LATEST = 10  # pulls of each colour


def run_report(runs: Runs, run: Run, every_pull: bool = False) -> Report:
    shown = [
        (colour, 0 if every_pull else max(len(colour.pulls) - _LATEST, 0), runs.due(run, colour.number))
        for colour in run.colours
    ]
    warnings, last = run.warnings, run.just_pulled
    data = {
        "run": run.id,
        "name": run.name,
        "ended": run.ended,
        "against": run.standard,
        "positions": run.positions,
        "last_pull": last and _pull_data(last, len(run.colours[last.colour - 1].pulls)),
        "colours": [_colour_data(*one) for one in shown],
        "unassigned": len(run.unassigned),
        "withdrawn": run.withdrawn,
        "warnings": warnings,
    }
    return Report(data, _lines(run, shown, warnings))


def _colour_data(colour: Watched, first: int, advice: Advice) -> dict[str, object]:
    return {
        "colour": colour.number,
        "name": colour.name,
        "job": colour.job,
        "limits": colour.conditions.limits_for(colour.target),
        "has_ok_sheet": colour.ok_sheet is not None,
        "channel": colour.channel,
        "duct": colour.duct,
        "count": len(colour.pulls),
        "passes": colour.passes,
        "pulls": [_pull_data(pull, number) for number, pull in enumerate(colour.pulls[first:], first + 1)],
        "note": _message_data(advice.reason),
        "advice": advice.instruction
        and {
            "code": advice.instruction.code,
            "instruction": advice.instruction,
            "cause": advice.cause,
            "position": advice.position,
            "density": advice.density,
            "film": advice.film,
            "add": advice.add.inks,
            "add_extender": advice.add.extender,
            "for_grams": advice.duct,
        },
    }


def _message_data(message: Message | None) -> dict[str, str] | None:
    return None if message is None else {"code": message.code, "text": message}


def _pull_data(pull: Pull, number: int) -> dict[str, object]:
    figures = pull.figures
    return {
        "pull": number,
        "colour": pull.colour,
        "position": pull.position,
        "passed": pull.passed,
        "de00": pull.de00,
        "ok_sheet_de00": pull.sheet_de00,
        "density": pull.density,
        "lab": figures.lab,
        "dl": figures.dl,
        "da": figures.da,
        "db": figures.db,
        "dc": figures.dc,
        "dh": figures.dh,
    }


def _lines(run: Run, shown: list[tuple[Watched, int, Advice]], warnings: list[str]) -> Iterator[str]:
    yield f"Run {run.id}: {run.name}" + " (ended)" * run.ended
    placed = bool(run.positions)
    for colour, first, advice in shown:
        yield ""
        yield f"{colour.number}. {colour.name}: {share(colour.passes, len(colour.pulls))}"
        rows = [
            [
                *(
                    number,
                    *[pull.position] * placed,
                    "pass" if pull.passed else "FAIL",
                    pull.de00,
                    pull.sheet_de00,
                ),
                *(pull.figures.dl, pull.figures.dc, pull.figures.dh, pull.density),
            ]
            for number, pull in enumerate(colour.pulls[first:], first + 1)
        ]
        if rows:
            header = [
                "Pull",
                *["Position"] * placed,
                "",
                "ΔE00",
                "To OK",
                "ΔL",
                "ΔC",
                "ΔH",
                f"D{colour.channel}",
            ]
            yield from table(header, rows)
            if not colour.pulls[-1].passed:
                yield f"The last is {colour.verdict(colour.pulls[-1].reading, run.standard).words}."
        yield from filter(None, [advice.reason, advice.instruction])
    yield from (f"! {warning}" for warning in warnings)
