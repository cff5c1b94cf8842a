"""The scripts, the unit, the udev rules and the SSH settings, each before its own judge."""

import re
import shutil

from firmware_bridge.drivers.usb import USB_IDS
from tests.deploy.helpers import DEPLOY, call
from tests.support import need

SYSTEM = DEPLOY / "system"


def test_shellcheck_is_clean():
    need(shutil.which("shellcheck"), "shellcheck is not installed")
    scripts = [SYSTEM / name for name in ("launch", "session", "confine", "mount-stick")]
    assert call("shellcheck", DEPLOY / "install.sh", *scripts) == ""


def test_systemd_accepts_the_unit():
    need(shutil.which("systemd-analyze"), "systemd is not installed")
    assert "inkmatch" not in call("systemd-analyze", "verify", SYSTEM / "inkmatch.service")


def test_the_rules_cover_what_discovery_knows():
    pattern = r'^SUBSYSTEM=="(\w+)", ATTRS?{idVendor}=="(\w+)", ATTRS?{idProduct}=="(\w+)", (.*)$'
    rules = re.findall(pattern, (SYSTEM / "inkmatch.rules").read_text(), re.MULTILINE)
    assert {rule[:3] for rule in rules} == {(one.subsystem, one.vendor, one.product) for one in USB_IDS}
    groups = re.findall(r"^m inkmatch (\w+)", (SYSTEM / "sysusers.conf").read_text(), re.MULTILINE)
    for subsystem, _, _, effect in rules:
        assert re.search(r'GROUP="(\w+)"', effect)[1] in groups
        assert ("ID_MM_DEVICE_IGNORE" in effect) == (subsystem == "tty")


def test_sshd_limits_the_station_and_nobody_else(tmp_path):
    sshd = shutil.which("sshd", path="/usr/sbin:/sbin")
    need(sshd and shutil.which("unshare"), "openssh-server is not installed")
    call("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / "key")
    config = tmp_path / "config"  # as Debian's: the drop-ins come first
    config.write_text(
        f'Include "{SYSTEM}/sshd.conf"\nHostKey {tmp_path}/key\nUsePAM yes\nX11Forwarding yes\n'
    )

    def settings(user):
        # As root, sshd would ask for a folder under /run.
        shown = call(
            "unshare", "--user", sshd, "-T", "-f", config, "-C", f"user={user},host=h,addr=127.0.0.1"
        )
        return dict(line.split(" ", 1) for line in shown.splitlines())

    names = ("forcecommand", "disableforwarding", "authenticationmethods", "permituserrc")
    station, other = settings("inkmatch"), settings("pi")
    assert [station[name] for name in names] == ["/opt/inkmatch/current/session", "yes", "publickey", "no"]
    assert [other[name] for name in names] == ["none", "no", "any", "yes"]
    assert other["x11forwarding"] == "yes"
