"""What can be done in a job beside its next step."""

import importlib
from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple

from textual.binding import Binding

from edge.station.jobs.job import Job, Stage
from tui.app.keys import unkeyed
from tui.app.screen import StationScreen
from tui.screens.jobs.outlook import Outlook

_CHOOSE: tuple[Stage, ...] = ("choose",)
_PRINTED: tuple[Stage, ...] = ("doubted", "passed", "failed")
_MIXED: tuple[Stage, ...] = ("print", *_PRINTED)
_OPEN = (*_CHOOSE, *_MIXED)
_APPROVED: tuple[Stage, ...] = ("approved",)
_CLOSED: tuple[Stage, ...] = (*_APPROVED, "abandoned")
_ANY = (*_OPEN, *_CLOSED)


class Extra(NamedTuple):
    """`does` names a coroutine in this package, as "module.name". It is imported when it is first used.

    It takes the screen and the outlook, and returns the job if it has changed that.
    """

    key: str  # empty for one that is found under More alone
    word: str
    meaning: str
    does: str
    stages: tuple[Stage, ...]
    when: Callable[[Outlook], object] = lambda outlook: True

    @property
    def binding(self) -> Binding:
        action = f"extra('{self.does}')"
        if self.key:
            return Binding(self.key, action, self.word, tooltip=self.meaning)
        return unkeyed(action, self.word, self.meaning)

    def applies(self, outlook: Outlook) -> bool:
        return outlook.job.stage in self.stages and bool(self.when(outlook))

    def run(self, screen: StationScreen[Any], outlook: Outlook) -> Awaitable[Job | None]:
        module, _, name = self.does.partition(".")
        outcome: Awaitable[Job | None] = getattr(importlib.import_module(f".{module}", __package__), name)(
            screen, outlook
        )
        return outcome


def _has_batch(outlook: Outlook) -> bool:
    return bool(outlook.job.batches) and not outlook.to_pour


# In the order of the key bar, which shows the first that fit.
_LISTED = (
    Extra("y", "Yes, it is", "It really is the print", "closing.confirm", _PRINTED, lambda at: at.job.doubts),
    Extra("b", "Batch", "Mix the batch for the run", "production.plan", _APPROVED),
    Extra("u", "Undo", "Take back the last step", "bucket.undo", _MIXED),
    Extra("u", "Undo", "Drop this batch", "production.drop", _APPROVED, lambda at: at.to_pour),
    Extra("z", "Redo", "Bring back what was undone", "bucket.redo", _OPEN, lambda at: at.job.can_redo),
    Extra(
        "w",
        "Weighed",
        "Enter what really went in",
        "bucket.weighed",
        (*_MIXED, *_APPROVED),
        lambda at: at.to_pour or at.job.status == "open",
    ),
    Extra(
        "exclamation_mark",
        "Approve anyway",
        "Overrule the station",
        "closing.override",
        _PRINTED,
        lambda at: at.job.objection,
    ),
    Extra("b", "Batch", "Batch size and bucket size", "terms.batch", _OPEN),
    Extra("t", "Tolerance", "ΔE, CMC and other limits", "terms.tolerance", _OPEN),
    Extra("r", "Run", "Watch the press run", "closing.watch_run", _APPROVED),
    Extra("s", "Label", "A label for the bucket", "closing.label", _CLOSED, lambda at: at.job.steps),
    Extra(
        "k",
        "Keep leftover",
        "Put the rest on the shelf",
        "closing.keep_leftover",
        _CLOSED,
        lambda at: at.job.steps,
    ),
    Extra("n", "Name", "Name, customer, order, operator", "terms.describe", _ANY),
    Extra("i", "Inks", "Require, exclude or limit inks", "terms.inks", _OPEN),
    Extra("p", "Paper", "Paper, press, finish and film", "terms.printing", _CHOOSE),
    Extra("a", "Add formula", "Start from a known formula", "bucket.formula", _CHOOSE),
    Extra("j", "Ticket", "Show and save the job ticket", "closing.ticket", _ANY),
    Extra("e", "Export report", "For the customer", "closing.report", _ANY, lambda at: at.job.trials),
    Extra("g", "Match again", "A new job for this target", "closing.start_again", _CLOSED),
    Extra("x", "Abandon", "Close it without a match", "closing.abandon", _OPEN),
    Extra("u", "Reopen", "Take back its closing", "closing.reopen", _CLOSED, lambda at: not at.to_pour),
    Extra("", "Take back batch", "It was never mixed", "production.take_back", _APPROVED, _has_batch),
    Extra(
        "",
        "Tick off",
        "Weigh line by line",
        "bucket.guided",
        _ANY,
        lambda at: at.to_pour and not at.has_scale,
    ),
    Extra("", "Fix grams", "Of the last weighing", "bucket.fix", _MIXED, lambda at: at.addition),
    Extra("", "Left in bucket", "Say how much is still there", "bucket.left", _MIXED),
    Extra("", "Opacity", "The least that a recipe must have", "terms.opacity", _CHOOSE),
    Extra("", "Opacity", "Measure it, over white and black", "closing.opacity", (*_PRINTED, *_APPROVED)),
    Extra("", "Ink set", "Use another ink set", "terms.ink_set", _CHOOSE),
    Extra("", "Keep target", "Keep this colour for later", "closing.keep_target", _ANY),
)
EXTRAS = {extra.does: extra for extra in _LISTED}
