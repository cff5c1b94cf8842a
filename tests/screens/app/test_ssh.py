"""The loop over a real sshd, which this test starts on loopback with keys of its own."""

import contextlib
import getpass
import os
import shlex
import shutil
import socket
import subprocess
import time
from pathlib import Path

import pytest

from firmware_bridge.measuring.subject import Subject
from firmware_bridge.pressroom.demo import Bench, note_calibration
from tests.screens.terminal import INKMATCH, Terminal
from tests.support import need

SSHD = shutil.which("sshd", path="/usr/sbin:/usr/local/sbin")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def ssh(tmp_path):
    """The client's command line, up to the remote command."""
    need(SSHD and shutil.which("ssh"), "OpenSSH's server and client are not installed")
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(mode=0o755, exist_ok=True)  # as root, sshd insists on this empty folder
    for key in ("host", "user"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / key], check=True)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    (tmp_path / "known").write_text(f"[127.0.0.1]:{port} {(tmp_path / 'host.pub').read_text()}")
    (tmp_path / "config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {tmp_path}/host\nAuthorizedKeysFile {tmp_path}/user.pub\n"
        "PidFile none\nStrictModes no\nAuthenticationMethods publickey\nUsePAM no\nPermitUserRC no\n"
        f"DisableForwarding yes\nSetEnv HOME={tmp_path}\n"
    )
    log = tmp_path / "log"
    log.touch()
    with subprocess.Popen([SSHD, "-D", "-f", tmp_path / "config", "-E", log]) as server:
        try:
            wait_until(lambda: "Server listening" in log.read_text() or server.poll() is not None)
            assert server.poll() is None, log.read_text()
            options = [
                f"UserKnownHostsFile={tmp_path}/known",
                "IdentitiesOnly=yes",
                "IdentityAgent=none",
                "BatchMode=yes",
            ]
            login = ["-p", port, "-i", tmp_path / "user", f"{getpass.getuser()}@127.0.0.1"]
            yield ["ssh", "-tt", "-F", "none", *(f"-o{option}" for option in options), *login]
        finally:
            server.terminate()


def is_running(pid):
    with contextlib.suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


def test_a_cut_connection_loses_nothing(ssh, station, tmp_path):
    bench, pid = Bench(pace=0), tmp_path / "pid"
    note_calibration(station.store)
    with bench.emulator as emulator:
        settings = [f"INKMATCH_INSTRUMENT=cr30:{emulator.port}", f"INKMATCH_DATA={station.store.folder}"]
        login = f"echo $$ > {shlex.quote(str(pid))}; exec {shlex.join(['env', *settings, INKMATCH])}"

        with Terminal(*ssh, login) as first:
            first.expect("Measure a target", "CR30 ready")
            bench.place(Subject("target"))
            first.go_on("Use it")
            first.go_on("Weigh this")
            bench.place(Subject("print", station.jobs.get(1).bucket.percents))
            first.go_on("FAIL", "It is added")
            before = station.jobs.get(1).record
            first.process.kill()
        wait_until(lambda: not is_running(int(pid.read_text())))

        with Terminal(*ssh, login) as second:
            second.expect("FAIL", "It is added", "CR30 ready")
            assert station.jobs.get(1).record == before
            second.go_on("Trial 2")
            bench.place(Subject("print", station.jobs.get(1).bucket.percents))
            second.go_on("PASS")
            second.go_on("APPROVED")
            second.send("\x11")
            assert second.finish() == 0

    job = station.jobs.get(1)
    assert job.status == "approved" and [step.kind for step in job.steps] == ["mix", "trial", "add", "trial"]
