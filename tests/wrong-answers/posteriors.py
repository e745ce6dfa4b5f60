"""Skewed, curved, long-tailed and bounded densities whose means, sds and quantiles are exact.

Each starts from variables y with known laws. The state x is y after a map that keeps volume, so
its density is that of y. Most of the maps leave y1 alone, and then x1's quantiles are known too.
"""
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import stats


@dataclass
class Law:
    """The log density is apart from SciPy's, which is too slow to sample from."""
    exact: object
    logp: Callable


NORMAL = Law(stats.norm(), lambda y: -y * y / 2)
LOGISTIC = Law(stats.logistic(), lambda y: y - 2 * np.logaddexp(0, y))
FLAT = Law(stats.uniform(), np.zeros_like)


def log_gamma(shape):
    return Law(stats.loggamma(shape), lambda y: shape * y - np.exp(y))


def gamma(shape):
    return Law(stats.gamma(shape), lambda y: (shape - 1) * np.log(y) - y)


def beta(p, q):
    return Law(stats.beta(p, q), lambda y: (p - 1) * np.log(y) + (q - 1) * np.log1p(-y))


def student(freedom):
    return Law(stats.t(freedom), lambda y: -(freedom + 1) / 2 * np.log1p(y * y / freedom))


def cut_normal(low, high=np.inf):
    return Law(stats.truncnorm(low, high), NORMAL.logp)


class Posterior:
    """Independent y. Each unbounded one after the first is moved by a quadratic in y1."""
    first_is_known = True

    def __init__(self, laws, tilt=0.6, bend=0):
        self.laws, self.first = laws, laws[0].exact
        self.lower, self.upper = np.array([law.exact.support() for law in laws]).T
        self.centre, self.scale = np.array([(law.exact.mean(), law.exact.std()) for law in laws]).T
        moved = np.isinf(self.lower) & (np.arange(len(laws)) > 0)
        self.tilt, self.bend = tilt * moved * self.scale, bend * moved * self.scale
        self.start = self.means = self.centre

    def shift(self, x):
        z = (x[:, :1] - self.centre[0]) / self.scale[0]
        return self.tilt * z + self.bend * (z * z - 1)

    def logp_of_y(self, y):
        return sum(law.logp(column) for law, column in zip(self.laws, y.T))

    def logp(self, x):
        y = x - self.shift(x)
        with np.errstate(all="ignore"):
            inside = ((self.lower < y) & (y < self.upper)).all(1)
            return np.where(inside, self.logp_of_y(y), -np.inf)

    def bounds(self):
        """For vr-cat --bounds, or None if it cannot state them."""
        return ",".join(f"x{j + 1}:{low}:{high}" for j, (low, high)
                        in enumerate(zip(self.lower, self.upper)) if np.isfinite(low)) or "none"


class JointStudent(Posterior):
    def __init__(self, dim, freedom):
        super().__init__([student(freedom)] * dim)
        self.freedom = freedom

    def logp_of_y(self, y):
        return -(self.freedom + y.shape[1]) / 2 * np.log1p((y * y).sum(1) / self.freedom)


class Funnel(Posterior):
    """y1 is the log of the variance of the others."""

    def __init__(self, dim):
        super().__init__([NORMAL] * dim, tilt=0)

    def logp_of_y(self, y):
        rest = y[:, 1:]
        return -(y[:, 0] ** 2 + rest.shape[1] * y[:, 0] + np.exp(-y[:, 0]) * (rest ** 2).sum(1)) / 2


class Rotated(Posterior):
    """Every coordinate mixes all the y, as in a regression, so no few terms make up lp__."""
    first_is_known = False

    def __init__(self, laws):
        super().__init__(laws, tilt=0)
        self.rotation = np.linalg.qr(np.random.default_rng(0).standard_normal((len(laws),) * 2))[0]
        self.start = self.means = self.centre @ self.rotation

    def logp(self, x):
        return super().logp(x @ self.rotation.T)


class Slanted(Posterior):
    """A normal that is cut across a direction, and so by no bound of a coordinate."""
    first_is_known = False

    def __init__(self, direction, low):
        super().__init__([NORMAL] * len(direction), tilt=0)
        self.across, self.low = np.array(direction) / np.linalg.norm(direction), low
        self.start = self.means = cut_normal(low).exact.mean() * self.across

    def logp(self, x):
        return np.where(x @ self.across > self.low, super().logp(x), -np.inf)

    def bounds(self):
        return None


POSTERIORS = {
    "normal4": Posterior([NORMAL] * 4),
    "skewed2": Posterior([log_gamma(2)] * 2),
    "skewed4": Posterior([log_gamma(6)] * 4),
    "skewed7": Rotated([log_gamma(5)] * 7),
    "skewed10": Rotated([log_gamma(20)] * 10),
    "curved2": Posterior([NORMAL] * 2, bend=0.5),
    "curved6": Posterior([log_gamma(30)] + [NORMAL] * 5, bend=0.15),
    "funnel3": Funnel(3),
    "logistic4": Posterior([LOGISTIC] * 4),
    "student3": JointStudent(3, 5),
    "student8": JointStudent(8, 12),
    "half3": Posterior([cut_normal(0), NORMAL, log_gamma(10)]),
    "positive4": Posterior([gamma(3), beta(2, 5), NORMAL, NORMAL]),
    "box7": Posterior([cut_normal(-1), FLAT, beta(4, 2)] + [log_gamma(20)] * 4),
    "wall2.5": Posterior([cut_normal(-2.5), NORMAL]),
    "wall3": Posterior([cut_normal(-3)] + [log_gamma(20)] * 4),
    "walls3.5": Posterior([cut_normal(-3.5, 3.5), NORMAL, NORMAL]),
    "ordered3": Slanted((1, -1, 0), -2.8),
    "slanted5": Slanted((3, 2, -2, 1, 1), -2.5),
}
