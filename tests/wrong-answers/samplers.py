"""Samplers written apart from vr's own. Each runs all its chains at once, a chain to a row."""
from dataclasses import dataclass

import numpy as np

WARMUP = 500


class Metropolis:
    """A subclass proposes a state, with the log of the proposal's reverse-to-forward ratio."""

    def run(self, target, chains, rows, rng):
        x = np.tile(np.array(target.start, dtype=float), (chains, 1))
        here, draws = target.logp(x), np.empty((chains, rows, x.shape[1]))
        for row in range(-WARMUP, rows):
            with np.errstate(all="ignore"):  # a proposal that overflows is rejected
                y, correction = self.propose(target, x, rng)
                there = target.logp(y)
                moves = np.log(rng.random(chains)) < there - here + correction
            x, here = np.where(moves[:, None], y, x), np.where(moves, there, here)
            draws[:, max(row, 0)] = x
        return draws


@dataclass
class RandomWalk(Metropolis):
    step: float

    def propose(self, target, x, rng):
        return x + self.step * np.asarray(target.scale) * rng.standard_normal(x.shape), 0


@dataclass
class Hamiltonian(Metropolis):
    """The step is jittered, so that no path is periodic."""
    step: float
    leaps: int

    def propose(self, target, x, rng):
        step = self.step * np.asarray(target.scale) * rng.uniform(0.7, 1.3, (len(x), 1))
        first = rng.standard_normal(x.shape)
        momentum = first + step / 2 * target.gradient(x)
        for left in reversed(range(self.leaps)):
            x = x + step * momentum
            momentum = momentum + (step if left else step / 2) * target.gradient(x)
        return x, (first ** 2 - momentum ** 2).sum(-1) / 2


def langevin(step):
    """MALA is Hamiltonian Monte Carlo with one leap."""
    return Hamiltonian(step, 1)


class Independent:
    def run(self, target, chains, rows, rng):
        return target.draw(rng, (chains, rows, len(target.start)))
