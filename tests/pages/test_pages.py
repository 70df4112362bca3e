"""The pages as a real browser shows them. Without Chromium on the PATH these tests are skipped."""

import json
import shutil
from itertools import combinations

import pandas as pd
import pytest

import cacheopt
from cacheopt.instances.logs import zipf_log
from cacheopt.problems import problem_names
from cacheopt.tables import cell_text
from tests.pages.browser import Browser
from tests.support import THOROUGH, command, command_json

WIDTHS = DESKTOP, PHONE = 1280, 360
ODD = [
    "<script>document.title='run'</script>",
    '"><img src=x>',
    "</td></table><!--",
    "{{ 7 * 7 }}",
    "$a^$ &amp;",
]
STAR = {"transfer_price": 0.02, "storage_price": 0.023}


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("needs chromium on the PATH")
    browser = Browser(program, tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def page(tmp_path):
    return tmp_path / "page.html"


def show(browser, page, width=PHONE):
    """Open it, and hold it to what every page promises: it asks for nothing, and fits the screen."""
    browser.open(page, width)
    assert [url for url in browser.requested() if not url.startswith("data:")] == [page.as_uri()]
    assert browser.complaints() == []
    assert browser.texts("script") == []
    assert browser.value("document.documentElement.scrollWidth") <= width
    assert browser.value("[...document.images].every(image => image.naturalWidth > 0)")


def apart(a, b):
    return (
        a["right"] <= b["left"]
        or b["right"] <= a["left"]
        or a["bottom"] <= b["top"]
        or b["bottom"] <= a["top"]
    )


@pytest.mark.parametrize("width", WIDTHS)
def test_an_audit_gives_the_answer_first_and_draws_it_to_scale(browser, page, tmp_path, width):
    zipf_log(300, 30, ["x", "y", "z"], 90, size=5e10, lifetime=4).to_csv(tmp_path / "log.csv", index=False)
    flags = ("--transfer-price", 0.02, "--storage-price", 0.023, "--ttl", "30d", "-o", page)
    answer = command_json("audit", tmp_path / "log.csv", *flags)
    show(browser, page, width)
    assert " ".join(browser.texts("h1, .advice")) == answer["summary"]
    headings = ["Cost by policy", "Cost by TTL", "The worst objects", "The worst nodes", "Assumptions"]
    assert browser.texts("h2") == headings
    assert browser.texts("#worst-objects tbody th") == [row["name"] for row in answer["worst_objects"]]
    assert all(box["right"] <= width for box in browser.boxes("td"))

    costs = sorted(row["cost"] for row in (answer["optimum"], answer["best_ttl"], *answer["policies"]))
    starts, ends = browser.boxes(".bar :first-child"), browser.boxes(".bar :last-child")
    lengths = [end["right"] - start["left"] for start, end in zip(starts, ends, strict=True)]
    assert lengths == pytest.approx([lengths[-1] * cost / costs[-1] for cost in costs], abs=1)

    [chart], [curve], [best] = map(browser.boxes, (".chart", "polyline.cost", ".mark.best"))
    height = chart["bottom"] - (best["top"] + best["bottom"]) / 2
    top = float(browser.texts(".chart .y")[-1].replace(",", ""))
    assert height == pytest.approx(chart["height"] * answer["best_ttl"]["cost"] / top, abs=1)
    assert height == pytest.approx(chart["bottom"] - curve["bottom"], abs=2)
    assert all(apart(a, b) for a, b in combinations(browser.boxes(".chart .x, .mark b"), 2))


def test_odd_names_in_a_log_stay_text(browser, page):
    names = [*ODD, "/" + "long" * 200]
    rows = [(time, name, name) for name in names for time in (0, 10, 10**7)]
    cacheopt.write_report(
        cacheopt.audit(pd.DataFrame(rows, columns=["time", "node", "object"]), **STAR), page
    )
    show(browser, page)
    for section in ("#worst-objects", "#worst-nodes"):
        assert sorted(browser.texts(f"{section} tbody th")) == sorted(names)
    assert browser.texts("img") == []


def test_odd_names_in_an_instance_stay_text(browser, page):
    edges = [{"source": ODD[0], "target": name, "cost": 3} for name in ODD[1:]]
    requests = [{"node": name, "time": 1} for name in ODD]
    words = {"name": "</title>" + ODD[0], "description": " ".join(ODD) + "\x1b"}
    cacheopt.write_report(
        {"problem": "spacetime", "origin": ODD[0], "edges": edges, "requests": requests} | words, page
    )
    show(browser, page)
    assert words["name"] in browser.value("document.title")
    assert browser.texts("#assumptions p") == [" ".join(ODD) + "\\x1b"]
    assert len(browser.texts("img")) == 1


@pytest.mark.parametrize(
    ("times", "options"),
    [
        ([5], STAR),
        ([0, 1], STAR | {"ttl": 0}),
        ([0, 60, 9000], STAR | {"ttl": "inf"}),
        ([0, 60, 9000], STAR | {"storage_price": 0}),
        ([0, 60, 9000], STAR | {"transfer_price": 0, "ttl": "1h"}),
        ([0, 60, 9000], {"storage_price": 0, "transfer_price": 0}),
        ([0, 60, 9e8], {"storage_price": 1e-11, "transfer_price": 1e-11}),
        ([0, 60, 9e8], {"storage_price": 1e9, "transfer_price": 1e9}),
    ],
)
def test_the_smallest_logs_and_the_oddest_prices_have_a_page(browser, page, times, options):
    cacheopt.write_report(cacheopt.audit(pd.DataFrame({"time": times}), **options), page)
    show(browser, page)
    [chart] = browser.boxes(".chart")
    assert all(chart["top"] - 7 <= dot["top"] <= chart["bottom"] for dot in browser.boxes(".mark"))


@pytest.mark.parametrize("name", problem_names())
def test_every_problem_has_a_report(browser, page, tmp_path, name):
    file = f"example:{name}" if THOROUGH else tmp_path / "small.json"
    if not THOROUGH:
        cacheopt.generate(name, "small", seed=1).save(file)
    answer = json.loads(command("report", file, "-o", page, "--json").stdout)
    show(browser, page)
    assert browser.texts("h1") == [
        f"The least that any plan can cost is {cell_text(answer['optimum']['cost'])}."
    ]
    assert set(browser.texts("tbody th")) == {"optimum", *(row["algorithm"] for row in answer["algorithms"])}
    assert len(browser.texts("#plan img")) == 1


def test_a_page_says_when_there_is_no_plan_or_no_proof(browser, page):
    assert command("report", "example:multicache/unreachable", "-o", page).exit_code == 1
    show(browser, page)
    assert browser.texts("h1")[0].startswith("This instance has no plan")
    command("report", "example:spacetime/odd-cycle", "--time-limit", 0, "-o", page)
    show(browser, page)
    assert "optimum" not in browser.texts("tbody th")
    assert "between" in browser.texts("h1")[0] or browser.texts("h1")[0].startswith("No plan was found")


def test_a_plan_that_beats_the_optimum_says_what_it_was_allowed(browser, page):
    cacheopt.write_report("example:streams", page)
    show(browser, page, DESKTOP)
    assert browser.texts(".bars .name") == ["optimum", "greedy-interval *", "lookahead-greedy"]
    assert "auxiliary buffer" in browser.texts(".bars + .aside")[0]
    assert (
        "with no extra allowance is lookahead-greedy, which pays 6, 20% more" in browser.texts(".advice")[0]
    )


def test_a_report_never_overwrites_its_instance(tmp_path):
    file = tmp_path / "instance.json"
    cacheopt.load("example:uniform").save(file)
    assert command("report", file, "-o", file).exit_code == 2
    cacheopt.load(file)
