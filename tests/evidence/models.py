"""Posteriors whose evidence has a closed form.

A model gives exact draws, its log density at any points, the log of that density's integral, and
the options that a user would give. None but the bounds that are named there are declared.
Some also give the density as a formula, for bridge sampling.
"""
from collections import namedtuple
from math import erf, lgamma, log, pi, sqrt

import numpy as np

Model = namedtuple("Model", "draw density truth options formula", defaults=[None])


def sum_of(term, *columns):
    """A formula that adds up the term for x1, x2, ..., each with its row of the columns."""
    return "+".join(term.format(*row, x=f"x{j + 1}") for j, row in enumerate(zip(*columns)))


def mixing(dim):
    """A fixed matrix that correlates coordinates and puts them on different scales."""
    random = np.random.default_rng(dim)
    return (np.eye(dim) + 0.4 * random.normal(size=(dim, dim))) * 10**random.uniform(-2, 2, dim)


def regression(dim, cases, logged=False):
    """Normal regression with a normal-inverse-gamma prior; the variance is the last coordinate."""
    random = np.random.default_rng(cases)
    k, shape, rate = dim - 1, 2, 1.5
    design = random.normal(size=(cases, k)) + random.normal(size=(cases, 1))
    y = design @ random.normal(size=k) + random.normal(size=cases)
    precision = design.T @ design + np.eye(k)
    mean = np.linalg.solve(precision, design.T @ y)
    factor = np.linalg.cholesky(np.linalg.inv(precision))
    new_shape, new_rate = shape + cases / 2, rate + (y @ y - mean @ precision @ mean) / 2
    prior = shape * log(rate) - lgamma(shape)

    def draw(random, n):
        variance = new_rate / random.gamma(new_shape, size=(n, 1))
        beta = mean + np.sqrt(variance) * (random.normal(size=(n, k)) @ factor.T)
        return np.hstack([beta, np.log(variance) if logged else variance])

    def density(x):
        beta, variance = x[:, :-1], np.exp(x[:, -1]) if logged else x[:, -1]
        squares = ((y - beta @ design.T)**2).sum(1) + (beta**2).sum(1)
        return (prior - (shape + (not logged)) * np.log(variance) - (rate + squares / 2) / variance
                - (cases + k) / 2 * np.log(2 * pi * variance))

    truth = (prior - new_shape * log(new_rate) + lgamma(new_shape) - cases / 2 * log(2 * pi)
             - np.linalg.slogdet(precision)[1] / 2)
    return Model(draw, density, truth, ["--bounds", "none" if logged else f"x{dim}:0:Inf"])


def rates(dim, declared=True):
    """Poisson rates with gamma priors, from a count or two up to a dozen."""
    shapes = np.linspace(1, 12, dim)
    return Model(lambda random, n: random.gamma(shapes, size=(n, dim)) / 3,
                 lambda x: ((shapes - 1) * np.log(x) - 3 * x).sum(1),
                 sum(lgamma(a) - a * log(3) for a in shapes),
                 ["--bounds", "x*:0:Inf"] if declared else [],
                 sum_of("{}*log({x})-3*{x}", shapes - 1))


def log_rates(dim):
    """The same on the scale that Stan would sample."""
    plain = rates(dim)
    return Model(lambda random, n: np.log(plain.draw(random, n)),
                 lambda u: plain.density(np.exp(u)) + u.sum(1), plain.truth, ["--bounds", "none"])


def chances(dim):
    """Binomial chances with Jeffreys's prior; the first has had no success."""
    a, b = np.arange(dim) + 0.5, 12.5 - np.arange(dim)
    return Model(lambda random, n: random.beta(a, b, size=(n, dim)),
                 lambda x: ((a - 1) * np.log(x) + (b - 1) * np.log1p(-x)).sum(1),
                 sum(lgamma(p) + lgamma(q) - lgamma(p + q) for p, q in zip(a, b)),
                 ["--bounds", "x*:0:1"], sum_of("({})*log({x})+{}*log(1-{x})", a - 1, b - 1))


def shares(dim):
    """Multinomial shares with a Dirichlet prior. That they sum to under 1 cannot be declared."""
    a = np.linspace(8, 3, dim + 1)
    return Model(lambda random, n: random.dirichlet(a, n)[:, :dim],
                 lambda x: np.log(np.column_stack([x, 1 - x.sum(1)])) @ (a - 1),
                 sum(map(lgamma, a)) - lgamma(a.sum()), ["--bounds", "x*:0:1"])


def mixed(dim, draw, density, truth):
    """A model of standard coordinates, seen through mixing()."""
    matrix = mixing(dim)
    return Model(lambda random, n: draw(random, n) @ matrix + 5,
                 lambda x: density((x - 5) @ np.linalg.inv(matrix)),
                 truth + np.linalg.slogdet(matrix)[1], [])


def walled(dim, depth):
    """A normal, cut off by an oblique wall `depth` standard deviations from its mode."""
    def draw(random, n):
        z = random.normal(size=(4 * n, dim))
        return z[z[:, 0] < depth][:n]

    return mixed(dim, draw, lambda z: np.where(z[:, 0] < depth, -(z**2).sum(1) / 2, -np.inf),
                 dim / 2 * log(2 * pi) + log((1 + erf(depth / sqrt(2))) / 2))


def student(dim, freedom):
    return mixed(dim,
                 lambda random, n: (random.normal(size=(n, dim))
                                    / np.sqrt(random.chisquare(freedom, (n, 1)) / freedom)),
                 lambda z: -(freedom + dim) / 2 * np.log1p((z**2).sum(1) / freedom),
                 lgamma(freedom / 2) - lgamma((freedom + dim) / 2) + dim / 2 * log(freedom * pi))


def banana(dim):
    def bend(z, sign):
        return z + sign * 0.5 * (z[:, :1]**2 - 1) * (np.arange(dim) == 1)

    return mixed(dim, lambda random, n: bend(random.normal(size=(n, dim)), 1),
                 lambda z: -(bend(z, -1)**2).sum(1) / 2, dim / 2 * log(2 * pi))


def funnel(dim, width):
    def draw(random, n):
        z = random.normal(size=(n, dim))
        return np.hstack([z[:, :1], z[:, 1:] * np.exp(width * z[:, :1])])

    return Model(draw,
                 lambda x: (-x[:, 0]**2 / 2 - (dim - 1) * width * x[:, 0]
                            - (x[:, 1:]**2).sum(1) * np.exp(-2 * width * x[:, 0]) / 2),
                 dim / 2 * log(2 * pi), ["--bounds", "none"],
                 f"-x1^2/2-{(dim - 1) * width}*x1-exp(-{2 * width}*x1)/2*"
                 f"({'+'.join(f'x{j}^2' for j in range(2, dim + 1))})")


def groups(dim, noise):
    """Non-centred normal group effects, seen with this noise: a mean, a log scale and the effects.
    All but the scale integrate out, and that is summed over a fine grid."""
    count = dim - 2
    y = np.random.default_rng(dim).normal(size=count) * sqrt(1 + noise**2)
    grid, width = np.linspace(-8, 5, 100001, retstep=True)
    variance = np.exp(2 * grid) + noise**2
    precision = 1 + count / variance
    marginal = (-grid**2 - (y @ y) / variance + (y.sum() / variance)**2 / precision
                - np.log(precision) - count * np.log(variance)) / 2
    total = np.logaddexp.reduce(marginal)

    def draw(random, n):
        at = random.choice(len(grid), (n, 1), p=np.exp(marginal - total))
        mean = (y.sum() / variance[at] / precision[at]
                + random.normal(size=(n, 1)) / np.sqrt(precision[at]))
        effects = (np.exp(grid[at]) * (y - mean) / variance[at]
                   + random.normal(size=(n, count)) * noise / np.sqrt(variance[at]))
        return np.hstack([mean, grid[at], effects])

    def density(x):
        misses = (y - x[:, :1] - np.exp(x[:, 1:2]) * x[:, 2:]) / noise
        return -((x**2).sum(1) + (misses**2).sum(1)) / 2 - count * log(noise)

    return Model(draw, density, total + log(width) + (count + 1) / 2 * log(2 * pi),
                 ["--bounds", "none"])


def modes(dim, apart):
    """Two normals of unequal mass."""
    shift = apart * (np.arange(dim) == 0)
    return mixed(dim,
                 lambda random, n: (random.normal(size=(n, dim))
                                    + shift * (random.uniform(size=(n, 1)) < 0.25)),
                 lambda z: np.logaddexp(log(3) - (z**2).sum(1) / 2, -((z - shift)**2).sum(1) / 2),
                 log(4) + dim / 2 * log(2 * pi))


def disc(radius):
    """A normal within a circle that nobody declared."""
    def draw(random, n):
        z = random.normal(size=(4 * n, 2))
        return z[(z**2).sum(1) < radius**2][:n]

    return mixed(2, draw,
                 lambda z: np.where((z**2).sum(1) < radius**2, -(z**2).sum(1) / 2, -np.inf),
                 log(2 * pi * (1 - np.exp(-radius**2 / 2))))


MODELS = {
    "regression-2": regression(2, 8),
    "regression-5": regression(5, 20, logged=True),
    "regression-10": regression(10, 30),
    "rates-1": rates(1),
    "rates-10": rates(10),
    "log-rates-10": log_rates(10),
    "rates-50": rates(50),
    "rates-undeclared-4": rates(4, declared=False),
    "chances-6": chances(6),
    "shares-4": shares(4),
    "normal-10": walled(10, np.inf),
    "wall-3": walled(3, 1),
    "wall-10": walled(10, 2),
    "faint-wall-10": walled(10, 2.5),
    "disc-2": disc(2),
    "student-5": student(5, 4),
    "banana-4": banana(4),
    "funnel-6": funnel(6, 0.5),
    "funnel-20": funnel(20, 0.5),
    "modes-3": modes(3, 4),
    "groups-10": groups(10, 1),
    "groups-20": groups(20, 1),
}
