"""Example 1 by L-BFGS-B over a grid of weights, each solve starting where the last one ended.

weights.py N DIVISIONS          prints the seconds of a warm sweep, and its objectives
weights.py N DIVISIONS FILE     makes one sweep and saves its objectives and variables
"""

import json
import sys
import time

import numpy as np
from scipy.optimize import fmin_l_bfgs_b


def snake(divisions):
    """The Das-Dennis weights, in an order that keeps neighbours together."""
    for a in range(divisions + 1):
        row = range(divisions - a + 1)
        for b in reversed(row) if a % 2 else row:
            yield a / divisions, b / divisions, (divisions - a - b) / divisions


def weighted_sum(x, c, w1, w2, w3):
    """Up to a constant: |x - c|^2 for the weighted centre c, with three squares exchanged for fourth powers."""
    d = x - c
    x1, x2, x3 = x[:3].tolist()
    u, v, w = x1 - 1, x2 + 1, x3 - 1
    value = d @ d + w1 * (u**4 - u * u) + w2 * (v**4 - v * v) + w3 * (w**4 - w * w)
    d *= 2
    d[0] += w1 * (4 * u**3 - 2 * u)
    d[1] += w2 * (4 * v**3 - 2 * v)
    d[2] += w3 * (4 * w**3 - 2 * w)
    return value, d


def sweep(n, divisions):
    centres = np.array([np.ones(n), -np.ones(n), (-1.0) ** np.arange(n)])
    weights = list(snake(divisions))
    table = np.empty((len(weights), 3 + n))
    x = np.zeros(n)
    for row, w in zip(table, weights):
        x = fmin_l_bfgs_b(weighted_sum, x, args=(w @ centres, *w), m=5, pgtol=1e-2)[0]
        row[3:] = x
    points = table[:, 3:]
    own = (points[:, :3] - centres.diagonal()) ** 2
    table[:, :3] = np.einsum("ij,ij->i", points, points)[:, None] - 2 * points @ centres.T + n + own**2 - own
    return table


def main(n, divisions, file=None):
    if file:
        np.save(file, sweep(int(n), int(divisions)))
        return
    sweep(int(n), 10)
    start = time.perf_counter()
    table = sweep(int(n), int(divisions))
    json.dump({"seconds": time.perf_counter() - start, "points": table[:, :3].tolist()}, sys.stdout)


main(*sys.argv[1:])
