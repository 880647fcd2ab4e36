import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sprint_stream
from tests.cli.browser import started_browser
from tests.cli.helpers import AWKWARD_NAMES, invoke, query


@pytest.fixture(scope="module")
def browser():
    if (driver := shutil.which("chromedriver")) is None:
        if os.environ.get("SPRINT_STREAM_REQUIRE_BROWSER"):
            pytest.fail("chromedriver is missing")
        pytest.skip("needs Chromium and chromedriver")
    with started_browser(driver) as started:
        yield started


@pytest.fixture
def awkward_page(browser, awkward_database, tmp_path):
    browser.open(sprint_stream.report(awkward_database, tmp_path / "report.html", top=400))
    return browser


def test_the_page_loads_nothing_and_runs_none_of_the_users_text(awkward_page):
    assert awkward_page.console() == []
    assert awkward_page.evaluate("performance.getEntriesByType('resource')") == []
    assert (
        awkward_page.evaluate("document.querySelectorAll('img, b, u, [src], [href]').length") == 0
    )
    assert set(AWKWARD_NAMES) <= set(awkward_page.texts("#pairs td"))
    assert "a&amp;b.fasta" in awkward_page.texts(".account")[0]
    assert "<u>lost" in awkward_page.texts(".account")[1]


def test_typing_narrows_the_table_to_the_matching_pairs(awkward_page, awkward_database):
    new = "select cast(rank as text), protein_a, protein_b from predictions where not known"
    pairs = query(awkward_database, f"{new} order by rank limit 400")
    ranks = "#pairs td:first-child"
    assert awkward_page.texts(ranks) == [rank for rank, *_ in pairs]

    awkward_page.type("#search", "o'neil")
    matching = [rank for rank, *names in pairs if "O'Neil" in names]
    assert awkward_page.texts(ranks) == matching != []
    assert awkward_page.texts("#matches") == [f"{len(matching)} of {len(pairs)}"]
    awkward_page.type("#search", "o'neil nobody")
    assert awkward_page.texts(ranks) == []


def test_the_histogram_counts_every_kept_pair(awkward_page, awkward_database):
    for style, known in (("first", 0), ("second", 1)):
        counts = [
            re.search(r": (\d+) from", hint)[1] for hint in awkward_page.texts(f"rect.{style}")
        ]
        assert [(sum(map(int, counts)),)] == query(
            awkward_database, f"select count(*) from predictions where known = {known}"
        )


def test_a_stored_evaluation_is_shown_with_its_curves(browser, here):
    evaluation = sprint_stream.evaluate("small.db", folds=3)
    browser.open(sprint_stream.report("small.db", here / "report.html"))
    assert len(browser.texts("polyline")) == 2 * len(evaluation.results) > 0
    cells = " ".join(browser.texts("td"))
    assert all(f"{result.auroc:.3f}" in cells for result in evaluation.results)


def test_the_report_needs_no_extra_and_no_index(here):
    sprint_stream.evaluate("small.db", folds=3)
    shutil.rmtree("small.db-hsps")
    script = (
        "import sys; sys.modules.update(matplotlib=None, sklearn=None, scipy=None, pandas=None);"
        "import sprint_stream; sprint_stream.report('small.db', 'page.html')"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    assert "<polyline" in Path("page.html").read_text("utf-8")


def test_a_database_without_predictions_says_so(here):
    invoke("index", "proteins.fasta", "-o", "bare.db")
    invoke("report", "bare.db")
    assert "no predictions yet" in Path("bare.db-report.html").read_text("utf-8")
    assert "no predictions yet" in invoke("export", "bare.db", status=1).stderr
