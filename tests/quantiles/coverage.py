#!/usr/bin/python3
"""Judge the intervals of sds, quantiles and a probability by the truth, with the tools on PATH."""
import argparse
import csv
import io
import itertools
import os
import re
import subprocess
import sys
import zlib
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

import samplers
from laws import DIM, LAWS

NAMES = [f"x{j + 1}" for j in range(DIM)]
PROBABILITIES = {"q2.5": 0.025, "q5": 0.05, "q50": 0.5, "q95": 0.95, "q97.5": 0.975}
# The figures that are judged together.
KINDS = {"sd": "sd", "q2.5": "2.5% tails", "q97.5": "2.5% tails", "q5": "5% tails",
         "q95": "5% tails", "q50": "median", "mean": "P(x > c)"}
BEYOND = 0.1          # the probability that is asked for
TRUTH_ERROR = 1e-8    # of the quadrature
OVERALL, LEAST, PLAIN_HOLDS = (0.92, 0.98), 0.88, 0.92


def cases():
    """Each name, with its law, its sampler and its rows."""
    for (name, law), chain, rows in itertools.product(LAWS.items(), (False, True), (1000, 4000)):
        sampler = law.chain if chain else samplers.Independent()
        yield f"{name}/{'chain' if chain else 'iid'}/{rows}", law, sampler, rows


def as_stream(target, x, gradients):
    """A binary stream, as in vr(5)."""
    names = NAMES + ([f"grad_{name}" for name in NAMES] if gradients else []) + ["lp__"]
    table = np.column_stack([x, *([target.gradient(x)] if gradients else []), target.logp(x)])
    return (b"\x89vr binary 1\n# vr: chain 1\n" + ",".join(names).encode() + b"\n" +
            np.uint64(len(x)).tobytes() + table.T.tobytes() + bytes(8))


def summarise(law, marginals, gradients, x):
    integrands = NAMES + [f"p_{name}={name}>{marginal.quantile(1 - BEYOND):.17g}"
                          for name, marginal in zip(NAMES, marginals)]
    command = ["vr-summary", "-q", "-j", "1", "-F", "csv", "-f", ",".join(integrands),
               "--quantiles", ",".join(map(str, PROBABILITIES.values())),
               "--state", ",".join(NAMES), "--bounds", law.bounds or "none"]
    done = subprocess.run(command, input=as_stream(law.target, x, gradients), check=True,
                          stdout=subprocess.PIPE)
    return list(csv.DictReader(io.StringIO(done.stdout.decode())))


def truth_of(row, marginals):
    """None for a figure that is not judged here."""
    if row["name"] not in NAMES:
        return BEYOND if row["statistic"] == "mean" else None
    marginal = marginals[NAMES.index(row["name"])]
    if row["statistic"] in PROBABILITIES:
        return marginal.quantile(PROBABILITIES[row["statistic"]])
    return marginal.sd if row["statistic"] == "sd" else None


def judge(row, truth):
    """Whether each interval covers, and each squared error."""
    figure = {key: float(row[key].replace("NA", "nan"))
              for key in ("estimate", "lower", "upper", "plain", "plain_se")}
    return (figure["lower"] - TRUTH_ERROR <= truth <= figure["upper"] + TRUTH_ERROR,
            abs(figure["plain"] - truth) <= 1.96 * figure["plain_se"],
            (figure["estimate"] - truth) ** 2, (figure["plain"] - truth) ** 2)


def run_case(name, law, sampler, rows, options):
    """For each kind of figure: its coverage, the plain one's, and the gain in squared error."""
    rng = np.random.default_rng([options.seed, zlib.crc32(name.encode())])
    marginals, verdicts = law.marginals(), defaultdict(list)
    with ThreadPoolExecutor(options.jobs) as pool:
        tables = pool.map(partial(summarise, law, marginals, not options.no_gradients),
                          sampler.run(law.target, options.chains, rows, rng))
    for row in itertools.chain.from_iterable(tables):
        if (truth := truth_of(row, marginals)) is not None:
            verdicts[KINDS[row["statistic"]]].append(judge(row, truth))
    means = {kind: np.mean(verdict, 0) for kind, verdict in verdicts.items()}
    return {kind: (covered, plain_covered, plain_squares / max(squares, TRUTH_ERROR ** 2))
            for kind, (covered, plain_covered, squares, plain_squares) in means.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=[""], help="of the cases to run")
    parser.add_argument("-n", "--chains", type=int, default=100, help="for each case")
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--no-gradients", action="store_true", help="give only lp__")
    options = parser.parse_args()
    kinds, coverages, failures = list(dict.fromkeys(KINDS.values())), [], []

    print(f"{'coverage (plain) gain':24}" + "".join(f"{kind:>21}" for kind in kinds))
    for name, *case in cases():
        if not any(re.search(pattern, name) for pattern in options.patterns):
            continue
        results = run_case(name, *case, options)
        print(f"{name:24}" + "".join("  {:.2f} ({:.2f}) {:7.3g}".format(*results[kind])
                                     for kind in kinds), flush=True)
        coverages += [covered for covered, _, _ in results.values()]
        failures += [f"{name}, {kind}" for kind, (covered, plain, _) in results.items()
                     if covered < LEAST and plain >= PLAIN_HOLDS]
    if not coverages:
        sys.exit("no case matches")
    print(f"coverage {np.mean(coverages):.3f} overall, and at least {min(coverages):.3f}")
    if not OVERALL[0] <= np.mean(coverages) <= OVERALL[1]:
        failures.append("overall")
    if failures:
        sys.exit("coverage is out of range: " + "; ".join(failures))


if __name__ == "__main__":
    main()
