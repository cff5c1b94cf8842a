"""The command completion."""

import argparse
from pathlib import Path

import shtab

from tui.cli.arguments import set_action
from tui.cli.commands import COMMANDS, add_arguments, top_parser
from tui.cli.output import Report


def completion_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=("bash", "zsh"))
    set_action(parser, _script)


def _script(args: argparse.Namespace) -> Report:
    top = top_parser()
    choices = top.add_subparsers(dest="command")
    for name, (_, summary) in COMMANDS.items():
        add_arguments(name, choices.add_parser(name, help=summary))
    _offer_files(top)
    script = shtab.complete(top, args.shell)
    return Report({"script": script}, script.expandtabs().splitlines())


def _offer_files(parser: argparse.ArgumentParser) -> None:
    for action in parser._actions:  # argparse has no public way to list them
        if action.type is Path:
            vars(action)["complete"] = shtab.FILE
        elif isinstance(action.choices, dict):
            for one in action.choices.values():
                if isinstance(one, argparse.ArgumentParser):
                    _offer_files(one)
