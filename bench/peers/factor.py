"""The median seconds of LAPACK's symmetric indefinite and LU factorisations, at the order given."""

import json
import sys
import time

import numpy as np
from scipy.linalg import lapack

order = int(sys.argv[1])
half = np.random.default_rng(1).uniform(-0.5, 0.5, (order, order))
work = int(lapack.dsytrf_lwork(order, lower=1)[0])


def median_seconds(factor):
    times = []
    for _ in range(21):
        matrix = np.asfortranarray(half + half.T)
        start = time.perf_counter()
        *_, status = factor(matrix)
        times.append(time.perf_counter() - start)
        assert status == 0
    return float(np.median(times))


symmetric = median_seconds(lambda a: lapack.dsytrf(a, lower=1, lwork=work, overwrite_a=1))
json.dump({"symmetric": symmetric, "lu": median_seconds(lambda a: lapack.dgetrf(a, overwrite_a=1))}, sys.stdout)
