"""The report as its readers get it: a local file, in Chromium, with no network."""

import random
import re
import shutil
from pathlib import Path

import pytest

import mdd
from mdd import analysis as ra
from mdd.analysis.cli import main

NAMES = ["<script>alert(1)</script>", 'a"b\\', "=SUM(A1)", "čerpadlo", "$x$", "{{ 7*7 }}", "&lt;"]


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if (program := shutil.which("chromium") or shutil.which("chromium-browser")) is None:
        pytest.skip("chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def report(browser, tmp_path, monkeypatch):
    """Opens the report of a command. It must load nothing else, and run only its own script."""
    monkeypatch.chdir(tmp_path)
    page, mishaps = browser.new_page(offline=True), []
    for event in ("pageerror", "dialog", "console", "request"):
        page.on(event, lambda what: mishaps.append(getattr(what, "url", what)))

    def opened(*words):
        assert main([*map(str, words), "--report", "page.html"]) == 0
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield opened
    assert mishaps == [page.url]
    page.close()


def section(page, title):
    return page.locator("section", has=page.get_by_role("heading", name=title)).first


def column(part, number):
    return part.locator(f"tbody tr:visible td:nth-child({number})").all_inner_texts()


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_answer_comes_first_and_the_evidence_follows(report):
    page = report("analyze", "--example", "human-module")
    answer = page.locator(".answer")
    assert "the other 0.000343899 is 3.01 hours of downtime a year" in answer.inner_text()
    assert answer.bounding_box()["y"] < 150
    titles = " | ".join(page.locator("h3").all_inner_texts())
    assert re.search(
        "Levels.*below level 2.*below level 1.*cut.*Which step.*Diagram.*Inputs.*Assum", titles
    )
    assert page.locator("nav a").all_text_contents() == page.locator("h3").all_inner_texts()
    assert "x4 (doctor: correct diagnosis)" in section(page, "below level 2").text_content()
    charts = [section(page, f"below level {j}").locator("svg").count() for j in (1, 2)]
    assert charts == [0, 1]  # at level 1 all tie
    assert all(each.bounding_box()["height"] > 50 for each in page.locator("figure svg").all())
    assert "risk reduction worth" in section(page, "Importance").inner_text()
    assert mdd.__version__ in page.locator("footer").inner_text()
    page.set_viewport_size({"width": 380, "height": 700})
    assert fits(page)
    assert all(x.bounding_box()["width"] < 380 for x in page.locator("svg.bars").all())


def test_tables_sort_by_value_and_by_name(report):
    availabilities = {"p10": 0.5, "p2": 1 - 1e-9, "p1": 0.999}
    ra.System(
        ra.series(*map(ra.Component, availabilities, availabilities.values(), strict=True))
    ).save("m.mdd")
    table = section(report("analyze", "m.mdd"), "Importance")
    table.get_by_role("button", name="criticality").click()
    assert column(table, 1) == ["p10", "p1", "p2"]
    table.get_by_role("button", name="criticality").click()
    assert column(table, 1) == ["p2", "p1", "p10"]
    table.get_by_role("button", name="component").press("Enter")
    assert column(table, 1) == ["p1", "p2", "p10"]


def test_names_stay_text(report):
    rows = ([n / 20, 0.2, 0.8 - n / 20] for n in range(1, len(NAMES) + 1))
    parts = [ra.Component(name, next(rows), states=[name, "mid", "top"]) for name in NAMES]
    ra.System(ra.series(*parts), name="</title><b>").save("m.mdd")
    page = report("analyze", "m.mdd")
    assert page.title() == page.locator("h1").inner_text() == "Reliability of </title><b>"
    assert column(section(page, "Inputs"), 1) == NAMES
    for title in ("Importance", "Diagram"):
        assert set(NAMES) <= set(section(page, title).locator("text").all_text_contents())
    assert page.locator("script").count() == 1


def test_a_fault_tree_of_a_thousand_events(report):
    chance, trains = random.Random(1), range(250)
    event = '<define-basic-event name="e{}"><float value="{}"/></define-basic-event>'.format
    events = "".join(event(i, 10 ** chance.uniform(-5, -2)) for i in range(1000))
    pair = '<or><basic-event name="e{}"/><basic-event name="e{}"/></or>'.format
    cuts = "".join(
        f"<and>{pair(4 * i, 4 * i + 1)}{pair(4 * i + 2, 4 * i + 3)}</and>" for i in trains
    )
    top = f'<define-gate name="top"><or>{cuts}</or></define-gate>'
    Path("t.xml").write_text(
        f'<opsa-mef><define-fault-tree name="t">{top}{events}</define-fault-tree></opsa-mef>'
    )
    page = report("analyze", "t.xml")
    assert page.locator(".answer").inner_text().startswith("top occurs with probability")
    assert Path("page.html").stat().st_size < 1_000_000
    assert fits(page)
    assert page.evaluate("document.body.scrollHeight") < 6000
    diagram = section(page, "Diagram")
    assert "Cut to fit" in diagram.text_content()
    edges = {text.strip() for text in diagram.locator(".edge text").all_text_contents()}
    assert "occurs" in edges
    assert not edges & {"0", "1"}
    table = section(page, "Importance")
    table.get_by_role("button", name="RAW").click()
    worths = list(map(float, column(table, 5)))
    assert (len(worths), worths) == (1000, sorted(worths, reverse=True))
    table.get_by_role("searchbox").fill("e999")
    assert column(table, 1) == ["e999"]
    table.get_by_role("searchbox").fill("")
    page.emulate_media(media="print")
    assert len(column(table, 1)) == 40
    page.set_viewport_size({"width": 600, "height": 900})
    assert section(page, "Fault tree").locator("svg").bounding_box()["width"] <= 600
    assert table.get_by_text("40 of 1000 rows are printed").is_visible()
    assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf())) <= 10


def test_several_systems_have_a_summary_and_links(report):
    tree = Path(__file__).parents[3] / "examples" / "cooling.xml"
    page = report("analyze", tree, "--top", "No*", "--mission-time", 72)
    assert column(section(page, "Summary"), 1) == ["NoCooling", "NoVenting"]
    target = page.get_by_role("link", name="NoVenting").get_attribute("href")
    assert page.locator(f"{target} h2").inner_text() == "NoVenting"
    assert all(x in section(page, "Assumptions").inner_text() for x in ("72", "Failure logic"))


def test_a_reconstruction(report):
    Path("log.csv").write_text("a,b,level\n1,0,1\n0,0,0\n")
    Path("parts.csv").write_text("component,p0,p1\na,0.5,0.5\nb,0.5,0.5\n")
    page = report("reconstruct", "log.csv", "--components", "parts.csv")
    answer = page.locator(".answer").inner_text()
    assert "1 of 4 states undetermined" in answer
    assert "works with probability 0.5 to 0.75" in answer
    assert column(section(page, "Observe next"), 2) == ["1"]
    assert page.locator("figure svg").count() == 4  # the levels, the ranking, and both diagrams


def test_no_line_breaks_within_a_number(report):
    ra.System(ra.series(ra.Component("a", unavailability=1.25e-7))).save("m.mdd")
    page = report("analyze", "m.mdd")
    for part in (page.locator(".answer"), section(page, "Inputs")):
        number = part.get_by_text("1.25e-07", exact=True).first
        number.evaluate("x => x.parentNode.style.width = '1px'")
        assert number.evaluate("x => x.getClientRects().length") == 1


def test_figures_of_one_instant_say_so_under_a_mean(report):
    lines = 'system = "a"', "mission_time = 9", "[components.a]", "failure_rate = 0.01"
    Path("m.toml").write_text("\n".join([*lines, "test_interval = 3"]), encoding="utf-8")
    titles = report("analyze", "m.toml").locator("h3").all_inner_texts()
    timed = [title.split()[0] for title in titles if title.endswith("at the mission time")]
    assert timed == ["Levels,", "Importance"]


def test_a_log_that_may_be_misread_says_so_in_the_answer(report):
    rows = "time,component,state", "0,a,0", "0,system,0", "99,a,1", "99,system,1", "100,a,1"
    Path("h.csv").write_text("\n".join(rows), encoding="utf-8")
    answer = report("reconstruct", "h.csv", "--estimate").locator(".answer")
    assert "The worst state is the usual one" in answer.inner_text()
