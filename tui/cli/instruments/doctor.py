"""The command doctor."""

import argparse

from firmware_bridge.doctor.checks import PARTS, examine
from tui.cli.output import Report, table, warn


def doctor_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--only", action="append", choices=PARTS, help="check this part alone")
    # Not `set_action`: its module needs numpy, which may be what is broken.
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(action=_doctor)


def _doctor(args: argparse.Namespace) -> Report:
    findings = examine(args.data, args.only or PARTS)
    faults = [finding for finding in findings if finding.state == "fault"]
    if faults:
        warn(f"{faults[0].check}: {faults[0].message}")
    checks = [{"check": one.check, "state": one.state, "message": one.message} for one in findings]
    return Report(
        {"ok": not faults, "checks": checks},
        table(("Check", "State", "Finding"), findings),
        int(bool(faults)),
    )
