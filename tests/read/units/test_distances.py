"""Tables of units: each distance against SciPy, the sides, the rules, and the messages."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import pairwright as pw

UNITS = """name,treat,age,income,sex,site
Ann,1,30,41.5,f,north
Bo,0,31,40,m,north
Cy,0,52,70,m,south
Di,1,50,68,f,south
Ed,0,35,45,f,north
Flo,0,47,80,f,south
"""


@pytest.fixture
def read(tmp_path):
    def read(text=UNITS, **options):
        (path := tmp_path / "units.csv").write_text(text)
        return pw.Matching(path, **{"distance": "euclidean", "split": "treat", "on": "age,income"} | options)

    return read


def pooled_covariance(a, b):
    return ((len(a) - 1) * np.cov(a.T) + (len(b) - 1) * np.cov(b.T)) / (len(a) + len(b) - 2)


def haversine(a, b):
    (north, east), (other_north, other_east) = np.radians(a), np.radians(b)
    share = np.sin((north - other_north) / 2) ** 2
    share += np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(share))


MATRICES = {
    "euclidean": cdist,
    "manhattan": lambda a, b: cdist(a, b, "cityblock"),
    "haversine": lambda a, b: cdist(a, b, haversine),
    "scaled": lambda a, b: cdist(a, b, "seuclidean", V=np.diag(pooled_covariance(a, b))),
    "mahalanobis": lambda a, b: cdist(a, b, "mahalanobis", VI=np.linalg.pinv(pooled_covariance(a, b))),
}


@pytest.mark.parametrize("distance", MATRICES)
def test_each_distance_is_scipys_from_one_table_or_two(distance):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"a": rng.uniform(-90, 90, 30), "b": rng.uniform(-180, 180, 30)})
    if distance != "haversine":
        frame["kind"] = rng.choice(["x", "y", "z"], 30)
    treat, values = rng.random(30) < 0.4, pd.get_dummies(frame).to_numpy(float)
    matrix, options = (
        MATRICES[distance](values[treat], values[~treat]),
        {"distance": distance, "on": list(frame)},
    )
    split = pw.Matching(frame.assign(treat=treat), split="treat", **options)
    for problem in split, pw.Matching(frame[treat], with_=frame[~treat], **options):
        assert problem.model.weight == pytest.approx(matrix.ravel())
        assert pw.solve(problem).value == pytest.approx(matrix[linear_sum_assignment(matrix)].sum())


def test_arrays_are_tables_of_points():
    result = pw.solve(
        pw.Matching(np.array([[0, 0], [5, 5]]), with_=np.array([[5, 6], [3, 4]]), distance="euclidean")
    )
    assert (result.pairs, result.value) == ([(1, 2), (2, 1)], 6)


def test_the_ends_are_named_and_their_columns_ride_along(read):
    edges = pw.solve(read()).edges
    assert edges.select("treated", "control", "u_age", "v_sex").rows() == [
        ("Ann", "Bo", "30", "m"),
        ("Di", "Cy", "50", "m"),
    ]


@pytest.mark.parametrize(
    ("options", "pairs"),
    [
        ({"exact": "sex"}, "Ann-Ed Di-Flo"),
        ({"exact": ["sex,site"], "caliper": 7}, "Ann-Ed"),
        ({"balance": "sex"}, "Ann-Ed Di-Flo"),
        ({"balance": "site", "capacity": "treated=2..2"}, "Ann-Bo Ann-Ed Di-Cy Di-Flo"),
        ({"quota": "v_sex=1"}, "Ann-Ed Di-Cy"),
        ({"quotas": {("u_sex", "v_sex"): {("f", "m"): 0}}}, "Ann-Ed Di-Flo"),
        ({"split": "site=north", "size": 1}, "Ed-Di"),
        ({"split": None}, "Ann-Bo Cy-Flo Di-Ed"),
        ({"split": None, "objective": "worst"}, "Ann-Bo Cy-Flo Di-Ed"),
        ({"u": "age", "on": "income"}, "30-31 50-52"),
    ],
)
def test_options(read, options, pairs):
    assert " ".join(map("-".join, pw.solve(read(**options)).pairs)) == pairs


def test_a_joined_column_is_named_like_the_units_own(read):
    wards = pd.DataFrame({"name": ["Ann", "Bo", "Cy", "Di", "Ed", "Flo"], "ward": list("aaaabc")})
    assert pw.solve(read(join=wards, quota="v_ward=1")).pairs == [("Ann", "Ed"), ("Di", "Cy")]


def test_without_a_column_of_names_the_ids_are_row_numbers(read):
    problem = read("treat,sex,x\n0,f,0.6\n1,f,0.8\n0,m,3\n", on=None, caliper=0.2)
    assert pw.solve(problem).pairs == [("2", "1")]


def test_coordinates_are_found_by_their_headers(read):
    text = "city,people,lon,lat\nParis,2,2.3522,48.8566\nLondon,9,-0.1278,51.5074\n"
    assert pw.solve(read(text, distance="haversine", split=None, on=None)).value == pytest.approx(
        343.56, abs=0.01
    )


def test_units_with_a_missing_value_can_be_left_out(read):
    assert pw.solve(read(UNITS.replace("31", "NA"), missing="skip")).pairs == [("Ann", "Ed"), ("Di", "Cy")]


@pytest.mark.parametrize(("kind", "value"), [("EUC_2D", 3), ("CEIL_2D", 5)])
def test_tsplib_needs_no_option(kind, value):
    text = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION\n 1 0 0\n2  1 1\n3 9 9\n4 1.1e1 10\nEOF\n"
    result = pw.solve(pw.Matching(text.encode()))
    assert (result.pairs, result.value) == ([("1", "2"), ("3", "4")], value)
    with pytest.raises(pw.InputError, match='TSPLIB file of the type "GEO"'):
        pw.Matching(text.replace(kind, "GEO").encode())


SUMS = "treat,a,b,c,d\n1,1,2,3,7\n1,2,5,7,7\n1,4,1,5,7\n0,3,3,6,7\n0,5,4,9,7\n0,0,1,1,7\n"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (UNITS.replace("52", ""), {}, r"row 4 .*age is missing\. Fill it in, or .*--missing skip"),
        (UNITS.replace("f,south", ",south"), {"exact": "sex"}, "row 5 .*sex is missing, and 1 more row"),
        (UNITS.replace("52", "old"), {}, 'row 4 .*"old"'),
        (UNITS.replace("52", "inf"), {}, "row 4 .*age is inf"),
        (
            UNITS.replace("Cy,0", "Cy,2"),
            {},
            r'"treat" has 3 values \("1", "0", "2"\), but a split has two sides',
        ),
        (UNITS.replace(",0,", ",1,"), {}, "no controls"),
        (UNITS.replace("Cy", "Bo"), {}, 'row 4 .*"Bo" under "name" is the id of row 3 too'),
        (UNITS, {"split": "sex"}, "none is 1, true or yes. Name the treated with --split sex=f"),
        (UNITS, {"split": "site=nort"}, 'no row has "nort".*Did you mean "north"'),
        (
            UNITS.replace("80", "98"),
            {"distance": "haversine", "on": "income,age"},
            "row 7 .*98, but a latitude",
        ),
        (UNITS, {"distance": "haversine", "on": "age"}, "needs two columns of degrees"),
        (UNITS, {"distance": "mahalanobi"}, 'Did you mean "mahalanobis"'),
        (UNITS, {"on": "agee"}, 'no column "agee" for --on'),
        (UNITS, {"caliper": -1}, "is a distance, 0 or more"),
        (UNITS, {"distance": None}, "--on is for a table with a row for each unit"),
        (UNITS, {"weight": "age"}, "--weight is for a table of edges"),
        (UNITS, {"split": None, "balance": "sex"}, "--balance needs two sides"),
        (UNITS, {"balance": "sex", "capacity": "treated=1..2"}, "needs a fixed number of partners"),
        (SUMS, {"distance": "scaled", "on": "a,d"}, '"d" is constant in every row'),
        (SUMS, {"distance": "mahalanobis", "on": "a,treat"}, '"treat" is constant within each side'),
        (SUMS, {"distance": "mahalanobis", "on": "a,b,c"}, '"c" is collinear with "a" and "b"'),
    ],
)
def test_bad_input_gets_a_clear_message(read, text, options, message):
    with pytest.raises(pw.InputError, match=message):
        read(text, **options)


def test_a_constant_column_that_does_no_harm_gets_a_warning(read):
    with pytest.warns(pw.InputWarning, match='"d" is constant'):
        read(SUMS, on="a,d")


def test_the_balance_is_in_the_answer_its_files_and_its_report(read, tmp_path):
    result = pw.solve(read(exact="site"))
    spread = np.sqrt(pooled_covariance(np.array([30, 50]), np.array([31, 52, 35, 47])))
    age = result.balance.row(0)
    assert age == pytest.approx(("age", 40, 41.25, 40, 41.5, -1.25 / spread, -1.5 / spread))
    assert result.balance["covariate"].to_list() == ["age", "income", "site: north", "site: south"]
    result.save(tmp_path / "answer.json")
    assert pw.load(tmp_path / "answer.json").balance.equals(result.balance)
    assert "SMD after" in str(result)
    result.save(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "standardised mean difference" in page and "a line joins each pair" in page
