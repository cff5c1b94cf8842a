"""Stands in for spotread with a USB instrument. It reads `settings` and writes `log`, both beside itself."""

import json
import os
import random
import signal
import sys
import time

FOLDER = os.path.dirname(sys.argv[0])
READY = "\nHit ESC or Q to exit, instrument switch or any other key to take a reading: "
RETRY = "\nHit Esc or Q to give up, any other key to retry:"
TILE = "Place the instrument on its reflective white reference S/N 77"


def settings():
    with open(f"{FOLDER}/settings") as file:
        return json.load(file)


def log(**entry):
    with open(f"{FOLDER}/log", "a") as file:
        file.write(json.dumps(entry) + "\n")


def say(text):
    os.write(1, text.encode("latin-1"))


def key():
    pressed = os.read(0, 3).decode()
    log(key=pressed)
    return pressed[:1]


def calibrate():
    say(f"\n{settings().get('wish', TILE)},\n and then hit any key to continue,\n or hit Esc or Q to abort: ")
    key()
    log(calibrated=True)
    say("\nCalibration complete\n")


def result(factors):
    values = ", ".join(f"{100 * factor:g}" for factor in factors[:1] * 2 + factors + factors[-1:] * 3)
    return f"\nSpectrum from 380.000 to 730.000 nm in 36 steps\n{values}\n\n Result is XYZ: 1 1 1\n"


def measure():
    now = settings()
    fault, chance, text = now.get("fault"), random.Random(now.get("seed")), result(now["factors"])
    cut = chance.randrange(len(text))
    if fault in ("die", "hang"):
        say(text[:cut])
        time.sleep(600 * (fault == "hang"))
        os.kill(os.getpid(), signal.SIGKILL)
    elif fault == "fatal":
        say("\nGot fatal error 'Hardware Failure' (Lamp failure)\n")
        sys.exit(0)
    elif fault in ("misread", "cable"):
        say(
            "\nSpot read failed due to "
            + ("misread (Low light)" if fault == "misread" else "communication problem.")
        )
        say(RETRY)
        key()
    elif fault == "dial":
        say("\nSpot read failed due to the sensor being in the wrong position\n")
        say(f"({now.get('position', 'Sensor should be in surface position')})\n")
    elif fault == "aged":
        say(text + "\nSpot read needs a calibration before continuing\n")
        calibrate()
    elif fault == "expired":
        say("\nSpot read failed because instruments needs calibration.\n")
        calibrate()
    elif fault == "flood":
        while True:
            say("x" * 4000)
    elif fault == "split":
        for start in range(0, len(text), size := chance.randint(1, 40)):
            say(text[start : start + size])
    elif fault == "garbage":
        say(chance.randbytes(200).decode("latin-1") + text)
    elif fault == "short":
        say(text.replace(", ", "", 1))
    elif fault == "nan":
        say(result([*now["factors"][1:], float("nan")]))
    elif fault == "button":
        say(text + READY + text)
    else:
        say(text)


def main():
    log(pid=os.getpid(), arguments=sys.argv[1:], excluded=os.environ.get("ARGYLL_EXCLUDE_SERIAL_SCAN"))
    start = settings()
    if "-?" in sys.argv:
        say("".join(f"    {number} = '{port}'\n" for number, port in enumerate(start.get("ports", []), 1)))
        sys.exit(1)
    if start.get("stubborn"):
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
    signal.signal(signal.SIGUSR1, lambda *_: say(result(settings()["factors"]) + READY))  # its button
    say(
        start.get(
            "greeting", "Instrument Type:   X-Rite i1 Pro 2\nSerial Number:     77\nU.V. filter ?:     No\n"
        )
    )
    if "-F" in sys.argv and "i1 Pro 3" not in start.get("greeting", ""):
        say("Setting requested filter not supported by instrument\n")
        sys.exit(255)
    if start.get("uncalibrated"):
        calibrate()
    while True:
        say(READY)
        calibrate() if key() == "k" else measure()


if __name__ == "__main__":
    main()
