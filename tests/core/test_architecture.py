import ast

from tools.headless import ROOT


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module.split(".")[0]


def test_imports_go_one_way():
    forbidden = {
        "core": {"qgis", "PyQt5", "PyQt6", "processing", "ui", "processing_provider"},
        "ui": {"PyQt5", "PyQt6", "processing_provider"},
    }
    for folder, names in forbidden.items():
        for path in (ROOT / folder).rglob("*.py"):
            assert not names & set(imported_by(path)), path
