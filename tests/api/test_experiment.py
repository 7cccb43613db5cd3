import pytest


def test_the_means_are_near_the_published_ones_and_auto_is_optimal(cli):
    rows = cli("experiment", "--scenarios", 3, "--json").json["rows"]
    assert [(row["family"], row["instances"]) for row in rows] == [("correlated", 100), ("uncorrelated", 100)]
    for row in rows:
        for method in ("myopic", "apx", "refined", "potential"):
            ratio = row["scores"][method]["ratio"]
            assert 0.6 <= ratio["min"] <= ratio["mean"] <= ratio["max"] <= 1 + 1e-9
            assert ratio["mean"] == pytest.approx(ratio["published"], abs=0.015)
        share = row["scores"]["auto"]["first_stage"]
        assert share["mean"] == pytest.approx(share["published"], abs=6)


def test_auto_equals_the_optima_that_highs_proves(cli):
    for row in cli("experiment", "--scenarios", "2,4", "--instances", 4, "--reference", "mip", "--json").json[
        "rows"
    ]:
        assert row["scores"]["auto"]["optimal"] == 4
        assert row["scores"]["auto"]["ratio"]["max"] == pytest.approx(1, 1e-9)


def test_the_tables_depend_on_the_seed_and_not_on_the_threads(cli):
    small = "experiment", "--scenarios", 2, "--instances", 3
    one, two, other = (cli(*small, *more).out for more in (["--threads", 1], ["--threads", 2], ["--seed", 1]))
    assert one == two != other
    assert "Uncorrelated, 2 scenarios, 3 instances" in one
    assert "(.916)" in one


@pytest.mark.parametrize("arguments", ["--instances 0", "--scenarios 2,x", "--scenarios 0", "--seed -1"])
def test_bad_options_are_refused(cli, arguments):
    outcome = cli("experiment", *arguments.split())
    assert outcome.code == 2
    assert f"{arguments.split()[0]} cannot be" in outcome.err
