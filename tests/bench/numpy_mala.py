"""numpy_mala.py DATA.csv CHAINS DRAWS STEP: logistic MALA on all the chains
at once, keeping the states and gradients.

Prints the means of the draws, then the seconds taken after the imports.
"""
import sys
import time

import numpy as np
import pandas as pd


def signed_design(path):
    """Standardised covariates and an intercept, negated where y is 0."""
    table = pd.read_csv(path).to_numpy(dtype=np.float64)
    x, y = table[:, :-1], table[:, -1]
    x = (x - x.mean(axis=0)) / x.std(axis=0, ddof=1)
    return np.column_stack([np.ones(len(x)), x]) * (2 * y - 1)[:, None]


def log_density(design, beta):
    """With its gradient, by one exp and one log, in place."""
    work = -beta @ design.T
    np.exp(work, out=work)
    work += 1
    np.reciprocal(work, out=work)
    gradient = design.sum(axis=0) - work @ design
    return np.log(work, out=work).sum(axis=1), gradient


def sample(design, chains, draws, step):
    random = np.random.default_rng(1)
    x = np.zeros((chains, design.shape[1]))
    lp, g = log_density(design, x)
    states, gradients = np.empty((2, draws) + x.shape)
    for draw in range(draws):
        noise = random.standard_normal(x.shape)
        y = x + step / 2 * g + step ** 0.5 * noise
        lp_y, g_y = log_density(design, y)
        back = noise + step ** 0.5 / 2 * (g + g_y)
        ratio = lp_y - lp + (noise ** 2 - back ** 2).sum(axis=1) / 2
        moved = np.log(random.random(chains)) < ratio
        x[moved], lp[moved], g[moved] = y[moved], lp_y[moved], g_y[moved]
        states[draw], gradients[draw] = x, g
    return states, gradients


if __name__ == "__main__":
    path, chains, draws, step = sys.argv[1:]
    start = time.perf_counter()
    states, _ = sample(signed_design(path), int(chains), int(draws),
                       float(step))
    seconds = time.perf_counter() - start
    print(*states.mean(axis=(0, 1)))
    print(seconds)
