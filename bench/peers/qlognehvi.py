"""BoTorch's qLogNEHVI on a design without constraints: 2 (n + 1) Sobol points, and then batches of four, chosen in turn.

It reads {command, bounds, corner, budget, seed}, and writes the objectives of all that it evaluated. `corner` is the
reference point of the hypervolume. The benchmark takes that from the true front, which a user would not know.
"""

import json
import subprocess
import sys
import warnings

import torch
from botorch.acquisition.multi_objective.logei import qLogNoisyExpectedHypervolumeImprovement
from botorch.fit import fit_gpytorch_mll
from botorch.models import SingleTaskGP
from botorch.optim import optimize_acqf
from botorch.sampling import SobolQMCNormalSampler
from gpytorch.mlls import ExactMarginalLogLikelihood

warnings.simplefilter("ignore")
torch.set_default_dtype(torch.float64)
task = json.load(sys.stdin)
torch.manual_seed(task["seed"])
low, high = torch.tensor(task["bounds"], dtype=torch.float64).T
cube = torch.stack([torch.zeros_like(low), torch.ones_like(low)])
design = subprocess.Popen(task["command"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def gains(shares):
    """BoTorch maximises, and works in the unit cube."""
    rows = []
    for x in low + shares * (high - low):
        print(json.dumps(x.tolist()), file=design.stdin, flush=True)
        rows.append(json.loads(design.stdout.readline()))
    return -torch.tensor(rows)


xs = torch.quasirandom.SobolEngine(len(low), scramble=True, seed=task["seed"]).draw(2 * len(low) + 2, dtype=torch.float64)
ys = gains(xs)
while len(xs) < task["budget"]:
    model = SingleTaskGP(xs, ys)
    fit_gpytorch_mll(ExactMarginalLogLikelihood(model.likelihood, model))
    sampler = SobolQMCNormalSampler(torch.Size([32]))
    corner = [-value for value in task["corner"]]
    acquisition = qLogNoisyExpectedHypervolumeImprovement(model, corner, xs, sampler=sampler, prune_baseline=True)
    count = min(4, task["budget"] - len(xs))
    batch, _ = optimize_acqf(acquisition, cube, count, num_restarts=4, raw_samples=128, options={"maxiter": 50}, sequential=True)
    xs, ys = torch.cat([xs, batch]), torch.cat([ys, gains(batch)])
design.stdin.close()
json.dump({"points": (-ys).tolist()}, sys.stdout)
