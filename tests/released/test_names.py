"""surface.txt lists what the released commit e75728a offered."""

import inspect
import pkgutil
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from edge import _moved
from tests.support import ROOT

SURFACE = [line.split() for line in Path(__file__).with_name("surface.txt").read_text().splitlines()]
MODULES = sorted({path.partition(":")[0] for path, *_ in SURFACE})


def _takes(found, arguments):
    """Whether a call with these arguments, by position or by name, still fits."""
    if not arguments or not callable(found):
        return True
    now = [one for one in inspect.signature(found).parameters.values() if one.name not in ("self", "cls")]
    names = [one.name for one in now]
    renamed = [old for table in _moved._RENAMED.values() for old, new in table.items() if new in names]
    placed = arguments[: arguments.index("*")] if "*" in arguments else arguments
    in_order = all(old == new or old in renamed for old, new in zip(placed, names, strict=False))
    needed = [
        one.name
        for one in now[len(placed) :]
        if one.default is one.empty and one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL)
    ]
    return in_order and set(arguments) <= {"*", *names, *renamed} and set(needed) <= set(arguments)


@pytest.mark.parametrize("module", MODULES)
def test_released_names_import_from_their_old_module_and_take_their_old_arguments(module):
    for path, *arguments in SURFACE:
        if path.startswith(f"{module}:"):
            assert _takes(pkgutil.resolve_name(path.removesuffix(".__init__")), arguments), path


def test_an_old_name_is_the_very_thing_that_the_new_one_is():
    from edge.core.ranking import Recipe

    from edge.core import viewing
    from edge.core.colour.viewing import Viewing
    from edge.core.matching.ranking import Candidate

    assert viewing.Viewing is Viewing and Recipe is Candidate
    recipe = Recipe([0.1], np.ones(31), 0.3, doubt=0.4, flare=0.2, touchiness=0.0, cost=1.0)
    assert (recipe.doubt, recipe.model_error, recipe.flare, recipe.expected) == (0.4, 0.4, 0.2, 0.5)


def test_a_module_that_moved_whole_is_the_same_module():
    assert import_module("edge.core.viewing") is import_module("edge.core.colour.viewing")


def test_star_imports_work_and_unknown_names_fail_as_usual():
    names = {}
    exec("from edge.station.shelves import *\nfrom edge.core.palette import *", names)
    assert {"Papers", "Targets", "Doubt", "Palette"} <= set(names)
    with pytest.raises(ImportError):
        exec("from edge.core.viewing import Nothing")
    with pytest.raises(ModuleNotFoundError):
        exec("import edge.core.nothing")


def test_new_paths_do_not_load_the_table():
    script = "import sys, edge.station.station, tui.cli.recipes.match; sys.exit('edge._moved' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_our_own_code_and_docs_use_no_old_path():
    gone = [name for name in _moved.MOVED if ":" not in name and not (ROOT / name.replace(".", "/")).is_dir()]
    gone = [name for name in gone if not (ROOT / f"{name.replace('.', '/')}.py").exists()]
    old = re.compile(rf"\b({'|'.join(map(re.escape, gone))})\b")
    patterns = ("edge/**/*.py", "firmware_bridge/**/*.py", "tui/**/*.py", "docs/*.md", "README.md")
    paths = [path for pattern in patterns for path in ROOT.glob(pattern) if path.name != "_moved.py"]
    assert [path.name for path in paths if old.search(path.read_text())] == []
