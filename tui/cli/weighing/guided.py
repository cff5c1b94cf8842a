"""`scale weigh`: instructions go to stderr, and each answer is a line of stdin."""

import argparse
import contextlib
import os
import sys
import threading
from collections.abc import Callable
from dataclasses import replace

from edge.errors import InkmatchError
from edge.station.ink_sets.names import is_extender
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour
from edge.station.station import Station
from edge.station.stock.masses import UNITS, grams_in
from edge.station.weighing.for_jobs import job_plan
from edge.station.weighing.plan import Plan, Weighed
from edge.station.weighing.progress import Unfinished
from edge.store import Store
from edge.text import printable
from edge.wording.inkroom.weighing import other_weighing_begun
from firmware_bridge.scales.session import View, WeighingSession
from firmware_bridge.scales.stand import Scales
from firmware_bridge.transport.link import Bell, readable
from tui.cli.output import Report, table, warn

_Record = Callable[[Weighed], object]
_LONGEST_ANSWER = 200
_SCRIPTS_WAIT = 20.0  # seconds for a scale that is silent, where nobody is there to press Ctrl+C


def weigh(args: argparse.Namespace) -> Report:
    if bool(args.amounts) == (args.job is not None):
        raise InkmatchError("Give either --job N, or amounts such as Rubine=42.5 Extender=957.5.")
    station = Station(Store(args.data, warn))
    plan, record = _of_job(station, args.job) if args.job is not None else (_of_amounts(station, args), None)
    if args.afresh:
        Unfinished(station.store).put(plan.key, None)
    scales = Scales(station.store)
    session = WeighingSession(station.store, plan, scales, None if args.by_hand else scales.chosen())
    if session.plan.pour != plan.pour:
        begun = [f"{plan.mass(part.grams)} {part.label}" for part in session.plan.pour.parts]
        warn(f"{other_weighing_begun(begun)} It goes on. For the new amounts, give --afresh.")
    with contextlib.closing(session):
        _converse(session)
        weighed = session.finish(record or (lambda _: None))
    if args.job is not None:
        station.jobs.settle()  # books a production batch
    pour = weighed.pour
    data = {
        "job": args.job,
        "inks": pour.inks,
        "extender": pour.extender,
        "tins": [{"tin": tin.id, "grams": tin.grams} for tin in pour.leftovers],
        "on_plan": weighed.on_plan,
        "by_scale": weighed.by_scale,
    }
    rows = table(["Weighed", plan.unit], ([part.label, plan.number(part.grams)] for part in pour.parts))
    return Report(data, [*rows, *["! The colour is not as planned."] * (not weighed.on_plan)])


def _of_job(station: Station, number: int) -> tuple[Plan, _Record]:
    jobs = station.jobs
    job, advised = jobs.get(number), None
    if job.to_weigh is None and (job.stage == "failed" or job.may_need_rescue):
        correction = jobs.advise(job)
        advised = correction.add if correction.action in ("add", "out_of_reach") else None
    pour = job.to_weigh or advised
    if pour is None or not pour.total:
        raise InkmatchError(f"Job {number} has nothing to weigh now. See `inkmatch jobs show {number}`.")
    ink_set = station.ink_sets.get(job.ink_set)
    plan = job_plan(job, ink_set, pour, "add" if advised else "mix" if job.status == "open" else "production")
    return plan, lambda real: jobs.weighed(
        job, real.pour, advised=advised, by_scale=real.by_scale, on_plan=real.on_plan
    )


def _of_amounts(station: Station, args: argparse.Namespace) -> Plan:
    ink_set = station.ink_sets.get(args.set) if args.set else None
    pour = Pour()
    for amount in args.amounts:
        name, _, mass = (part.strip() for part in amount.rpartition("="))
        if not name:
            raise InkmatchError(f'"{amount[:40]}" names no ink. Write it as Rubine=42.5.')
        grams = grams_in(mass)
        pour += (
            Pour(extender=grams)
            if is_extender(name)
            else Pour({ink_set.ink_named(name) if ink_set else name: grams})
        )
    pour = replace(pour, extender=round(pour.extender, 6))
    conditions = Conditions(resolution=args.resolution, capacity=args.capacity)  # which checks them
    if args.capacity and pour.total > args.capacity:
        raise InkmatchError(f"{pour.total:g} g does not fit into {args.capacity:g} g. Take a larger bucket.")
    return Plan(
        "amounts",
        pour,
        args.resolution,
        Pour(),
        args.capacity,
        Matcher(ink_set, conditions) if ink_set else None,
    )


def _converse(session: WeighingSession) -> None:
    """Until all is weighed. From a pipe, a line is taken only when there is a question to answer."""
    keyboard, at_terminal = sys.stdin.fileno(), sys.stdin.isatty()
    with contextlib.closing(Bell()) as changed:
        threading.Thread(target=session.watch, args=(changed.ring,), daemon=True).start()
        told = None
        while True:
            changed.clear()
            view = session.view
            _tell(session.plan, view, told)
            told, prompt = view, view.prompt
            listens = at_terminal or prompt.usual or prompt.other
            patience = _SCRIPTS_WAIT if prompt.phase == "silent" and not at_terminal else None
            if not (ready := readable([changed.fileno(), *[keyboard] * bool(listens)], patience)):
                raise InkmatchError("The scale gives no weight. Mend that and go on, or give --by-hand.")
            if keyboard not in ready:
                continue
            answer = _line_from(keyboard)
            try:
                _take(session, view, answer)
            except InkmatchError as error:
                warn(str(error))
            if not answer and session.ends_with(prompt):
                return


def _line_from(descriptor: int) -> str:
    """Byte by byte, so that no buffer holds back a later answer."""
    line = b""
    while len(line) < _LONGEST_ANSWER and (byte := os.read(descriptor, 1)) != b"\n":
        if not byte:
            raise InkmatchError("The weighing is not finished, and is saved. Give the same command to go on.")
        line += byte
    return line.decode(errors="replace").strip().lower()


def _take(session: WeighingSession, view: View, answer: str) -> None:
    if answer in ("", "o"):
        session.answer(view.prompt, usual=not answer)
    elif answer == "u":
        session.undo()
    else:
        session.enter(view, grams_in(answer if answer.endswith(tuple(UNITS)) else answer + session.plan.unit))


def _tell(plan: Plan, view: View, told: View | None) -> None:
    prompt, live = view.prompt, sys.stderr.isatty()
    wipe = "\r\x1b[K" * live
    if told is None:
        print(
            "Answer with Enter, or type how much of the ink went in. Ctrl+C leaves it saved.", file=sys.stderr
        )
    if view.unsaved and not (told and told.unsaved):
        warn(view.unsaved)
    if told is None or (prompt, view.at) != (told.prompt, told.at):
        answers = (
            ("Enter", prompt.usual),
            ("o", prompt.other.removeprefix("Other: ")),
            ("u", "Undo" * view.can_undo),
        )
        listed = "".join(f"  [{key}: {word}]" for key, word in answers if word)
        print(f"{wipe}{printable(prompt.sentence)}{listed}", file=sys.stderr)
    if live and prompt.phase == "pour":
        wanted = view.entries[view.at].wanted
        bar = f"[{'#' * round(30 * min(view.poured / wanted, 1)):<30}]"
        figures = f"{plan.number(view.poured)} of {plan.mass(wanted)}, ±{plan.number(view.allowance)}"
        print(f"{wipe}{bar} {figures} ", end="", file=sys.stderr, flush=True)
