"""What udev would run for a USB drive, from a scratch root, with a stand-in for systemd-mount."""

import os
import re
import shutil

import pytest

from edge.station.transfer import files
from tests.deploy.helpers import call, install, small_bundle
from tests.support import need

RULES = "etc/udev/rules.d/75-inkmatch.rules"
FSTAB = """# /dev/sdb1 /mnt vfat
PARTUUID=0a1b2c3d-01 /boot/firmware vfat defaults 0 2
UUID="AAAA-0001" /a vfat defaults
LABEL=SHARE /b exfat defaults
/dev/disk/by-id/usb-Disk-part1 /c vfat defaults
/dev/sdc1 /d vfat defaults"""


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sticks")
    install(small_bundle(folder / "bundle", "1.0"), folder / "root")
    (folder / "root/etc/fstab").write_text(FSTAB)
    (folder / "systemd-mount").write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    (folder / "systemd-mount").chmod(0o755)
    return folder / "root"


def plug_in(root, **device):
    """The arguments that systemd-mount gets; none if the drive is left alone."""
    (program,) = re.findall(
        r'^ACTION=="add", SUBSYSTEM=="block".*RUN\+="/(.*)"$', (root / RULES).read_text(), re.M
    )
    stick = {"DEVNAME": "/dev/sdb1", "ID_FS_TYPE": "vfat", "ID_FS_UUID": "1234-ABCD"} | device
    return call(root / program, PATH=f"{root.parent}:{os.environ['PATH']}", **stick).splitlines()


@pytest.mark.parametrize(("found", "driver"), [("vfat", "vfat"), ("exfat", "exfat"), ("ntfs", "ntfs3")])
def test_a_stick_is_the_stations_and_is_mounted_only_in_use(root, found, driver):
    *flags, device, folder = plug_in(root, ID_FS_TYPE=found, ID_FS_LABEL="../etc $(x)")
    assert (device, folder) == ("/dev/sdb1", "/media/sdb1")
    assert {f"--type={driver}", "--owner=inkmatch", "--automount=yes", "--bind-device"} <= set(flags)
    options = set(next(flag for flag in flags if flag.startswith("--options=")).partition("=")[2].split(","))
    assert {"nosuid", "nodev", "noexec"} <= options
    assert ("flush" in options) == (found == "vfat")  # the other drivers refuse it


@pytest.mark.parametrize(
    "device",
    [
        {"ID_FS_TYPE": "ext4"},
        {"ID_FS_LABEL": "bootfs"},
        {"ID_PART_ENTRY_TYPE": "c12a7328-f81f-11d2-ba4b-00a0c93ec93b"},
        {"ID_PART_ENTRY_UUID": "0a1b2c3d-01"},
        {"ID_FS_UUID": "AAAA-0001"},
        {"ID_FS_LABEL": "SHARE"},
        {"DEVLINKS": "/dev/disk/by-path/x /dev/disk/by-id/usb-Disk-part1"},
        {"DEVNAME": "/dev/sdc1"},
    ],
    ids=str,
)
def test_the_systems_own_drives_are_left_alone(root, device):
    assert plug_in(root, **device) == []


def test_systemd_mount_knows_the_flags(root):
    need(shutil.which("systemd-mount"), "systemd is not installed")
    # It reads its flags in order, and --version ends it before anything is mounted.
    flags = [flag.replace("=inkmatch", "=root") for flag in plug_in(root)[:-2]]
    assert call("systemd-mount", *flags, "--version").startswith("systemd")


def test_the_console_may_write_there_and_the_picker_lists_it_while_idle(root, tmp_path, monkeypatch):
    folder = plug_in(root)[-1]
    unit = (root / "etc/systemd/system/inkmatch.service").read_text()
    assert f"-{os.path.dirname(folder)}" in re.search("^ReadWritePaths=(.*)", unit, re.M)[1].split()
    monkeypatch.setattr(files, "MOUNTS", tmp_path / "mounts")
    files.MOUNTS.write_text(f"systemd-1 {folder} autofs rw,direct 0 0\n")
    assert [str(place.path) for place in files.places() if place.is_stick] == [folder]


def test_the_sandboxs_own_mounts_of_a_usb_root_disk_are_no_sticks(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MOUNTS", tmp_path / "mounts")
    system = [f"/dev/sda2 {folder} ext4 rw 0 0" for folder in ("/", "/media", "/mnt", "/var/lib/inkmatch")]
    others = [
        "/dev/sda1 /boot/firmware vfat ro",
        "/dev/sdb1 /media/sdb1 ext4 rw",
        "//pc/x /mnt/exact cifs rw",
    ]
    files.MOUNTS.write_text("\n".join(system + others))
    assert [place.label for place in files.places()[:2]] == ["USB stick sdb1", "Shared folder exact"]
    assert sum(place.is_stick for place in files.places()) == 1


def test_uninstalling_ends_it(root, tmp_path):
    copy = shutil.copytree(root, tmp_path / "root", symlinks=True)
    install(root.parent / "bundle", copy, "uninstall")
    assert not (copy / RULES).exists() and not list(copy.rglob("mount-stick"))
