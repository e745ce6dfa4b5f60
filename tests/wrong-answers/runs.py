"""Runs of several chains, as a user would make them: by run, draw, chain and coordinate."""
import emcee
import numpy as np

from samplers import RandomWalk

CHAINS, ROWS = 4, 2500
WALKERS, STEPS, BURN, THIN = 32, 2000, 500, 5


def random_walks(posterior, runs, rng):
    dim = len(posterior.means)
    draws = RandomWalk(2 / np.sqrt(dim)).run(posterior, runs * CHAINS, ROWS, rng)
    return draws.reshape(runs, CHAINS, ROWS, dim).swapaxes(1, 2)


def ensembles(posterior, runs, rng):
    def one_run():
        dim = len(posterior.means)
        start = posterior.start + 0.1 * posterior.scale * rng.standard_normal((WALKERS, dim))
        sampler = emcee.EnsembleSampler(WALKERS, dim, posterior.logp, vectorize=True)
        seeded = np.random.RandomState(rng.integers(2 ** 32)).get_state()
        sampler.run_mcmc(emcee.State(start, random_state=seeded), STEPS)
        return sampler.get_chain(discard=BURN, thin=THIN)

    return np.array([one_run() for _ in range(runs)])


SAMPLERS = {"rwm": random_walks, "emcee": ensembles}
