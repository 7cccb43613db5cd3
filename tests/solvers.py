"""Four solvers that read an LP or MPS file. Each returns the optimum, or None, and the columns that are not 0."""

import re
import shutil
import subprocess
from pathlib import Path

import highspy
import pytest


def _nonzero(values):
    return {name: round(float(value), 6) for name, value in values if abs(float(value)) > 1e-6}


def _run(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout


def highs(path):
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0)
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None, {}
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True)
    return solver.getObjectiveValue(), _nonzero(values)


def scip(path):
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    if model.getStatus() == "infeasible":
        return None, {}
    assert model.getStatus() == "optimal"
    return model.getObjVal(), _nonzero((x.name, model.getVal(x)) for x in model.getVars())


def cbc(path):
    log = _run("cbc", path, "solve", "solution", answer := Path(f"{path}.cbc"))
    assert "###" not in log and not re.search("[1-9] errors", log), log
    status, *lines = answer.read_text().splitlines()
    if "nfeasible" in status:
        return None, {}
    assert status.startswith("Optimal")
    return float(status.split()[-1]), _nonzero(line.split()[1:3] for line in lines)


def glpk(path):
    answer, names = Path(f"{path}.glpk"), Path(f"{path}.names")
    log = _run("glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-w", answer, "--wglp", names)
    assert "warning" not in log, log
    [(status, value)] = re.findall(r"^s mip \d+ \d+ (\w) (\S+)", answer.read_text(), re.M)
    if status == "n":
        return None, {}
    assert status == "o"
    name = dict(re.findall(r"^n j (\d+) (\S+)", names.read_text(), re.M))
    values = re.findall(r"^j (\d+) (\S+)", answer.read_text(), re.M)
    return float(value), _nonzero((name[j], x) for j, x in values)


def solved(solver, path):
    """As the solver returns it, but with the sign put back if the file says that it holds negated gains."""
    value, columns = solver(Path(path))
    negated = "negated" in " ".join(re.findall(r"^\*.*", Path(path).read_text(), re.M))
    return -value if value and negated else value, columns


each_solver = pytest.mark.parametrize("solver", [highs, scip, cbc, glpk])
each_format = pytest.mark.parametrize("ending", ["mps", "lp"])
