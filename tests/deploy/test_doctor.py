import json
import os
import shutil
import time

import pytest

from edge.station.transfer import files
from edge.store import Store
from firmware_bridge.doctor.checks import check_instrument
from firmware_bridge.doctor.system import check_rivals, check_system
from firmware_bridge.transport.ports import Roots
from tests.deploy.helpers import call, contents, install, small_bundle
from tests.support import inkmatch


@pytest.fixture(autouse=True)
def _no_devices(monkeypatch, tmp_path_factory):
    monkeypatch.setattr(files, "MOUNTS", tmp_path_factory.mktemp("proc") / "mounts")
    monkeypatch.setenv("INKMATCH_INSTRUMENT", "none")


def states(*arguments):
    outcome = inkmatch(*arguments, "--json")
    report = json.loads(outcome.out)
    assert report["ok"] == (outcome.status == 0) == (outcome.err == "")
    return {check["check"]: check["state"] for check in report["checks"]}


def amiss(findings):
    return {finding.check: finding.state for finding in findings if finding.state != "ok"}


def test_a_sound_installation_passes_and_nothing_is_written(tmp_path):
    found = states("doctor")
    assert [found[name] for name in ("files", "packages", "arithmetic", "store")] == ["ok"] * 4
    assert "fault" not in found.values()
    assert not list(tmp_path.iterdir())


def test_damage_to_the_store_is_graded_and_left_as_it_is(tmp_path):
    Store().named("targets").put("red", {"value": 1})
    copies = [
        path for path in (tmp_path / "store").rglob("*") if path.is_file() and b"red" in path.read_bytes()
    ]
    for path, state in zip(copies, ("warning", "fault"), strict=True):
        path.write_text("{")
        before = contents(tmp_path)
        assert states("doctor", "--only", "store")["store"] == state
        assert contents(tmp_path) == before


def test_a_file_in_the_place_of_the_store(tmp_path):
    (tmp_path / "file").touch()
    assert states("--data", tmp_path / "file/store", "doctor", "--only", "store") == {"store": "fault"}


@pytest.mark.parametrize(
    ("mounts", "state"),
    [
        ("/dev/root / ext4 rw", None),
        ("overlayroot / overlay rw,lowerdir=/media/root-ro,upperdir=/media/root-rw/overlay", "fault"),
        ("/dev/root / ext4 rw\ntmpfs HERE tmpfs rw", "fault"),
        ("/dev/root / ext4 rw\ntmpfs HERE-other tmpfs rw", None),
        ("overlay / overlay rw,upperdir=/upper/data\n/dev/sda3 HERE ext4 rw", None),
        ("overlay / overlay rw,upperdir=/var/lib/docker/overlay2/1/diff", "warning"),
    ],
)
def test_a_store_that_a_power_cut_would_lose(tmp_path, mounts, state):
    files.MOUNTS.write_text(mounts.replace("HERE", str(tmp_path)))
    assert states("doctor", "--only", "store").get("storage") == state


def test_a_full_disk(monkeypatch):
    usage = shutil.disk_usage("/")._replace(free=4096)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    assert states("doctor", "--only", "store")["disk"] == "fault"


def test_wrong_arithmetic(monkeypatch):
    monkeypatch.setattr("edge.core.colour.ciede2000._DEGREE", 0.02)
    assert states("doctor", "--only", "program")["arithmetic"] == "fault"


def test_a_clock_from_before_the_installation(monkeypatch):
    monkeypatch.setattr(time, "time", lambda: 1000.0)
    assert states("doctor", "--only", "terminal")["clock"] == "warning"


def test_a_fixed_instrument(monkeypatch, tmp_path):
    for setting, state in ((f"cr30:{tmp_path}/gone", "warning"), ("nonsense", "fault")):
        monkeypatch.setenv("INKMATCH_INSTRUMENT", setting)
        assert states("doctor", "--only", "instrument")["instrument"] == state


def test_a_port_is_listed_without_being_opened(tmp_path):
    roots = Roots(tmp_path / "dev", tmp_path / "sys")
    assert next(check_instrument(roots)).state == "warning"
    device = roots.sys / "class/tty/ttyUSB0/device"
    device.mkdir(parents=True)
    (device / "idVendor").write_text("1a86")
    (device / "idProduct").write_text("7523")
    roots.dev.mkdir()
    (roots.dev / "ttyUSB0").mkdir()  # opening it as a port would fail
    finding = next(check_instrument(roots))
    assert finding.state == "ok" and "CR30" in finding.message


def test_each_missing_part_of_the_system_is_named(tmp_path):
    root = tmp_path / "root"
    install(small_bundle(tmp_path / "bundle", "1.0"), root)
    assert amiss(check_system(root)) == {}
    (root / "run/systemd/units").mkdir(parents=True)
    assert amiss(check_system(root)) == {"console": "warning"}
    (root / "run/systemd/units/invocation:inkmatch.service").symlink_to("0")
    for file, check in (
        ("etc/group", "user"),
        ("etc/udev/rules.d/75-inkmatch.rules", "udev"),
        ("etc/systemd/system/inkmatch.service", "console"),
        ("etc/ssh/sshd_config.d/inkmatch.conf", "ssh"),
    ):
        os.rename(root / file, tmp_path / "aside")
        assert amiss(check_system(root)) == {check: "fault"}
        os.rename(tmp_path / "aside", root / file)


def test_rivals_for_the_port(tmp_path):
    assert amiss(check_rivals(tmp_path)) == {}
    call("mkdir", "-p", "usr/sbin", "lib/udev/rules.d", "etc/udev/rules.d", cwd=tmp_path)
    (tmp_path / "usr/sbin/ModemManager").touch()
    (tmp_path / "lib/udev/rules.d/85-brltty.rules").write_text('ENV{PRODUCT}=="1a86/7523/*", GOTO="run"\n')
    assert amiss(check_rivals(tmp_path)) == {"modem": "warning", "brltty": "warning"}
    (tmp_path / "etc/udev/rules.d/85-brltty.rules").symlink_to(os.devnull)
    assert amiss(check_rivals(tmp_path)) == {"modem": "warning"}
