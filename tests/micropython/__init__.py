"""Runs scripts under real MicroPython with ulab, which comes as WebAssembly for Node."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from tests.support import ROOT, need

PACKAGE = ROOT / ".venv/micropython/node_modules/@micropython/micropython-webassembly-pyscript"


class MicroPythonError(AssertionError):
    """The script raised, or the interpreter crashed. The message holds the traceback."""


def run(source, data=None, files=None, *, heap=16 * 2**20):
    """Runs `source` with `data` as the global DATA, and returns what it leaves in the global RESULT.

    Both travel as JSON; arrays, on either side, go as lists. The script can import the core as it is in
    the checkout or, given `files`, whatever that folder holds. `heap` is the size in bytes that the heap
    starts with. It is no limit: this build collects garbage only between scripts, and grows its heap
    meanwhile. `source` may therefore be a list of scripts, which share their globals.
    """
    node = shutil.which("node", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}")
    need(node and PACKAGE.is_dir(), "MicroPython is not installed: run `make test`")
    if files is None:
        folder, paths = ROOT, [ROOT / "edge/__init__.py", *(ROOT / "edge/core").rglob("*.py")]
    else:
        folder = Path(files)
        paths = [path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts]
    job = {
        "package": str(PACKAGE),
        "heap": heap,
        "files": {path.relative_to(folder).as_posix(): str(path) for path in paths},
        "data": json.dumps(data, default=lambda array: array.tolist(), ensure_ascii=False),
        "scripts": [source] if isinstance(source, str) else list(source),
    }
    done = subprocess.run(
        [node, Path(__file__).with_name("runner.mjs")],
        input=json.dumps(job),
        capture_output=True,
        encoding="utf-8",
        timeout=280,
    )
    if done.returncode != 0:
        raise MicroPythonError(done.stderr)
    print(done.stderr, end="")
    return json.loads(done.stdout)
