"""The same problem given to SCIP, as someone without a dedicated solver would pose it.

A binary variable for each vertex of the core, a degree constraint for each, and each layer's mean
as a bilinear term. Connectivity and the ranks below the first share one kind of cut, added between
solves: each component of a solution is recorded, and may not be a component again. The search ends
when SCIP's bound is no better than the r-th recorded set. That is exact up to SCIP's tolerances,
except that maximality is not tested, which matters only when influences tie.
"""

import time

import igraph
import numpy as np
from pyscipopt import Model, quicksum

from bicrest.model.network import marked

TOLERANCE = 1e-6


class OutOfTime(Exception):
    pass


def solve(graph, alpha, beta, r, time_limit):
    """Return the best influences, the status and the nodes. Modelling counts toward the limit."""
    deadline = time.perf_counter() + time_limit
    core = graph._network.induced(marked(graph._network.core(alpha, beta)))
    found, nodes, status = {}, 0, "optimal"
    try:
        model, chosen = formulate(core, float(graph._unit), alpha, beta, deadline)
        while core.size:
            model.setParam("limits/time", min(seconds_left(deadline), 1e9))
            model.optimize()
            nodes += model.getNTotalNodes()
            ending, bound = model.getStatus(), model.getDualbound()
            fresh = {
                part
                for solution in model.getSols()
                for part in components(core, np.array([solution[x] > 0.5 for x in chosen]))
            } - set(found)
            for part in fresh:
                found[part] = float(core.influence(np.array(part, np.int32)) * graph._unit)
            best = sorted(found.values(), reverse=True)
            if ending == "userinterrupt":
                raise KeyboardInterrupt
            if ending == "infeasible" or (len(best) >= r and bound <= best[r - 1] + TOLERANCE):
                break
            seconds_left(deadline)
            model.freeTransform()
            for part in fresh:
                forbid(model, chosen, core, part)
    except OutOfTime:
        status = "time_limit"
    return sorted(found.values(), reverse=True)[:r], status, nodes


def formulate(core, unit, alpha, beta, deadline):
    model = Model()
    model.hideOutput()
    chosen = []
    for _ in range(core.size):
        seconds_left(deadline)
        chosen.append(model.addVar(vtype="B"))
    for vertex, x in enumerate(chosen):
        seconds_left(deadline)
        need = alpha if vertex < core.uppers else beta
        model.addCons(quicksum(chosen[i] for i in neighbours(core, vertex)) >= need * x)
    weights = (core.weights * unit).tolist()
    means = []
    for layer, fewest in ((slice(core.uppers), beta), (slice(core.uppers, None), alpha)):
        if members := chosen[layer]:
            count = model.addVar(vtype="I", lb=fewest, ub=len(members))
            mean = model.addVar(lb=min(weights[layer]), ub=max(weights[layer]))
            total = model.addVar(lb=None)
            weighted = (w * x for w, x in zip(weights[layer], members, strict=True))
            model.addCons(count == quicksum(members))
            model.addCons(total == quicksum(weighted))
            model.addCons(mean * count <= total)
            means.append(mean)
    model.setObjective(quicksum(means), "maximize")
    return model, chosen


def forbid(model, chosen, core, part):
    """Either a member is left out or a neighbour joins. No other connected set is cut off."""
    border = {i for vertex in part for i in neighbours(core, vertex)}.difference(part)
    model.addCons(quicksum(1 - chosen[i] for i in part) + quicksum(chosen[i] for i in border) >= 1)


def components(core, mask):
    members = marked(mask)
    inside = core.induced(members)
    sources = np.repeat(np.arange(inside.size), np.diff(inside.starts))
    edges = np.column_stack([sources, inside.neighbours]).tolist()
    parts = igraph.Graph(inside.size, edges).connected_components()
    return [tuple(members[part].tolist()) for part in parts]


def neighbours(core, vertex):
    return core.neighbours[core.starts[vertex] : core.starts[vertex + 1]].tolist()


def seconds_left(deadline):
    if (left := deadline - time.perf_counter()) <= 0:
        raise OutOfTime
    return left
