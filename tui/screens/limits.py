"""Asks for a customer's tolerance."""

from collections.abc import Mapping
from typing import Any

from edge.core.colour.differences import FORMULAS
from edge.core.colour.limits import LIMITS
from edge.station.colour.tolerance import checked_limits
from edge.wording.recipes import LIMIT_NAMES
from tui.app.forms import ChoiceField, Form, OptionalNumberField
from tui.app.screen import StationScreen


async def ask_limits(screen: StationScreen[Any], limits: Mapping[str, float]) -> dict[str, float] | None:
    """The limits as the user leaves them, which may be none. None if the form was cancelled."""
    shown = next((name for name in FORMULAS if name in limits), FORMULAS[0])
    most = OptionalNumberField("At most", limits.get(shown), unit="ΔE", hint="as the job")
    formula = ChoiceField("Formula", [(LIMIT_NAMES[name], name) for name in FORMULAS], shown)
    others = {
        name: OptionalNumberField(LIMIT_NAMES[name], limits.get(name), hint="no limit")
        for name in LIMITS
        if name != shown and (name not in FORMULAS or name in limits)
    }

    def accept() -> dict[str, float]:
        typed = {name: field.value for name, field in others.items()} | {formula.value: most.value}
        return checked_limits({name: limit for name, limit in typed.items() if limit is not None})

    note = "A print passes if it is within all that you fill in."
    return await screen.ask(Form("Tolerance", [most, formula, *others.values()], accept, note=note))
