#!/usr/bin/python3
"""Data for model.c, and their exact posterior means by quadrature.

cases.py CASE... writes CASE.data for vr-sample -D, CASE.options for vr-sample, and CASE.truth,
which has a line NAME,KIND,MEAN,FORMULA for each quantity.
"""
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

MU_SD = 5
LOG_SCALES = np.arange(-14, 2, 0.02)


class Case(NamedTuple):
    groups: int
    most_n: int
    tau: float
    clusters: int = 0
    centred: bool = False
    binary: bool = False


CASES = {
    "weak": Case(40, 6, 0.35),  # tau may be near 0
    "strong": Case(30, 30, 0.8),
    "centred": Case(40, 12, 1, centred=True),
    "nested": Case(48, 8, 0.5, clusters=8),
    "binary": Case(40, 15, 0.9, binary=True),
    "small": Case(8, 4, 0.7),
    "wide": Case(998, 6, 0.5),
}


def make_data(case):
    rng = np.random.RandomState(1)
    cluster = 1 + np.arange(case.groups) % case.clusters if case.clusters else \
        np.zeros(case.groups, int)
    n = rng.randint(1, case.most_n + 1, case.groups)
    theta = np.r_[0, rng.normal(0, 0.8, case.clusters)][cluster] + \
        rng.normal(0.5, case.tau, case.groups)
    y = rng.binomial(n, 1 / (1 + np.exp(-theta))) if case.binary else rng.normal(theta, n ** -0.5)
    return cluster, n, y.round(4)


def log_prior(scale):
    return np.log(scale) - scale ** 2 / 2


def normal_given_scales(case, cluster, n, y):
    """For each omega: the log posterior of each tau, and the means given both."""
    tau = np.exp(LOG_SCALES)[:, None]
    precision = 1 / (tau ** 2 + 1 / n)
    members = cluster[:, None] == 1 + np.arange(case.clusters)
    for omega in np.exp(LOG_SCALES[::5]) if case.clusters else [1]:
        design = np.c_[np.full(case.groups, MU_SD), omega * members]
        gram = np.eye(1 + case.clusters) + design.T * precision[:, None] @ design
        right = precision * y @ design
        fit = np.linalg.solve(gram, right[..., None])[..., 0]
        twice = np.log(precision).sum(1) - np.linalg.slogdet(gram)[1] - precision @ y ** 2 + \
            (fit * right).sum(1)
        effects = tau ** 2 * precision * (y - fit @ design.T)
        yield twice / 2 + log_prior(tau[:, 0]) + log_prior(omega), \
            np.c_[MU_SD * fit[:, 0], tau, np.full_like(tau, omega),
                  effects + case.centred * fit @ design.T]


def binary_given_scales(case, cluster, n, y):
    """Likewise for each mu, with each group's effect integrated out on a grid."""
    tau = np.exp(LOG_SCALES[300::4])[:, None]
    z = np.arange(-8, 8, 0.125)
    for mu in np.arange(-2, 3, 0.05):
        theta = (mu + tau * z)[..., None]
        joint = np.exp(y * theta - n * np.logaddexp(0, theta) - z[:, None] ** 2 / 2)
        margins = joint.sum(1)
        yield np.log(margins).sum(1) + log_prior(tau[:, 0]) - (mu / MU_SD) ** 2 / 2, \
            np.c_[np.full_like(tau, mu), tau, tau, tau * (z @ joint) / margins]


def truths(case):
    """NAME, KIND, MEAN and FORMULA of each quantity."""
    given = binary_given_scales if case.binary else normal_given_scales
    logs, means = map(np.concatenate, zip(*given(case, *make_data(case))))
    mu, tau, omega, *effects = np.average(means, 0, np.exp(logs - logs.max()))
    return [("mu", "fixed", mu, "mu"), ("tau", "scales", tau, "exp(log_tau)")] + \
        [("omega", "scales", omega, "exp(log_omega)")] * (case.clusters > 0) + \
        [(f"b{j}", "groups", effect, f"theta{j}" if case.centred else f"exp(log_tau)*z{j}")
         for j, effect in enumerate(effects, 1)]


def write(name, folder):
    case = CASES[name]
    np.savetxt(folder / f"{name}.data", np.transpose(make_data(case)), "%.10g")
    (folder / f"{name}.options").write_text(f"-p centred={case.centred:d} "
                                            f"-p binary={case.binary:d}\n")
    (folder / f"{name}.truth").write_text("".join("%s,%s,%.12g,%s\n" % row for row in truths(case)))


if __name__ == "__main__":
    for wanted in sys.argv[1:]:
        write(wanted, Path())
