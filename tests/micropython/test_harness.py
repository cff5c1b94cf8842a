import pytest

from tests.micropython import MicroPythonError, run
from tests.support import ROOT


def test_it_is_real_micropython_with_ulab():
    script = """
import sys, ulab
from edge.core.arrays import np
print("not part of the result")
RESULT = [sys.implementation.name, np is ulab.numpy, np.array(DATA["numbers"]) * 2, DATA["name"]]
"""
    assert run(script, {"numbers": [1, 2], "name": "红"}) == ["micropython", True, [2, 4], "红"]


def test_every_core_module_imports():
    names = sorted(
        ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for path in (ROOT / "edge/core").rglob("[!_]*.py")
    )
    script = "import sys\nfor name in DATA:\n    __import__(name)\nRESULT = list(sys.modules)"
    assert "edge.core.colour.viewing" in names
    assert set(names) <= set(run(script, names))


def test_a_failing_script_fails_the_test():
    with pytest.raises(MicroPythonError, match="ZeroDivisionError"):
        run("1 / 0")


def test_a_folder_takes_the_place_of_the_core(tmp_path):
    (tmp_path / "own.py").write_text("VALUE = 7")
    scripts = ["import os, own", "RESULT = [own.VALUE, [name for name in os.listdir() if name[0] != '.']]"]
    assert run(scripts, files=tmp_path, heap=256 * 1024) == [7, ["own.py"]]
