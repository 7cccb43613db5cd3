"""The report, as a browser shows it with no network."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import pairwright as pw
from pairwright.model import extras

MARKUP = [
    "<script>window.ran=1</script>",
    '"><img src=x onerror="window.ran=1">',
    "$\\frac{$",
    "{{ 7*7 }}",
    "_a&amp;",
]
SHIFTS = [
    ("Ada", "desk", 7, "early"),
    ("Ben", "gate", 10, "early"),
    ("Eve", "shop", 5, "early"),
    ("Eve", "bar", 2.5, "late"),
]


def large():
    rng = np.random.default_rng(1)
    edges = [(f"a{k}", f"b{k}", int(rng.integers(1, 1000)), f"c{k % 40}") for k in range(3000)]
    return pw.solve(pw.Matching(edges, quota=50))


def staged(kind, count):
    rng = np.random.default_rng(2)
    return pw.solve(
        kind(
            [
                (k, (k + step) % count, *rng.integers(1, 30, 4).tolist())
                for k in range(count)
                for step in (1, 3)
            ]
        ),
        gap=0.05,
    )


CASES = {
    "small": (
        lambda: pw.solve(pw.Matching(SHIFTS, quotas={"early": 2})),
        ["The matching", "Quotas", "over time"],
    ),
    "two sides": (lambda: pw.solve(pw.Matching(SHIFTS, bipartite=True)), ["The matching"]),
    "large": (large, ["Too large to draw", "The 20 that matter most"]),
    "infeasible": (
        lambda: pw.solve(pw.Matching(SHIFTS, quotas={"late": (2, 3)})),
        ["Rules in conflict", "late"],
    ),
    "empty": (lambda: pw.solve(pw.Matching([])), ["0 pairs"]),
    "long names": (
        lambda: pw.solve(pw.Matching([("x" * 300, "y " * 200, 1e15, "z" * 300)], quota=1)),
        ["The matching"],
    ),
    "plan": (
        lambda: staged(pw.TwoStageMatching, 8),
        ["Now against later", "Spread over", "simpler policies"],
    ),
    "tree": (lambda: staged(pw.TwoStageTree, 9), ["The tree", "Now against later"]),
    "large tree": (lambda: staged(pw.TwoStageTree, 100), ["Too large to draw"]),
    "completed": (
        lambda: staged(pw.TwoStageMatching, 8).complete(np.arange(640.0).reshape(40, 16) % 37),
        ["standard error"],
    ),
}


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium).new_context(offline=True).new_page()


@pytest.fixture
def show(browser, tmp_path):
    """Open a result's report. Any error in it, and any request for another file, fails the test."""
    path, trouble = tmp_path / "report.html", []
    listeners = {
        "pageerror": lambda error: trouble.append(error),
        "request": lambda request: request.url == path.as_uri() or trouble.append(request.url),
    }
    for event, listener in listeners.items():
        browser.on(event, listener)

    def open_report(result):
        result.save(path)
        browser.goto(path.as_uri())
        return browser

    yield open_report
    for event, listener in listeners.items():
        browser.remove_listener(event, listener)
    assert not trouble


def column(page, number):
    return page.locator(f"#pairs tbody td:nth-child({number})").all_text_contents()


@pytest.mark.filterwarnings("error::UserWarning:pairwright.report", "error::RuntimeWarning")
@pytest.mark.parametrize("case", CASES)
def test_the_page_says_what_was_found_and_fits_wide_and_narrow(show, case):
    solve, phrases = CASES[case]
    result = solve()
    page = show(result)
    assert page.inner_text("h1") == " ".join(str(result).split("\n")[0].split())
    text = page.inner_text("body")
    assert [phrase for phrase in phrases if phrase not in text] == []
    for width in (1280, 340):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_pairs_sort_as_numbers_and_filter(show):
    page = show(CASES["small"][0]())
    page.click("#pairs th:nth-child(3)")
    assert column(page, 3) == ["2.5", "7", "10"]
    page.click("#pairs th:nth-child(3)")
    assert column(page, 1) == ["Ben", "Ada", "Eve"]
    page.fill("#pairs input", "EARLY ad")
    assert column(page, 1) == ["Ada"]


def test_a_long_table_sorts_and_filters_the_rows_that_are_not_on_show(show):
    result = large()
    page = show(result)
    assert len(column(page, 1)) == 20
    page.click("#pairs .more")
    assert len(column(page, 1)) == 200
    last = result.pairs[-1]
    page.fill("#pairs input", " ".join(last))
    assert column(page, 1) == [last[0]]


def test_the_users_text_stays_text(show):
    edges = [(name, f"{name}!", 1, name) for name in MARKUP]
    result = pw.solve(pw.Matching(edges, quota=1))
    page = show(result)
    assert column(page, 1) == MARKUP
    assert {"$\\frac{$", "_a&amp;"} <= set(page.locator("svg text").all_text_contents())
    assert page.evaluate("[window.ran ?? 0, document.images.length]") == [0, 0]
    page.set_content(result._repr_html_())
    assert page.locator("table").first.locator("td:first-child").all_text_contents() == MARKUP
    assert page.evaluate("[window.ran ?? 0, document.images.length]") == [0, 0]


def test_a_saved_answer_makes_the_same_tables(show, tmp_path):
    result = CASES["plan"][0]()
    result.save(tmp_path / "plan.json")
    assert column(show(pw.load(tmp_path / "plan.json")), 2) == column(show(result), 2) != []


def test_plots_draw_the_answers_own_numbers():
    from matplotlib.figure import Figure

    result = CASES["small"][0]()
    assert [bar.get_width() for bar in result.plot("quotas", Figure().subplots()).patches] == [2]
    plan = CASES["plan"][0]()
    bars = plan.plot("stages", Figure().subplots()).patches[4:]
    assert [bar.get_x() + bar.get_width() for bar in bars] == pytest.approx(
        [plan.value, *sorted(plan.outcomes.values())[::-1]]
    )
    with pytest.raises(pw.InputError, match=r'no plot "stages". Choose one of: solution, progress, quotas'):
        result.plot("stages")


@pytest.mark.parametrize(
    ("arguments", "package"),
    [
        (["match", "e.csv", "--weight", "now", "-o", "r.html"], "matplotlib"),
        (
            ["plan", "matching", "e.csv", "--sample", "1", "--scheduler", "tcp://127.0.0.1:0"],
            "dask[distributed]",
        ),
    ],
)
def test_a_missing_extra_gives_its_install_command(cli, monkeypatch, arguments, package):
    monkeypatch.setattr(extras, "find_spec", lambda module: module == "pip" or None)
    cli.write("e.csv", "u,v,now,a,b,c,d\nx,y,1,2,3,4,5\n")
    outcome = cli(*arguments)
    assert outcome.code == 2
    assert f'-m pip install "{package}' in outcome.err


def test_the_install_commands_follow_the_declared_extras():
    import tomllib

    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    declared = {name: needs for name, needs in project["optional-dependencies"].items() if name != "all"}
    assert {name: list(needs.values()) for name, (_, needs) in extras.EXTRAS.items()} == declared
    assert project["version"] == pw.__version__
