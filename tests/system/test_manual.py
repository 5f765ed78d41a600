import re
from pathlib import Path

import pytest
from qgis.PyQt.QtCore import QCoreApplication, QTranslator, QUrl

from support.toolbox import algorithm
from tools import manual, strings
from tools.headless import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda path: str(path.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_every_page_is_in_the_contents():
    contents = (ROOT / "docs" / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in PAGES if f"({page.name})" not in contents] == ["README.md"] * 2


def test_the_reference_is_up_to_date():
    assert (ROOT / "docs" / "reference.md").read_text(encoding="utf-8") == manual.reference(), (
        "run make manual"
    )


def test_an_algorithm_has_an_icon_and_an_offline_help_page():
    for name in re.findall(r"`gridquake:(\w+)`", manual.reference()):
        page = Path(QUrl(algorithm(name).helpUrl()).toLocalFile()).read_text(encoding="utf-8")
        assert all(parameter.name() in page for parameter in algorithm(name).parameterDefinitions())
        assert not algorithm(name).icon().pixmap(16).isNull()


def test_labels_go_through_qt_translation():
    class Shouting(QTranslator):
        def isEmpty(self):
            return False

        def translate(self, context, text, *_):
            return text.upper() if context == "GridQuake" else None

    translator = Shouting()
    QCoreApplication.installTranslator(translator)
    try:
        made = algorithm("outagescenario").create()
        labels = [
            made.displayName(),
            *(
                text
                for parameter in made.parameterDefinitions()
                for text in (parameter.description(), parameter.help())
            ),
        ]
    finally:
        QCoreApplication.removeTranslator(translator)
    assert labels == [label.upper() for label in labels]
    assert "Earthquake outage scenario" in strings.texts()
