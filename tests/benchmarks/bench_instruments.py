"""The drivers against recordings and emulators: agreement, faults, and the cost of waiting."""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from edge.store import Store
from firmware_bridge.drivers.driver import Choice
from firmware_bridge.measuring.supervisor import Supervisor
from tests.firmware_bridge.drivers.test_cr30 import vendor_differences
from tests.firmware_bridge.drivers.test_faults import COUNTS, one_fault
from tests.firmware_bridge.rig import Machine
from tests.support import SHARED

IDLE_SECONDS = 21  # long enough to include the CR30's check of its link


@contextlib.contextmanager
def emulated(kind):
    """In a process of its own, so that its time is not counted."""
    command = [Path(sys.executable).with_name("inkmatch"), "emulate", kind]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, text=True, **pipes) as process:
        try:
            yield Choice(kind, process.stdout.readline().strip())
        finally:
            process.terminate()


def idle_percent(choice):
    with tempfile.TemporaryDirectory() as folder:
        machine = Machine(Path(folder))
        for number in range(1, 7):
            machine.plug_usb("1d6b:0002", number)  # hubs
        with Supervisor(Store(Path(folder) / "store"), choice, roots=machine.roots) as supervisor:
            time.sleep(2)
            assert supervisor.status.connected == bool(choice)
            before = time.process_time()
            time.sleep(IDLE_SECONDS)
            return 100 * (time.process_time() - before) / IDLE_SECONDS


def main():
    if SHARED.is_dir():
        differences = vendor_differences(SHARED)
        print(f"{len(differences)} recorded readings: at most {max(differences):.3f} ΔE76 from the vendor.\n")
    print("| Emulator | Faults | Right reading | No reading |\n|---|---|---|---|")
    for kind, count in COUNTS.items():
        read = sum(one_fault(kind, seed)[2] for seed in range(count))  # a wrong reading raises
        print(f"| {kind} | {count} | {read} | {count - read} |")
    print("\n| Idle supervisor | % of a core |\n|---|---|")
    print(f"| nothing plugged in | {idle_percent(None):.3f} |")
    for kind in ("cr30", "spectrolino"):
        with emulated(kind) as choice:
            print(f"| {kind} | {idle_percent(choice):.3f} |")
