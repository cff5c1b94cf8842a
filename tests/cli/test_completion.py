import shutil
import subprocess

import pytest

from tests.support import inkmatch, need
from tui.cli.commands import COMMANDS

ASK_BASH = """
source "$1"; shift
COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); COMP_LINE="$*"; COMP_POINT=${#COMP_LINE}
_shtab_inkmatch
echo "${COMPREPLY[@]}"
"""


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("ma", "match"), ("inks im", "import"), ("match --max-i", "--max-inks"), ("read swa", "swatch.csv")],
)
def test_bash_completes_commands_flags_and_files(tmp_path, typed, offered):
    (tmp_path / "script").write_text(inkmatch("completion", "bash").out)
    (tmp_path / "swatch.csv").touch()
    command = ["bash", "-c", ASK_BASH, "bash", tmp_path / "script", "inkmatch", *typed.split()]
    assert subprocess.run(command, capture_output=True, text=True, cwd=tmp_path).stdout.split() == [offered]


def test_zsh_takes_its_script_which_has_every_command():
    need(shutil.which("zsh"), "zsh is not installed")
    script = inkmatch("completion", "zsh").out
    assert all(f"{name}:" in script for name in COMMANDS)
    subprocess.run(["zsh", "-n"], input=script, text=True, check=True)
