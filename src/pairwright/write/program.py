"""The textbook 0/1 program of a matching or a plan, as an MPS or LP file in the user's names."""

import errno
import os
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pairwright.formulation.named_plan_rows import PlanRows
from pairwright.formulation.named_rows import NamedRows
from pairwright.model.arrays import Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem, PlanProblem, Problem
from pairwright.write.outputs import whole

FORMATS = (".mps", ".lp")

# Solvers take names of up to 255 characters, and ours are made of up to three words.
_LONGEST_WORD = 60


@dataclass(frozen=True, eq=False)
class _Form:
    """Row `i` sums to between `lo[i]` and `hi[i]`. Entry `k` puts `value[k]` times `column[k]` in `row[k]`."""

    columns: list[str]
    cost: Floats
    rows: list[str]
    lo: Ints
    hi: Ints
    row: Ints
    column: Ints
    value: Floats

    def with_minimum(self, name: str, counts: Floats, least: int) -> "_Form":
        """Add a row over all columns."""
        return replace(
            self,
            rows=[*self.rows, name],
            lo=np.append(self.lo, least),
            hi=np.append(self.hi, int(counts.sum()) + 1),
            row=np.append(self.row, np.full(len(counts), len(self.rows))),
            column=np.append(self.column, np.arange(len(counts))),
            value=np.append(self.value, counts),
        )


def write(path: Path, problem: Problem, most: int = 0) -> list[str]:
    """Write the program, and return notes on how to read it. The problem must not be a tree.

    Under size `max`, `most` is the number of pairs that the rules allow: in a plan, over all scenarios.
    """
    if isinstance(problem, MatchProblem):
        form, counts = _matching(problem), np.ones(problem.graph.m)
        notes = ["The variable x7_A_B is 1 if data row 7 (counted from 0), which joins A and B, is chosen."]
    else:
        rows = PlanRows(problem)
        form, counts = _plan(problem, rows), np.where(rows.stage < 0, float(problem.r), 1.0)
        notes = [
            "The variable now7_A_B is 1 if the edge of data row 7 (counted from 0), which joins A and B, is "
            "taken now, and later7_A_B_in_S if it is taken in scenario S."
        ]
    if most:
        form = form.with_minimum("most_pairs", counts, most)
        notes.append(
            f"The size is max: the row most_pairs asks for {most:,} pairs, the most that the rules allow."
        )
    with whole(path) as draft:
        _save(draft, _model(form, problem.minimize))
    return notes


def _matching(problem: MatchProblem) -> _Form:
    names = NamedRows(problem.graph, problem.rules)
    row, column = names.entries(np.arange(problem.graph.m))
    columns = [f"x{edge}" for edge in _edge_words(problem.graph)]
    return _Form(
        columns, problem.weight, _row_words(names), names.lo, names.hi, row, column, np.ones(len(row))
    )


def _plan(problem: PlanProblem, form: PlanRows) -> _Form:
    edges, scenarios = _edge_words(problem.graph), _distinct(map(_word, problem.scenarios))
    columns = [
        f"now{edges[edge]}" if stage < 0 else f"later{edges[edge]}_in_{scenarios[stage]}"
        for edge, stage in zip(form.edge.tolist(), form.stage.tolist(), strict=True)
    ]
    later = problem.probabilities[form.stage] * problem.later[form.stage, form.edge]
    cost = np.where(form.stage < 0, problem.now[form.edge], later)
    rules = _row_words(form.names)
    rows = [f"{rule}_in_{scenario}" for scenario in scenarios for rule in rules]
    rows += [columns[column].replace("later", "once", 1) for column in form.once.tolist()]
    return _Form(columns, cost, rows, form.lo, form.hi, form.row, form.column, np.ones(len(form.row)))


def _edge_words(graph: Graph) -> list[str]:
    labels = [_word(label) for label in graph.labels]
    ends = zip(graph.rows(np.arange(graph.m)).tolist(), graph.u.tolist(), graph.v.tolist(), strict=True)
    return [f"{index}_{labels[u]}_{labels[v]}" for index, u, v in ends]


def _row_words(names: NamedRows) -> list[str]:
    return [*(f"{names.kind(row)}_{_word(names.name(row))}" for row in range(names.size_row)), "size"]


def _word(label: object) -> str:
    """Spell a label in the characters that every solver reads.

    >>> _word("Zoë O'Neil, Jr."), _word(-1.5), _word("東京")
    ('Zoe_O_Neil_Jr', '1_5', 'u6771u4eac')
    """
    text = str(label)
    if not text.isascii():
        letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = "".join(c if c.isascii() else f"u{ord(c):04x}" for c in letters)
    return re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:_LONGEST_WORD]


def _distinct(words: Iterable[str]) -> list[str]:
    """Number the repeats, in a way that no word can imitate.

    >>> _distinct(["a", "b", "a"])
    ['a', 'b', 'a.2']
    """
    seen: dict[str, int] = {}
    distinct = []
    for word in words:
        seen[word] = count = seen.get(word, 0) + 1
        distinct.append(word if count == 1 else f"{word}.{count}")
    return distinct


def _model(form: _Form, minimize: bool) -> Any:
    """Give each limit a row of its own: neither format has a range that every solver reads, or an empty one."""
    import highspy

    reach = np.bincount(form.row, form.value, len(form.rows))
    exact = (form.lo == form.hi) & (form.lo > 0)
    sides = [
        ("", exact, form.lo, form.hi),
        ("_min", ~exact & (form.lo > 0), form.lo, np.full(len(reach), np.inf)),
        ("_max", ~exact & (form.hi < reach), np.full(len(reach), -np.inf), form.hi),
    ]
    highs = highspy.Highs()
    highs.silent()
    count = len(form.columns)
    highs.addVars(count, np.zeros(count), np.ones(count))
    order = np.argsort(form.row, kind="stable")
    sizes, names = np.bincount(form.row, minlength=len(reach)), []
    for ending, kept, lo, hi in sides:
        entries = order[kept[form.row[order]]]
        start = (np.cumsum(sizes[kept]) - sizes[kept]).astype(np.int32)
        matrix = len(entries), start, form.column[entries].astype(np.int32), form.value[entries]
        highs.addRows(len(start), lo[kept].astype(float), hi[kept].astype(float), *matrix)
        names += [form.rows[row] + ending for row in np.flatnonzero(kept).tolist()]
    model = highs.getLp()
    model.model_name_, model.col_names_, model.row_names_ = "pairwright", form.columns, _distinct(names)
    model.col_cost_, model.integrality_ = np.array(form.cost), [highspy.HighsVarType.kInteger] * count
    model.sense_ = highspy.ObjSense.kMinimize if minimize else highspy.ObjSense.kMaximize
    highs.passModel(model)
    return highs


def _save(path: Path, highs: Any) -> None:
    """HiGHS does not notice a full disk, so the file's last word is checked."""
    highs.writeModel(os.fspath(path))
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 16))
        if file.read().split()[-1:] not in ([b"ENDATA"], [b"end"]):
            raise OSError(errno.EIO, "the file was cut short; the disk may be full")
