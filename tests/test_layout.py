import ast
from collections import Counter

from tests.support import ROOT

SOURCE = [path for package in ("edge", "firmware_bridge", "tui") for path in (ROOT / package).rglob("*.py")]


def test_no_folder_has_over_a_dozen_modules():
    counts = Counter(str(path.parent.relative_to(ROOT)) for path in SOURCE if path.name != "__init__.py")
    assert {folder: count for folder, count in counts.items() if count > 12} == {}


def test_each_folder_says_what_belongs_there():
    silent = [
        path
        for path in SOURCE
        if path.name == "__init__.py" and not ast.get_docstring(ast.parse(path.read_text()))
    ]
    assert silent == []


def test_no_record_holds_any():
    nodes = (node for path in SOURCE for node in ast.walk(ast.parse(path.read_text())))
    records = [
        one for one in nodes if isinstance(one, ast.ClassDef) and "TypedDict" in map(ast.unparse, one.bases)
    ]
    names = {one.name: {part.id for part in ast.walk(one) if isinstance(part, ast.Name)} for one in records}
    assert "SampleRecord" in names
    assert [record for record, used in names.items() if used & {"Any", "Record"}] == []
