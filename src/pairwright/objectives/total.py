"""`total`: the total weight, net of penalties."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from pairwright.engine.control import Control
from pairwright.formulation.matching import Formulation
from pairwright.model.answers import Status
from pairwright.model.arrays import Ints
from pairwright.model.limits import TOLERANCE
from pairwright.model.rules import Block, Entries, Rules
from pairwright.objectives.criterion import Criterion, Settled
from pairwright.objectives.faces import face_of, on_face
from pairwright.objectives.held import Found, Held
from pairwright.objectives.rows import Rows
from pairwright.objectives.units import Units

# No excess has more bits, as a sum of whole numbers must be exact in floating point.
_BITS = 53


class Total(Criterion):
    def value(self, edges: Ints) -> float:
        return self.problem.value(edges)

    def settle(self, held: Held, control: Control) -> Settled:
        problem = self.problem
        control.precision = problem.scale.precision(exact=control.gap == 0)
        reached = problem.sign * self.value(held.best)
        if control.precision.is_wide or not control.closed(reached, held.ceiling) or not held.others:
            found = held.maximise(problem.gain, control, gap=control.gap, net=True)
        else:  # with rows there are no prices to be had from a solve
            found = Found(control.status(reached, held.ceiling), held.best, held.ceiling, problem.gain)
        return self.hold(held, found._replace(bound=min(found.bound, held.ceiling)))

    def hold(self, held: Held, found: Found) -> Settled:
        """Keep the solutions that are as good as the one found."""
        assert found.edges is not None
        scale, proven = self.problem.scale, found.status is Status.OPTIMAL
        bound = self.value(found.edges) if proven else self.problem.sign * found.bound + 0.0
        face = face_of(held, found, scale.step or min(TOLERANCE * scale.largest, scale.resolution()) or 1.0)
        held = on_face(held, face)
        if not face.is_exact:
            held, proven = held.under(self.rows(found.edges)), proven and self._units.fine
        return Settled(held, proven, found.is_finished, bound if np.isfinite(bound) else None)

    @cached_property
    def _units(self) -> Units:
        return Units(self.problem)

    def rows(self, edges: Ints) -> Rows:
        """The last row is the total. Before it come the soft rules, with columns for the bits of each excess."""
        graph, rules, units = self.problem.graph, self.problem.rules, self._units
        form = Formulation(
            graph, replace(Rules.plain(graph.n), others=tuple(r for r in rules.others if r.is_soft))
        )
        soft = form.stated.select_rows(np.arange(form.rows) >= graph.n)
        reach = np.isfinite(soft.penalties) * np.maximum([soft.most - soft.hi, soft.lo - soft.least], 0)
        side, row, power = np.nonzero(reach[:, :, None] >= 2.0 ** np.arange(_BITS))
        bits = soft.columns + np.arange(len(row))
        gain = np.concatenate([form.gains(units.amount), -units.whole(soft.penalties[row] * 2.0**power)])

        def settle(chosen: Ints) -> Ints:
            own = form.own_columns(chosen)
            load = soft.load(np.append(chosen, own))
            excess = np.maximum([load - soft.hi, soft.lo - load], 0)[side, row]
            return np.append(own, bits[excess // 2.0**power % 2 == 1]) - graph.m

        gaining = np.flatnonzero(gain)
        entries = Entries(
            np.concatenate([soft.row, row, np.full(len(gaining), soft.rows)]),
            np.concatenate([soft.column, bits, gaining]),
            np.concatenate([soft.amounts, np.where(side, 1, -1) * 2.0**power, gain[gaining]]),
        )
        rounding = 2 * units.error * (self.problem.most_pairs + len(bits))
        least = gain[edges].sum() + gain[graph.m + settle(edges)].sum() - rounding
        block = Block(
            np.append(soft.lo, least),
            np.append(soft.hi, np.inf),
            lambda k: "total" if k == soft.rows else f"total: {form.name(graph.n + k)}",
            entries=entries,
            unit=None,
            own=len(gain) - graph.m,
            settle=settle,
        )
        return Rows(block, graph.m)
