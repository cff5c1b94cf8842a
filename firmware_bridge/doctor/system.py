"""The doctor's checks of what the installer sets up, and of programs that compete for the instrument."""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from firmware_bridge.doctor.findings import Finding
from firmware_bridge.drivers.usb import USB_IDS

_RULES = "etc/udev/rules.d/75-inkmatch.rules"
_UNITS = "etc/systemd/system"
_GROUPS = ("dialout", "plugdev")
_AGAIN = "Run install.sh again."


def installed_root() -> Path | None:
    """The root that the installer put this program under; None if it came another way."""
    release = Path(sys.prefix)
    return release.parents[3] if release.parent.match("opt/inkmatch/releases") else None


def check_system(root: Path | None) -> Iterator[Finding]:
    if root is None:
        yield Finding("system", "ok", "Not set up by the installer: no console or SSH login to check.")
        return
    yield _check_user(root)
    rules = _text(root / _RULES)
    if missing := [one.name for one in USB_IDS if not re.search(f'"{one.vendor}".*"{one.product}"', rules)]:
        yield Finding("udev", "fault", f"No rule for the {missing[0]}. {_AGAIN}")
    else:
        yield Finding("udev", "ok", f"Rules for {len(USB_IDS)} devices")
    yield _check_console(root)
    yield _check_ssh(root)


def _check_user(root: Path) -> Finding:
    home = root / "var/lib/inkmatch"
    if not re.search(r"^inkmatch:", _text(root / "etc/passwd"), re.MULTILINE) or not home.is_dir():
        return Finding("user", "fault", f"The user inkmatch or its home is missing. {_AGAIN}")
    groups = [line.split(":") for line in _text(root / "etc/group").splitlines()]
    joined = {fields[0] for fields in groups if "inkmatch" in fields[-1].split(",")}
    if missing := [group for group in _GROUPS if group not in joined]:
        return Finding("user", "fault", f"inkmatch is not in the group {missing[0]}. {_AGAIN}")
    if home.stat().st_uid != os.geteuid():
        remedy = "For the station's, run `sudo -u inkmatch inkmatch doctor`."
        return Finding("user", "warning", f"This checked your own store and permissions. {remedy}")
    return Finding("user", "ok", f"inkmatch, in {' and '.join(_GROUPS)}")


def _check_console(root: Path) -> Finding:
    if "ExecStart=" not in _text(root / _UNITS / "inkmatch.service"):
        return Finding("console", "fault", f"inkmatch.service is missing. {_AGAIN}")
    if not (root / _UNITS / "multi-user.target.wants/inkmatch.service").is_symlink():
        return Finding("console", "ok", "Off. `install.sh --console` turns it on.")
    # systemd keeps such a link for each unit that is running.
    running = root / "run/systemd/units"
    if (running / "invocation:lightdm.service").is_symlink():
        remedy = "Run `sudo systemctl set-default multi-user.target` and restart."
        return Finding("console", "warning", f"The desktop hides the station. {remedy}")
    if running.is_dir() and not (running / "invocation:inkmatch.service").is_symlink():
        return Finding("console", "warning", "Not running. See `systemctl status inkmatch`.")
    return Finding("console", "ok", "The station opens on tty1.")


def _check_ssh(root: Path) -> Finding:
    if "ForceCommand" not in _text(root / "etc/ssh/sshd_config.d/inkmatch.conf"):
        return Finding("ssh", "fault", f"The limits on the station's login are missing. {_AGAIN}")
    keys = re.findall(r"^[ \t]*[^#\s]", _text(root / "etc/inkmatch/authorized_keys"), re.MULTILINE)
    if not keys:
        return Finding("ssh", "ok", "Off. `install.sh --ssh-key FILE` turns it on.")
    if not (root / "usr/sbin/sshd").exists():
        return Finding("ssh", "warning", "There are keys, but no server. Install openssh-server.")
    main = _text(root / "etc/ssh/sshd_config")
    if main and not re.search(r"^\s*Include\s.*sshd_config\.d/", main, re.MULTILINE | re.IGNORECASE):
        remedy = "Put `Include /etc/ssh/sshd_config.d/*.conf` at the top of /etc/ssh/sshd_config."
        return Finding("ssh", "fault", f"sshd does not read the station's settings. {remedy}")
    if _text(root / "proc/sys/kernel/unprivileged_userns_clone").strip() == "0" or (
        _text(root / "proc/sys/user/max_user_namespaces").strip() == "0"
    ):
        remedy = "Allow unprivileged user namespaces, or withdraw the keys."
        return Finding("ssh", "warning", f"A login cannot be given the console's sandbox. {remedy}")
    return Finding("ssh", "ok", f"Keys that open the station: {len(keys)}")


def check_rivals(root: Path) -> Iterator[Finding]:
    """Services that take a serial adapter for a modem or a braille display."""
    if (root / "usr/sbin/ModemManager").exists() and "ID_MM_DEVICE_IGNORE" not in _text(root / _RULES):
        remedy = "The installer's udev rules stop that."
        yield Finding("modem", "warning", f"ModemManager may send commands to the instrument. {remedy}")
    # Of rule files with one name, the one in /etc counts.
    folders = ("lib", "usr/lib", "etc")
    files = {path.name: path for folder in folders for path in (root / folder).glob("udev/rules.d/*brltty*")}
    for name, path in files.items():
        if re.search(r"^[^#\n]*1a86/7523", _text(path), re.MULTILINE):
            remedy = f"Unless you use one, run `sudo ln -sf /dev/null /etc/udev/rules.d/{name}`."
            yield Finding("brltty", "warning", f"It may take a CR30 for a braille display. {remedy}")


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
