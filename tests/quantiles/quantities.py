"""Formulas of a standard normal state whose laws are awkward, and known exactly."""
import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, ndtr, ndtri

# The middles of cells whose edges include every point at which a formula below jumps.
GRID = (np.arange(-54000, 54000) + 0.5) / 6000
MASSES = np.exp(-GRID ** 2 / 2) / np.exp(-GRID ** 2 / 2).sum()


def variance(values):
    return MASSES @ (values - MASSES @ values) ** 2


class Rising:
    """The law of g(x), where x is standard normal and g never falls."""

    def __init__(self, g):
        self.g, self.sd = g, np.sqrt(variance(g(GRID)))

    def quantile(self, probability):
        return self.g(ndtri(probability))


class Mixture:
    """The law of centre(x) + spread(x) z, where z is standard normal too."""

    def __init__(self, centre, spread):
        self.centres, self.spreads = centre(GRID), np.maximum(spread(GRID), 1e-12) + 0 * GRID
        self.sd = np.sqrt(variance(self.centres) + MASSES @ self.spreads ** 2)

    def quantile(self, probability):
        return brentq(lambda c: MASSES @ ndtr((c - self.centres) / self.spreads) - probability,
                      -100, 100)


def noisy(centre, sd):
    return Mixture(centre, lambda x: sd)


# The column e is standard normal noise, which is no part of the state.
QUANTITIES = {
    "steps": ("floor(3*x1)+0.1*x2", noisy(lambda x: np.floor(3 * x), 0.1)),
    "ripples": ("floor(3*x1)+0.25*x2", noisy(lambda x: np.floor(3 * x), 0.25)),
    "waves": ("x1+0.045*sin(20*x1+3)", Rising(lambda x: x + 0.045 * np.sin(20 * x + 3))),
    "gap": ("x1+3*(x1>0.2)", Rising(lambda x: x + 3 * (x > 0.2))),
    "kink": ("x1+4*max(x1,0)", Rising(lambda x: x + 4 * np.maximum(x, 0))),
    "spike": ("x1^3", Rising(lambda x: x ** 3)),
    "piled": ("1/(1+exp(-4*x1))", Rising(lambda x: expit(4 * x))),
    "hinge": ("max(x1-0.5,0)", Rising(lambda x: np.maximum(x - 0.5, 0))),
    "inflated": ("(x1>-0.5)*(3+x2)", Mixture(lambda x: 3.0 * (x > -0.5), lambda x: x > -0.5)),
    "outliers": ("x2+5*(x1>2.5)", noisy(lambda x: 5.0 * (x > 2.5), 1)),
    "rounded": ("rint(50*x1)/50", Rising(lambda x: np.rint(50 * x) / 50)),
    "count": ("rint(5*x1)", Rising(lambda x: np.rint(5 * x))),
    "scale": ("exp(x1/2)", Rising(lambda x: np.exp(x / 2))),
    "variance": ("exp(x1)", Rising(np.exp)),
    "long": ("exp(2*x1)", Rising(lambda x: np.exp(2 * x))),
    "effect": ("exp(x1/2)*x2", Mixture(np.zeros_like, lambda x: np.exp(x / 2))),
    "product": ("x1*x2", Mixture(np.zeros_like, abs)),
    "folded": ("abs(x1)+x2", noisy(abs, 1)),
    "forecast": ("x1+e/2", noisy(np.positive, 0.5)),
    "faint": ("x1+e/500", noisy(np.positive, 0.002)),
}
