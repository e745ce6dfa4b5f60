"""Targets whose marginal laws are known, with their sds and quantiles by quadrature."""
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import samplers
import targets
from quantities import QUANTITIES

DIM = 4


class Marginal:
    """A law on the line. x(t) maps an even grid of t to its support, and may stretch its tails."""

    def __init__(self, density, x=np.sinh, low=-12, high=12):
        edges = x(np.linspace(low, high, 600001))
        middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
        nodes = middles + np.array([[-1], [1]]) * widths / np.sqrt(12)  # Gauss's two
        with np.errstate(over="ignore"):
            masses = density(nodes) * widths
        masses /= masses.sum()
        self.sd = np.sqrt((masses * (nodes - (masses * nodes).sum()) ** 2).sum())
        self.edges, self.below = edges, np.r_[0, np.cumsum(masses.sum(0))]

    def quantile(self, probability):
        return np.interp(probability, self.below, self.edges)


@dataclass
class Law:
    target: targets.Target
    marginals: Callable  # gives one for each coordinate, or for each formula
    chain: samplers.Metropolis
    bounds: str = ""
    formulas: tuple = ()  # to be judged in place of the coordinates


def alike(*arguments):
    return lambda: [Marginal(*arguments)] * DIM


def hamiltonian(sd):
    return samplers.Hamiltonian(0.4 * sd, 3)


class Folded(samplers.Hamiltonian):
    """For a half-normal: the paths bounce off the wall."""

    def propose(self, target, x, rng):
        y, correction = super().propose(target, x, rng)
        return abs(y), correction


def normal_density(x):
    return np.exp(-x * x / 2)


def log_gamma(shape):
    target = targets.log_gamma(DIM, shape)
    target.draw = lambda rng, size: np.log(rng.gamma(shape, size=size))
    return Law(target, alike(lambda x: np.exp(shape * x - np.exp(x))),
               hamiltonian(1 / np.sqrt(shape)))


def student(freedom):
    return Law(targets.student(DIM, freedom),
               alike(lambda x: (1 + x * x / freedom) ** (-(freedom + 1) / 2)), hamiltonian(1))


def funnel(sd):
    def draw(rng, size):
        x = rng.standard_normal(size)
        x[..., 0] *= sd
        x[..., 1:] *= np.exp(x[..., :1] / 2)
        return x

    def mixture(x):
        nodes, weights = np.polynomial.hermite_e.hermegauss(40)
        return sum(weight * normal_density(x / scale) / scale
                   for weight, scale in zip(weights, np.exp(sd * nodes / 2)))

    target = targets.funnel(DIM, sd)
    target.draw = draw
    return Law(target, lambda: [Marginal(lambda x: normal_density(x / sd)),
                                *[Marginal(mixture)] * (DIM - 1)], samplers.Hamiltonian(0.3, 7))


def positive(logp, gradient, draw, chain):
    target = targets.product(DIM, lambda x: np.where(x > 0, logp(abs(x)), -np.inf), gradient, draw,
                             start=1)
    return Law(target, alike(lambda x: np.exp(logp(x)), np.sinh, 0, 6), chain, "x*:0:Inf")


def mixture(shares, means, sds):
    """Each coordinate is a mixture of normals."""
    shares, means, sds = map(np.array, (shares, means, sds))

    def parts(x):
        return shares / sds * normal_density((x[..., None] - means) / sds)

    def gradient(x):
        return (parts(x) * (means - x[..., None]) / sds ** 2).sum(-1) / parts(x).sum(-1)

    def draw(rng, size):
        part = rng.choice(len(shares), size, p=shares)
        return rng.normal(means[part], sds[part])

    return Law(targets.product(DIM, lambda x: np.log(parts(x).sum(-1)), gradient, draw),
               alike(lambda x: parts(x).sum(-1)), samplers.Hamiltonian(0.6 * sds.min(), 8))


def derived(name):
    formula, marginal = QUANTITIES[name]
    return Law(targets.normal(2), lambda: [marginal], hamiltonian(1), formulas=(formula,))


LAWS = {
    "normal": Law(targets.normal(DIM), alike(normal_density), hamiltonian(1)),
    "log-gamma": log_gamma(4),
    "t8": student(8),
    "funnel": funnel(1),
    "gamma": positive(lambda x: 3 * np.log(x) - x, lambda x: 3 / x - 1,
                      lambda rng, size: rng.gamma(4, size=size), samplers.Hamiltonian(0.6, 5)),
    "half-normal": positive(lambda x: -x * x / 2, np.negative,
                            lambda rng, size: abs(rng.standard_normal(size)), Folded(0.4, 3)),
}

AWKWARD_LAWS = {
    "two-modes": mixture((0.5, 0.5), (-1.7, 1.7), (1, 1)),
    "spike-slab": mixture((0.4, 0.6), (0, 0), (0.2, 1)),
    "t4.5": student(4.5),
    "log-scale": log_gamma(0.5),
    "exponential": positive(np.negative, lambda x: np.full_like(x, -1),
                            lambda rng, size: rng.exponential(size=size),
                            samplers.Hamiltonian(0.3, 2)),
    **{name: derived(name) for name in QUANTITIES},
}
