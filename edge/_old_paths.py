"""Keeps released import paths working. The table in `edge._moved` loads only when an old path is asked for."""

import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType


def moved_from(module: str) -> Callable[[str], object]:
    """The `__getattr__` of a module that some released names have left."""

    def find(name: str) -> object:
        if name != "__all__" and name.startswith("__"):
            raise AttributeError(name)
        # `from package import module` asks here first, before it imports that module.
        if PathFinder.find_spec(name, vars(sys.modules[module]).get("__path__", [])):
            raise AttributeError(name)
        from edge._moved import look_up

        return look_up(module, name)

    return find


class _OldModules:
    """Python asks this last, so it sees only the modules that have no file."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith(("edge.", "firmware_bridge.")):
            return None
        from edge._moved import MOVED

        if name not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=not MOVED[name])  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        from edge._moved import moved_whole

        if same := moved_whole(module.__name__):
            sys.modules[module.__name__] = same  # so that what a program sets on it takes effect, too
            return
        find = moved_from(module.__name__)
        vars(module).update(__getattr__=find, __dir__=lambda: find("__all__"))


sys.meta_path.append(_OldModules())
