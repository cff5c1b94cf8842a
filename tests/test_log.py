import pytest

from edge import log
from firmware_bridge.doctor.checks import check_program


@pytest.fixture(autouse=True)
def state(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


def test_a_fault_is_kept_with_its_traceback_but_without_local_variables():
    def divide(recipe):
        return len(recipe) / 0

    recipe = "Rubine 12.5"
    with pytest.raises(ZeroDivisionError) as caught:
        divide(recipe)
    log.log_fault(caught.value)
    text = log.log_path().read_text()
    assert "in divide" in text and "ZeroDivisionError" in text and recipe not in text


def test_it_stays_small_and_keeps_the_latest():
    for number in range(200):
        log.log_event(f"{'x' * 50_000}\x1b[2J\udcff event {number}")
    files = sorted(log.log_path().parent.iterdir(), reverse=True)
    text = "".join(path.read_text() for path in files)
    assert len(files) <= 2 and len(text) < 600_000 and text.endswith("event 199\n") and "\x1b" not in text


def test_a_log_that_cannot_be_written_fails_nothing(tmp_path):
    (tmp_path / "state").write_text("a file in the folder's place")
    log.log_event("lost")
    assert not log.log_path().exists()


def test_the_doctor_names_it():
    assert any(str(log.log_path()) in finding.message for finding in check_program())
