"""Lists the public functions, classes, members and arguments of a checkout.

python tests/released/surface.py CHECKOUT > tests/released/surface.txt
"""

import ast
import sys
from pathlib import Path


def _arguments(function):
    given = function.args
    names = [one.arg for one in given.posonlyargs + given.args if one.arg not in ("self", "cls")]
    return " ".join(names + (["*"] + [one.arg for one in given.kwonlyargs] if given.kwonlyargs else []))


def _public(node):
    return isinstance(node, ast.FunctionDef | ast.ClassDef) and (
        node.name[0] != "_" or node.name == "__init__"
    )


def _lines(prefix, body):
    for node in filter(_public, body):
        if isinstance(node, ast.FunctionDef):
            yield f"{prefix}{node.name} {_arguments(node)}".strip()
            continue
        yield prefix + node.name
        if node.decorator_list or any(getattr(base, "id", "") == "NamedTuple" for base in node.bases):
            fields = [field.target.id for field in node.body if isinstance(field, ast.AnnAssign)]
            yield f"{prefix}{node.name}.__init__ {' '.join(fields)}".strip()
        yield from _lines(f"{prefix}{node.name}.", node.body)


def surface(root):
    """A line for each, as `module:name argument...`."""
    for path in sorted([*root.glob("edge/**/*.py"), *root.glob("firmware_bridge/**/*.py")]):
        if "board_files" not in path.parts:  # those run in an exported folder, under names of their own
            module = ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
            yield from _lines(f"{module}:", ast.parse(path.read_text()).body)


if __name__ == "__main__":
    print("\n".join(surface(Path(sys.argv[1]))))
