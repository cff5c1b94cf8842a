"""The console and SSH logins taking turns, around a stand-in for the station."""

import fcntl
import os
import shutil
import subprocess

import pytest

from tests.deploy.helpers import DEPLOY, Login, call
from tests.support import need

# It ends with the status that is typed, and fails if it is not alone with the instrument.
STATION = """#!/bin/bash
exec 5>>instrument
flock --nonblock 5 || exit 99
echo "open with $# arguments in $LC_ALL"
read -r status
exit "$status"
"""


@pytest.fixture
def session(tmp_path):
    release = tmp_path / "opt/inkmatch/releases/1"
    release.mkdir(parents=True)
    (tmp_path / "var/lib/inkmatch").mkdir(parents=True)
    (tmp_path / "opt/inkmatch/current").symlink_to("releases/1")
    for script in ("session", "confine"):
        shutil.copy(DEPLOY / "system" / script, release)
    (release / "launch").write_text(STATION)
    (release / "launch").chmod(0o755)
    return tmp_path / "opt/inkmatch/current/session"


def test_a_login_opens_the_station_whatever_it_asks_for(session, tmp_path):
    with Login(session, "-c", f"touch {tmp_path}/ran", LC_ALL="xx_XX") as login:
        login.expect("open with 0 arguments in C.UTF-8")
        login.send("3\n")
        assert login.status() == 3
    assert not (tmp_path / "ran").exists()
    assert "ssh -t" in call(session, status=1)


def test_an_ssh_login_has_the_consoles_sandbox(session, tmp_path):
    need(
        subprocess.run(["unshare", "--user", "--mount", "--map-root-user", "true"]).returncode == 0,
        "user namespaces are not allowed",
    )
    home = tmp_path / "var/lib/inkmatch"
    session.with_name("launch").write_text(
        f"#!/bin/bash\ntouch saved {tmp_path}/outside\n"
        'echo "$INKMATCH_CONFINED $(grep NoNewPrivs /proc/self/status) $(readlink /proc/self/ns/net)" >facts\n'
    )
    with Login(session) as login:
        assert login.status() == 0
    confined, _, no_new_privileges, network = (home / "facts").read_text().split()
    assert (home / "saved").exists() and not (tmp_path / "outside").exists()
    assert (confined, no_new_privileges) == (str(home), "1") and network != os.readlink("/proc/self/ns/net")


def test_a_new_login_takes_over(session):
    with Login(session) as old:
        old.expect("open with")
        with Login(session) as new:
            new.expect("open with")
            old.expect("Another login has taken over")


def test_the_console_waits_for_a_login_to_end(session):
    with Login(session) as remote:
        remote.expect("open with")
        with Login(session, "--console") as console:
            console.expect("open at another login")
            remote.send("0\n")
            assert remote.status() == 0
            assert b"taken over" not in remote.seen
            console.expect("open with")


def test_enter_takes_the_station_back_to_the_console(session):
    with Login(session) as remote:
        remote.expect("open with")
        with Login(session, "--console") as console:
            console.expect("Press Enter")
            console.send("\n")
            console.expect("open with")
            remote.expect("Another login has taken over")


def test_the_console_keeps_a_failure_on_the_screen(session):
    with Login(session, "--console") as console:
        console.expect("open with")
        console.send("1\n")
        console.expect("The station has stopped")
        console.send("\n")
        assert console.status() == 0


def test_a_dropped_connection_frees_the_instrument(session, tmp_path):
    with Login(session) as login:
        login.expect("open with")
        login.hang_up()
        login.process.wait(60)
        with open(tmp_path / "var/lib/inkmatch/instrument") as instrument:
            fcntl.flock(instrument, fcntl.LOCK_EX)  # else the test times out
