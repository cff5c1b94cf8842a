"""A simulated operator at an emulated scale, led by the real guide through the real driver."""

import json
import random
from collections import Counter

from edge.station.weighing.bucket import name_of
from edge.station.weighing.guide import Guide
from firmware_bridge.errors import InstrumentError
from firmware_bridge.scales.driver import Scale
from tests.scales import wired

MISHAPS = ("drip", "over", "lift", "unplug", "restart", "kill", "zero", "lean", "garble")


class Memory:
    """Stands in for the store where thousands of saves would only wait for the disk."""

    record = None

    def named(self, _):
        return self

    def get(self, _):
        return json.loads(self.record or "null")

    def update(self, name, change):
        self.record = json.dumps(change(self.get(name)))


class Operator:
    """Knows what really went in, which the guide does not, and answers each question truthfully from that."""

    def __init__(self, store, plan, *, make="sics", seed=0, noise=0.0, mishaps=(), chance=0.0):
        self.store, self.plan = store, plan
        self.random = random.Random(seed)
        self.scale, self.emulator, self.cable = wired(make, step=plan.resolution, noise=noise, seed=seed)
        self.mishaps, self.chance = mishaps, chance
        self.guide = Guide(store, plan, with_scale=True)
        self.true = Counter()  # grams by the line's number
        self.asked, self.happened = Counter(), Counter()
        self.makes_up = True
        self.emulator.put(
            self.random.choice([0, self.random.uniform(50, 400)])
        )  # some zero it with the bucket on
        self._asked_about = set()  # the lines that a question about the load could concern
        self._last = 0  # the line whose ink went in last

    def wait(self, seconds):
        end = self.cable.now + seconds
        while self.cable.now < end:
            try:
                weight = self.scale.weight()
            except InstrumentError as error:
                self.cable.now += 0.5
                self.guide.lose(str(error))
            else:
                self.guide.see(self.cable.now, *weight)

    @property
    def at(self):
        return len(self.guide.progress.done)

    def pour(self, grams, seconds=1.0, line=None):
        self._last = self.at if line is None else line
        self.true[self._last] += grams
        self.emulator.pour(grams, seconds)
        self.wait(seconds)

    def answer(self, usual=True):
        self.guide.answer(self.guide.prompt, usual=usual)

    def start(self):
        self.wait(2.5)
        assert self.guide.prompt.usual == "Start"
        self.answer()
        return self

    def kill(self):
        self.guide = Guide(self.store, self.plan, with_scale=True)
        self.scale = Scale(self.cable, self.emulator.make)

    def run(self):
        """To the end. Returns what the guide has recorded."""
        begun = set()
        for _ in range(3000):
            phase, at = self.guide.prompt.phase, self.at
            if phase == "done" and at in begun:
                return self.guide.weighed()
            if phase in ("pour", "done") and at not in begun:
                begun.add(at)
                self._change_tins(at)
            elif phase == "pour":
                self._pour_some(at)
            else:
                self._reply(phase)
        raise AssertionError(f"stuck at {self.guide.prompt}")

    def _befalls(self, mishap, chance=None):
        happens = mishap in self.mishaps and self.random.random() < (
            self.chance if chance is None else chance
        )
        self.happened[mishap] += happens
        return happens

    def _change_tins(self, at):
        if at and (self.guide.line or self.guide.progress.tare is not None) and self._befalls("drip"):
            self.wait(self.random.uniform(0, 3))
            self.pour(self.random.uniform(0.02, 0.3), 0.05, line=at - 1)
        self.wait(self.random.uniform(2.5, 6))
        if self.guide.line:
            self._slip = self.random.uniform(0.05, 0.3) if self._befalls("over") else 0.0

    def _pour_some(self, at):
        """In shrinking portions, as people do, towards a point somewhere between the marks."""
        wanted, allowance = self.guide.line.total, self.guide.allowance
        missing = wanted - self.true[at]
        if missing <= 0.7 * allowance:
            self.wait(2)
            if self.at == at and self.guide.prompt.sentence.code == "pour":  # the scale wants a little more
                self.pour(allowance / 2, 0.2)
        elif self._slip:
            self.pour(missing + self._slip * wanted, 2)
            self._slip = 0.0
        else:
            near = missing < 6 * allowance
            self.pour(
                max(missing + self.random.uniform(-0.6, 0.6) * allowance, 0) if near else 0.9 * missing, 1
            )
            self.wait(self.random.uniform(0, 1.2 if near else 2.5))
            self._disturb(at)

    def _disturb(self, at):
        emulator, share = self.emulator, self.chance / 3
        if self._befalls("lift", share):
            load = emulator.grams
            emulator.pour(-load - 80 * (load == sum(self.true.values())), 0.3)
            self.wait(self.random.uniform(0.5, 5))
            emulator.pour(load - emulator.grams, 0.3)
            self.wait(0.5)
        if self._befalls("lean", share):
            emulator.pour(30, 0.2)
            self.wait(self.random.uniform(0.3, 2.5))
            emulator.pour(-30, 0.2)
            self.wait(0.4)
        if self._befalls("zero", share):
            self.wait(1)  # a scale takes its tare key only when it is stable
            emulator.zero = emulator.grams
            self.wait(0.5)
        if self._befalls("garble", share):
            emulator.switch("corrupt")
            self.wait(0.5)
            emulator.switch("corrupt", False)
        for outage in ("unplug", "restart", "kill"):
            if self._befalls(outage, share):
                self._sit_out(outage, at)

    def _sit_out(self, outage, at):
        """The knife may still be running as it happens."""
        self.emulator.plugged = False
        if self.at == at and self.random.random() < 0.5:
            self.pour(max(self.guide.line.total - self.true[self.at], 0) / 2)
        self.wait(self.random.uniform(0.5, 8))
        self.emulator.plugged = True
        if outage == "restart":
            self.emulator.zero = self.emulator.grams
        if outage == "kill":
            self.kill()

    def _reply(self, phase):
        guide, true = self.guide, self.true[self.at]
        prompt = guide.prompt
        if not (prompt.usual or prompt.other):
            return self.wait(0.6)
        self.asked[phase] += 1
        if phase in ("drip", "fell", "changed", "lifted"):
            self._asked_about |= {self.at - 1, self.at}
        if phase == "drip":
            self.answer(usual=self._last == self.at or self.errors()[-1] > -0.5)
        elif phase == "fell":
            self.answer(usual=self.errors()[-1] > 1)
        elif phase in ("changed", "lifted"):
            close = 2 * self.plan.resolution
            offered = self.emulator.grams - self.emulator.zero - guide.progress.tare
            if prompt.usual and abs(offered - true) < close:
                self.answer()
            elif abs(guide.poured - true) < close:
                self.answer(usual=False)
            else:
                guide.enter(true)
        else:
            self.answer(usual=self.makes_up or not prompt.other)
        return None

    def errors(self):
        """Each line's recorded less its true grams, in steps of the scale."""
        lines = enumerate(self.guide.progress.done)
        return [(line.grams - self.true[at]) / self.plan.resolution for at, line in lines]

    def silent_errors(self):
        return [error for at, error in enumerate(self.errors()) if at not in self._asked_about]

    def in_bucket(self):
        """The true grams by name."""
        grams = Counter()
        for at, line in enumerate(self.guide.progress.done):
            grams[name_of(line.wanted)] += self.true[at]
        return grams
