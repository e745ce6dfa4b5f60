"""Densities for the study. Their functions take one state to a row."""
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


@dataclass
class Target:
    logp: Callable
    gradient: Callable
    start: tuple
    draw: Callable | None = None  # exact draws, from a generator and a shape
    scale: tuple = (1,)           # of the sampler's steps


def product(dim, logp, gradient, draw=None, start=0):
    """Independent coordinates with one law."""
    return Target(lambda x: logp(x).sum(-1), gradient, (start,) * dim, draw)


def squares(x):
    return (x * x).sum(-1)


def normal(dim):
    return product(dim, lambda x: -x * x / 2, np.negative, np.random.Generator.standard_normal)


def scaled_normal(means, sds):
    centre, scale = np.array(means), np.array(sds)
    return Target(lambda x: -squares((x - centre) / scale) / 2,
                  lambda x: (centre - x) / scale ** 2, means, scale=sds)


def correlated_normal(dim, correlation):
    precision = np.linalg.inv(correlation + (1 - correlation) * np.eye(dim))
    return Target(lambda x: -(x @ precision * x).sum(-1) / 2, lambda x: -x @ precision, (0,) * dim)


def walled_normal(low):
    return Target(lambda x: np.where(x[:, 0] > low, -squares(x) / 2, -np.inf), np.negative,
                  (low + 1, 0))


def student(dim, freedom):
    def draw(rng, shape):
        spread = rng.chisquare(freedom, shape[:-1] + (1,)) / freedom
        return rng.standard_normal(shape) / np.sqrt(spread)

    return Target(lambda x: -(freedom + dim) / 2 * np.log1p(squares(x) / freedom),
                  lambda x: -(freedom + dim) * x / (freedom + squares(x))[:, None],
                  (0,) * dim, draw)


def funnel(dim, sd):
    """The first coordinate is normal, and is the log of the variance of the others."""
    half = (dim - 1) / 2

    def logp(x):
        return -(x[:, 0] / sd) ** 2 / 2 - half * x[:, 0] - np.exp(-x[:, 0]) * squares(x[:, 1:]) / 2

    def gradient(x):
        precision = np.exp(-x[:, 0])
        return np.c_[precision * squares(x[:, 1:]) / 2 - x[:, 0] / sd ** 2 - half,
                     -x[:, 1:] * precision[:, None]]

    return Target(logp, gradient, (0,) * dim)


def banana():
    """a ~ N(0, 4), and b ~ N(a^2 / 4 - 1, 1)."""
    def off(x):
        return x[:, 1] - x[:, 0] ** 2 / 4 + 1

    return Target(lambda x: -x[:, 0] ** 2 / 8 - off(x) ** 2 / 2,
                  lambda x: np.c_[x[:, 0] * (off(x) / 2 - 1 / 4), -off(x)], (0, 0))


def log_gamma(dim, shape):
    return product(dim, lambda x: shape * x - np.exp(x), lambda x: shape - np.exp(x),
                   start=np.log(shape))


def logit_beta(dim, p, q):
    return product(dim, lambda x: p * x - (p + q) * np.logaddexp(0, x),
                   lambda x: p - (p + q) / (1 + np.exp(-x)),
                   lambda rng, shape: np.log(rng.gamma(p, size=shape) / rng.gamma(q, size=shape)))


def two_modes(dim, shift):
    return product(dim, lambda x: np.logaddexp(shift * x, -shift * x) - x * x / 2,
                   lambda x: shift * np.tanh(shift * x) - x)


def exponential_power(dim, power):
    return product(dim, lambda x: -abs(x) ** power / power,
                   lambda x: -np.sign(x) * abs(x) ** (power - 1))
