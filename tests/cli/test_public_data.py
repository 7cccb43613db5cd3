"""The commands on public data sets, against optima that were published or proven by another solver."""

import csv

import pytest

FLIGHTS = "match {}/airports/flights.csv --weight Passengers --color Carrier"
STUDENTS = "match {}/wpi/preferences.csv --capacities {}/wpi/capacities.csv"
LALONDE = "match {}/lalonde/lalonde.tab --split treat --on age,educ,married,nodegree,re74,re75 --distance"
CASES = {
    "airports-free": FLIGHTS,
    "airports-quota1": f"{FLIGHTS} --quota 1",
    "airports-quota3": f"{FLIGHTS} --quota 3",
    "airports-quota10": f"{FLIGHTS} --quota 10",
    "airports-quota10-capacity3": f"{FLIGHTS} --quota 10 --capacity 3",
    "wpi-capacities": STUDENTS,
    "wpi-quotas": STUDENTS + " --join {}/wpi/students.csv --quotas {}/wpi/quotas.csv",
    "glasgow": "match {}/preflib/00038-00000007.soi --join {}/preflib/projects.csv --quotas {}/preflib/supervisors.csv",
    "bids": "match {}/preflib/00039-00000001.cat --scores yes=2,maybe=1,no=0 --capacity choice=3..3 --capacity voter=7",
    "cardiff": "match {}/cardiff/students.csv --choices 0..24 --capacities {}/cardiff/projects.csv "
    "--join {}/cardiff/projects.csv --quotas {}/cardiff/supervisors.csv",
    "midl": "match {}/midl/scores.csv --capacity paper=3..3 --capacity reviewer=4",
    "sdu": "match {}/sdu/wishes.csv --capacities {}/sdu/teams.csv",
    "assign100": "match {}/orlib/assign100.csv --minimize --size perfect",
    "assign500": "match {}/orlib/assign500.csv --minimize",
    "lalonde": f"{LALONDE} mahalanobis",
    "lalonde-balance": f"{LALONDE} mahalanobis --balance married --balance nodegree",
    "lalonde-caliper": f"{LALONDE} mahalanobis --exact race --caliper 1.5",
    "lalonde-two": f"{LALONDE} scaled --capacity treated=2..2",
    "pr1002": "match {}/tsplib/pr1002.tsp",
    "bikeshare-matching": "plan matching {}/bikeshare/routes.csv",
    "bikeshare-tree": "plan tree {}/bikeshare/routes.csv",
}


@pytest.fixture(scope="module")
def optima(data):
    with (data / "optima.csv").open() as file:
        return {row["case"]: float(row["value"]) for row in csv.DictReader(file)}


@pytest.mark.parametrize("case", CASES)
def test_the_optimum_is_proven_and_passes_the_check(cli, data, optima, case):
    arguments = [word.format(data) for word in CASES[case].split()]
    ran = cli(*arguments, "--gap", 0, "--json", "-o", "answer.json")
    assert (ran.code, ran.json["status"], ran.json["gap"]) == (0, "optimal", 0)
    assert ran.json["value"] == pytest.approx(optima[case], abs=1e-6)
    assert cli(*arguments, "--check", "answer.json").code == 0


@pytest.mark.parametrize("case", ["airports-quota3", "wpi-quotas", "bikeshare-matching", "bikeshare-tree"])
@pytest.mark.parametrize("limit", [("--gap", 0.02), ("--time-limit", 0.02)])
def test_stopping_early_keeps_the_optimum_between_value_and_bound(cli, data, optima, case, limit):
    answer = cli(*(word.format(data) for word in CASES[case].split()), *limit, "--json").json
    assert answer["status"] in ("optimal", "within_gap", "time_limit", "unknown")
    assert answer["value"] is None or answer["value"] <= optima[case] + 1e-6
    assert answer["bound"] is None or answer["bound"] >= optima[case] - 1e-6


def test_a_rainbow_matching_covers_every_vertex(cli, data, optima):
    answer = cli("match", data / "rainbow/rm01.csv", "--quota", 1, "--json").json
    assert (answer["status"], answer["unmatched"]) == ("optimal", [])
    assert len({edge["color"] for edge in answer["edges"]}) == answer["value"] > optima["rm01-best-known"]


@pytest.mark.parametrize("case", ["c10400", "d10200", "e20200", "d201600"])
def test_a_generalised_assignment_is_valid_and_bounded(cli, data, optima, case):
    rules = "--minimize", "--capacity", "job=1..1", "--capacities", data / f"gap/{case}-agents.csv"
    answer = cli(
        "match", data / f"gap/{case}.csv", *rules, "--time-limit", 2, "--json", "-o", "answer.json"
    ).json
    assert answer["bound"] is None or answer["bound"] <= optima[case] + 1e-6
    if answer["value"] is not None:
        assert answer["value"] >= optima[case] or case == "d201600"  # whose optimum is not known
        assert cli("match", data / f"gap/{case}.csv", *rules, "--check", "answer.json").code == 0


@pytest.mark.parametrize("point", [0, 111, 222])
def test_the_least_cost_within_a_budget_is_on_the_published_front(cli, data, point):
    with (data / "budget/front.csv").open() as file:
        row = list(csv.DictReader(file))[point]
    rules = f"--weight cost --minimize --size perfect --budget time={row['time']} --gap 0 --json"
    answer = cli("match", data / "budget/tuyttens100.csv", *rules.split()).json
    assert (answer["status"], answer["value"]) == ("optimal", float(row["cost"]))
