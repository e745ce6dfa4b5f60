"""Chains with exact means, on which a small error is easily printed beside a wrong answer.

The cases from `cut` to `kink`, and the faulty ones, are adapted from wrong-answers/cases.py in
the project's shared material.
"""
from collections.abc import Callable
from dataclasses import dataclass
from math import erfc, exp, gamma, pi, sinh, sqrt

import numpy as np

import targets as t
from samplers import Hamiltonian, Independent, RandomWalk, langevin


def gradients(target, x):
    return target.gradient(x), None


def lp_only(target, x):
    return None, target.logp(x)


def both(target, x):
    return target.gradient(x), target.logp(x)


@dataclass
class Case:
    target: t.Target
    sampler: object
    rows: int
    integrand: str
    mean: float
    record: Callable = gradients  # the gradients and the lp__ that the file has
    bounds: str | None = None     # for vr-cat --bounds
    fault: str | None = None      # a pattern for the message that names what is wrong
    may_cover: bool = False       # a fault need not be named if the interval holds all the same


def density(z):
    return exp(-z * z / 2) / sqrt(2 * pi)


def above(z):
    return erfc(z / sqrt(2)) / 2


def excess(z):
    """The mean of max(a - z, 0) for a standard normal."""
    return density(z) - z * above(z)


def walled(low, **details):
    return Case(t.walled_normal(low), RandomWalk(1.7), 5000, "a", density(low) / above(low),
                **details)


SOUND = {
    "cut": Case(t.normal(2), RandomWalk(1.7), 2000, "a^2", 1, lp_only),
    "student3": Case(t.student(2, 3), RandomWalk(2), 5000, "abs(a)", 2 * sqrt(3) / pi),
    "funnel": Case(t.funnel(3, 1.5), RandomWalk(1.2), 10000, "exp(a/2)", exp(1.5 ** 2 / 8)),
    "log-gamma": Case(t.log_gamma(3, 3), RandomWalk(0.8), 3000, "exp(-a)", 1 / 2),
    "kink": Case(t.normal(2), RandomWalk(1.7), 4000, "abs(a+3)", 3 + 2 * excess(3)),

    "student5-1d": Case(t.student(1, 5), langevin(1.6), 5000, "a^2", 5 / 3),
    "student4-hmc": Case(t.student(5, 4), Hamiltonian(0.5, 5), 2000, "abs(a)", 1, both),
    "student7-lp": Case(t.student(3, 7), Independent(), 3000, "a^2", 7 / 5, lp_only),
    "logistic": Case(t.logit_beta(4, 1, 1), Hamiltonian(0.9, 4), 1000, "a^2", pi ** 2 / 3, both),
    "logistic-wave": Case(t.logit_beta(1, 1, 1), Independent(), 1000, "cos(a)", pi / sinh(pi)),
    "gumbel": Case(t.log_gamma(2, 1), RandomWalk(1.9), 20000, "a", -np.euler_gamma, both),
    "gumbel-lp": Case(t.log_gamma(2, 1), RandomWalk(1.9), 5000, "exp(a)", 1, lp_only),
    "near-normal": Case(t.log_gamma(6, 50), langevin(0.16), 4000, "exp(-a)", 1 / 49, both),
    "beta": Case(t.logit_beta(5, 2, 5), langevin(1), 3000, "1/(1+exp(-a))^2", 3 / 28),
    "laplace": Case(t.exponential_power(2, 1), RandomWalk(2), 8000, "a^2", 2, both),
    "quartic": Case(t.exponential_power(10, 4), Hamiltonian(0.3, 4), 2000, "a^2",
                    2 * gamma(3 / 4) / gamma(1 / 4)),
    "banana": Case(t.banana(), Hamiltonian(0.35, 8), 2000, "b^2", 3, both),
    "funnel-hmc": Case(t.funnel(6, 1), Hamiltonian(0.25, 8), 4000, "b^2", exp(1 / 2), both),
    "two-modes-lp": Case(t.two_modes(2, 1.5), RandomWalk(2.5), 10000, "a^2", 3.25, lp_only),
    "correlated-lp": Case(t.correlated_normal(8, 0.5), RandomWalk(0.6), 20000, "a*b", 0.5, lp_only),
    "scales": Case(t.scaled_normal((1000, 0), (0.01, 1e4)), langevin(1.3), 2000,
                   "exp(100*(a-1000))", exp(1 / 2), both),
    "hinge-20d": Case(t.normal(20), Hamiltonian(0.45, 3), 1000, "max(a,0)", excess(0), both),
    "hinge-lp": Case(t.normal(2), Independent(), 2000, "max(a,-2.5)", excess(2.5), lp_only),
    "jump": Case(t.normal(3), langevin(1.3), 2000, "a>2", above(2)),
    "far-jump": Case(t.normal(1), Independent(), 1000, "a+(a>3)", above(3)),
}

BOUNDED = {f"bound{gap}": walled(-gap, bounds=f"a:{-gap}:Inf") for gap in (0, 1, 2)}

WALL = r"wall|bound|stop short|edge"

FAULTY = {
    "wall": walled(-2, fault=WALL),
    "wall-lp": walled(-2.5, record=lp_only, fault=WALL, may_cover=True),
    "scaled": Case(t.normal(2), RandomWalk(1.7), 5000, "a^2", 1,
                   lambda target, x: (-0.95 * x, target.logp(x)), fault=r"grad.*lp__|lp__.*grad"),
    "shifted": Case(t.normal(2), RandomWalk(0.35), 10000, "a^2", 1,
                    lambda target, x: (-np.roll(x, 1, 0), None),
                    fault=r"shift|\blag|out of step|\brow (late|early|before|after)|a row"),
    "coarse-lp": Case(t.normal(2), RandomWalk(1.7), 30000, "a^2", 1,
                      lambda target, x: (None, np.round(target.logp(x) - 123450)),
                      fault=r"round|coarse|digits", may_cover=True),
}

# Nothing in the file shows these faults, so they are measured but not judged.
UNDETECTABLE = {
    "no-jacobian": Case(t.log_gamma(1, 100), RandomWalk(0.24), 2000, "exp(a)", 100,
                        lambda target, x: (target.gradient(x) - 1, None)),
}

CASES = SOUND | BOUNDED | FAULTY | UNDETECTABLE
