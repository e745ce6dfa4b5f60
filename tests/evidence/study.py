#!/usr/bin/python3
"""study.py RUNS [MODEL[:WAY]...]: score vr-evidence against closed forms.

A run is 4,000 exact draws, and with :short 400; with :bridge, 4,000 and the model's formula; with
:rwm, four random-walk chains of 5,000 steps; and with :emcee, 2,000 steps of 32 walkers. Bias, rms
and worst are in units of the stated error. The status is 1 if a target is missed.
"""
import resource
import subprocess
import sys
import tempfile

import emcee
import numpy as np
from scipy.stats import binom

from models import MODELS

DRAWS, CHAINS, STEPS, WALKERS, WALKER_STEPS = 4000, 4, 5000, 32, 2000
COVERAGE, WORST_MISS, CONJUGATE_ERROR = 0.92, 5, 0.01

CONJUGATE = ["regression-2", "regression-5", "regression-10", "rates-1", "rates-10",
             "log-rates-10", "chances-6", "shares-4", "normal-10"]
HARD = ["rates-undeclared-4", "wall-3", "wall-10", "faint-wall-10", "disc-2", "student-5",
        "banana-4", "funnel-6", "modes-3", "groups-10"]
CASES = [*CONJUGATE, *HARD, "groups-20",
         *(f"{name}:short" for name in ("regression-5", "log-rates-10", "wall-3", "groups-10")),
         *(f"{name}:rwm" for name in ("regression-5", "chances-6", "normal-10", "wall-3", "wall-10",
                                      "student-5", "banana-4", "funnel-6")),
         *(f"{name}:emcee" for name in ("regression-5", "rates-undeclared-4", "banana-4")),
         *(f"{name}:bridge" for name in ("rates-undeclared-4", "chances-6", "rates-50",
                                         "funnel-20"))]


def exact(model, random, runs):
    """Each way gives the runs, as arrays of chain, draw and coordinate."""
    return model.draw(random, runs * DRAWS).reshape(runs, CHAINS, DRAWS // CHAINS, -1)


def short(model, random, runs):
    return exact(model, random, runs)[:, :, ::10]


def log_density(model, x):
    with np.errstate(all="ignore"):
        return np.nan_to_num(model.density(x), nan=-np.inf, neginf=-np.inf)


def random_walk(model, random, runs):
    pilot = model.draw(random, max(DRAWS, runs * CHAINS))
    dim = pilot.shape[1]
    factor = np.linalg.cholesky(np.atleast_2d(np.cov(pilot.T))) * 2 / np.sqrt(dim)
    x, steps = pilot[:runs * CHAINS], []
    here = log_density(model, x)
    for _ in range(STEPS):
        proposed = x + random.normal(size=x.shape) @ factor.T
        there = log_density(model, proposed)
        accepted = np.log(random.uniform(size=len(x))) < there - here
        x, here = np.where(accepted[:, None], proposed, x), np.where(accepted, there, here)
        steps.append(x)
    return np.stack(steps, 1).reshape(runs, CHAINS, STEPS, dim)


def ensemble(model, random, runs):
    for _ in range(runs):
        start = model.draw(random, WALKERS)
        sampler = emcee.EnsembleSampler(*start.shape, lambda x: log_density(model, x),
                                        vectorize=True)
        sampler.random_state = np.random.RandomState(random.integers(2**31)).get_state()
        sampler.run_mcmc(start, WALKER_STEPS)
        yield sampler.get_chain().swapaxes(0, 1)


WAYS = {"": exact, "short": short, "bridge": exact, "rwm": random_walk, "emcee": ensemble}


def estimate(model, chains, options, folder):
    """The log evidence, its error and its interval; NaN if vr-evidence declines."""
    np.save(f"{folder}/chain.npy", chains)
    np.save(f"{folder}/log_prob.npy", np.array([model.density(chain) for chain in chains]))
    done = subprocess.run(["vr-evidence", "-q", "-j1", "-Fcsv", "--layout=chain,draw,variable",
                           "--state=x*", f"--lp={folder}/log_prob.npy", *options,
                           f"{folder}/chain.npy"], capture_output=True, text=True)
    if done.returncode not in (0, 1):
        sys.exit(f"vr-evidence broke: {done.stderr}")
    if done.returncode == 1:
        print(done.stderr.replace(f"{folder}/chain.npy: ", ""), end="", file=sys.stderr)
        return [np.nan] * 4
    return [float(cell) for cell in done.stdout.splitlines()[1].split(",")[:4]]


def cpu_seconds():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def score(case, runs, folder):
    """For each run: its error, its miss in errors, whether it covers, and its CPU seconds."""
    name, _, way = case.partition(":")
    model, rows = MODELS[name], []
    options = model.options + ([f"--logp={model.formula}"] if way == "bridge" else [])
    random = np.random.default_rng(list(case.encode()))
    for seed, chains in enumerate(WAYS[way](model, random, runs), 1):
        before = cpu_seconds()
        found, se, lower, upper = estimate(model, chains, [f"--seed={seed}", *options], folder)
        rows.append([se, (found - model.truth) / se, lower < model.truth < upper,
                     cpu_seconds() - before])
    return np.array(rows)


def answered(rows):
    return rows[~np.isnan(rows[:, 0])]


def show(title, rows):
    se, misses, covers, _ = answered(rows).T
    figures = (f"{np.median(se):8.4f}{covers.mean():10.3f}{misses.mean():7.2f}"
               f"{np.sqrt(np.mean(misses**2)):7.2f}{abs(misses).max():7.1f}" if len(se) else "")
    print(f"{title:26}{len(rows):5}{len(rows) - len(se):9}{figures:39}{rows[:, 3].mean():9.2f}",
          flush=True)


def faults(scores):
    _, misses, covers, _ = answered(np.vstack(list(scores.values()))).T
    if binom.cdf(covers.sum(), len(covers), COVERAGE) < 0.01:
        yield f"coverage is clearly under {COVERAGE}"
    if np.any(abs(misses) > WORST_MISS):
        yield f"an estimate is out by more than {WORST_MISS} errors"
    for case in CONJUGATE:
        if case in scores and not np.median(scores[case][:, 0]) < CONJUGATE_ERROR:
            yield f"{case} is declined, or its error is not under {CONJUGATE_ERROR}"


def main():
    scores = {}
    print(f"{'model':26} runs declined      se  coverage   bias    rms  worst  seconds")
    with tempfile.TemporaryDirectory() as folder:
        for case in sys.argv[2:] or CASES:
            scores[case] = score(case, int(sys.argv[1]), folder)
            show(case, scores[case])
    groups = {}
    for case, rows in scores.items():
        group = "conjugate" if case in CONJUGATE else case.partition(":")[2] or "hard"
        groups.setdefault(group, []).append(rows)
    print()
    for group, parts in groups.items():
        show(f"all {group}", np.vstack(parts))
    sys.exit("\n".join(faults(scores)) or None)


if __name__ == "__main__":
    main()
