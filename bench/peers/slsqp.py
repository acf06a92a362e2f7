"""An epsilon-constraint sweep: minimise one objective with the other held to each level in turn.

It reads JSON: `problem`, `data`, the `levels`, both objectives' `ranges`, and the first point in `starts`.
Gradients are exact, objectives are scaled, and each solve starts where the last one ended. If `starts` has a point
for every level, the levels are taken in an evenly scattered order until `budget` seconds are spent.
"""

import json
import sys
import time

import numpy as np
from scipy.optimize import minimize


def linear(kind, rows, offsets):
    rows = np.array(rows, float)
    return {"type": kind, "fun": lambda x: rows @ x + offsets, "jac": lambda x: rows}


def fonseca(n):
    def objective(centre):
        def value_and_gradient(x):
            d = x - centre
            e = np.exp(-d @ d)
            return 1 - e, 2 * e * d

        return value_and_gradient

    return objective(n**-0.5), objective(-(n**-0.5)), [(-2, 2)] * n, []


def constr():
    along = np.array([1.0, 0.0])

    def second(x):
        value = (1 + x[1]) / x[0]
        return value, np.array([-value / x[0], 1 / x[0]])

    return lambda x: (x[0], along), second, [(0.1, 1), (0, 5)], [linear("ineq", [[9, 1], [9, -1]], np.array([-6, -1]))]


def portfolio(mean, covariance, cap):
    loss, covariance = -np.array(mean), np.array(covariance)

    def variance(w):
        exposure = covariance @ w
        return w @ exposure, 2 * exposure

    return lambda w: (loss @ w, loss), variance, [(0, cap)] * len(mean), [linear("eq", [[1] * len(mean)], -1)]


def main(problem, data, levels, ranges, starts, budget=np.inf):
    held, least, bounds, constraints = {"fonseca": fonseca, "constr": constr, "portfolio": portfolio}[problem](**data)

    def scaled(x):
        value, gradient = least(x)
        return value / ranges[1], gradient / ranges[1]

    order = range(len(levels))
    if len(starts) > 1:
        order = sorted(order, key=lambda i: (i + 1) * (5**0.5 - 1) / 2 % 1)
    solved, x = [], np.array(starts[0])
    start = time.perf_counter()
    for i in order:
        limit = {
            "type": "ineq",
            "fun": lambda x: (levels[i] - held(x)[0]) / ranges[0],
            "jac": lambda x: -held(x)[1] / ranges[0],
        }
        if len(starts) > 1:
            x = np.array(starts[i])
        x = minimize(scaled, x, jac=True, method="SLSQP", bounds=bounds, constraints=[limit, *constraints]).x
        solved.append([held(x)[0], least(x)[0], i])
        if time.perf_counter() - start > budget:
            break
    json.dump({"seconds": time.perf_counter() - start, "points": solved}, sys.stdout)


main(**json.load(sys.stdin))
