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
from laws import AWKWARD_LAWS, LAWS

PROBABILITIES = {"q2.5": 0.025, "q5": 0.05, "q50": 0.5, "q95": 0.95, "q97.5": 0.975}
# The figures that are judged together.
KINDS = {"sd": "sd", "q2.5": "2.5% tails", "q97.5": "2.5% tails", "q5": "5% tails",
         "q95": "5% tails", "q50": "median", "mean": "P(x > c)"}
BEYOND = 0.1          # the probability that is asked for
TRUTH_ERROR = 1e-8    # of the quadrature
OVERALL, LEAST, PLAIN_HOLDS = (0.92, 0.98), 0.88, 0.92
FAR, MOST_ASTRAY = 4, 0.05  # the errors of a far miss, and the share of any case that may be so
FEWEST = 50           # figures, for a verdict
WIDER = 1.4           # the spread of the draws that are weighted, over the target's


class Weighted:
    """Importance sampling of a standard normal."""

    def run(self, target, chains, rows, rng):
        return WIDER * target.draw(rng, (chains, rows, len(target.start)))


def cases():
    """Each name, with its law, its sampler and its rows."""
    for (name, law), chain, rows in itertools.product(LAWS.items(), (False, True), (1000, 4000)):
        sampler = law.chain if chain else samplers.Independent()
        yield f"{name}/{'chain' if chain else 'iid'}/{rows}", law, sampler, rows
    for name, law in AWKWARD_LAWS.items():
        yield f"{name}/chain/2000", law, law.chain, 2000
    for name in "ripples", "gap", "piled", "effect":
        yield f"{name}/sticky/4000", AWKWARD_LAWS[name], samplers.RandomWalk(5), 4000
        yield f"{name}/weighted/2000", AWKWARD_LAWS[name], Weighted(), 2000


def as_stream(columns):
    """A binary stream, as in vr(5)."""
    table = np.array(list(columns.values()))
    return (b"\x89vr binary 1\n# vr: chain 1\n" + ",".join(columns).encode() + b"\n" +
            np.uint64(table.shape[1]).tobytes() + table.tobytes() + bytes(8))


def summarise(law, marginals, sampler, gradients, x, noise):
    """The rows of the report, less the sd of a formula whose tails it warns of."""
    state = [f"x{j + 1}" for j in range(x.shape[1])]
    columns = {**dict(zip(state, x.T)), "e": noise, "lp__": law.target.logp(x)}
    if law.formulas:
        integrands = [f"f{j}={formula}" for j, formula in enumerate(law.formulas)]
    else:
        integrands = state + [f"p_{name}={name}>{marginal.quantile(1 - BEYOND):.17g}"
                              for name, marginal in zip(state, marginals)]
    command = ["vr-summary", "-j", "1", "-F", "csv", "-f", ",".join(integrands),
               "--quantiles", ",".join(map(str, PROBABILITIES.values())),
               "--state", ",".join(state), "--bounds", law.bounds or "none"]
    if gradients:
        columns.update(zip((f"grad_{name}" for name in state), law.target.gradient(x).T))
    if isinstance(sampler, Weighted):
        columns["w"] = np.exp(law.target.logp(x) - law.target.logp(x / WIDER))
        command += ["--weights", "importance=w"]
    done = subprocess.run(command, input=as_stream(columns), capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    warned = bool(law.formulas) and b"warning: the tails of" in done.stderr
    return [row for row in csv.DictReader(io.StringIO(done.stdout.decode()))
            if not (warned and row["statistic"] == "sd")]


def truths_of(law, marginals):
    """Of each name and statistic that is judged."""
    truths = {}
    for j, marginal in enumerate(marginals):
        name = f"f{j}" if law.formulas else f"x{j + 1}"
        truths.update({(name, title): marginal.quantile(p) for title, p in PROBABILITIES.items()})
        truths.update({(name, "sd"): marginal.sd, (f"p_{name}", "mean"): BEYOND})
    return truths


def judge(row, truth):
    """Whether each interval covers, each squared error, and whether controls led far astray."""
    figure = {key: float(row[key].replace("NA", "nan"))
              for key in ("estimate", "se", "lower", "upper", "plain", "plain_se")}
    miss = abs(figure["estimate"] - truth)
    return (figure["lower"] - TRUTH_ERROR <= truth <= figure["upper"] + TRUTH_ERROR,
            abs(figure["plain"] - truth) <= 1.96 * figure["plain_se"],
            miss ** 2, (figure["plain"] - truth) ** 2,
            figure["estimate"] != figure["plain"] and miss > FAR * figure["se"] + TRUTH_ERROR)


def run_case(name, law, sampler, rows, options):
    """The verdicts on each kind of figure."""
    rng = np.random.default_rng([options.seed, zlib.crc32(name.encode())])
    marginals, verdicts = law.marginals(), defaultdict(list)
    truths = truths_of(law, marginals)
    with ThreadPoolExecutor(options.jobs) as pool:
        tables = pool.map(partial(summarise, law, marginals, sampler, not options.no_gradients),
                          sampler.run(law.target, options.chains, rows, rng),
                          rng.standard_normal((options.chains, rows)))
    for row in itertools.chain.from_iterable(tables):
        if (truth := truths.get((row["name"], row["statistic"]))) is not None:
            verdicts[KINDS[row["statistic"]]].append(judge(row, truth))
    return verdicts


def describe(verdicts):
    """The coverage, the plain one's, and the gain in squared error."""
    if len(verdicts) < FEWEST:
        return ""
    covered, plain_covered, squares, plain_squares, _ = np.mean(verdicts, 0)
    gain = max(plain_squares, TRUTH_ERROR ** 2) / max(squares, TRUTH_ERROR ** 2)
    return f"{covered:.2f} ({plain_covered:.2f}) {gain:8.3g}"


def falls_short(verdicts):
    """Whatever the plain interval does, controls may not lead far astray often."""
    covered, plain_covered, _, _, astray = np.mean(verdicts, 0)
    return len(verdicts) >= FEWEST and (covered < LEAST and plain_covered >= PLAIN_HOLDS or
                                        astray > MOST_ASTRAY)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=[""], help="of the cases to run")
    parser.add_argument("-n", "--chains", type=int, default=100, help="for each case")
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--no-gradients", action="store_true", help="give only lp__")
    options = parser.parse_args()
    if options.chains < FEWEST:
        parser.error(f"a verdict needs {FEWEST} chains")
    kinds, failures = list(dict.fromkeys(KINDS.values())), []
    groups = {"ordinary": [], "awkward": []}

    print(f"{'coverage (plain) gain':26}" + "".join(f"{kind:>22}" for kind in kinds))
    for name, *case in cases():
        if not any(re.search(pattern, name) for pattern in options.patterns):
            continue
        results = run_case(name, *case, options)
        print(f"{name:26}" + "".join(f"{describe(results.get(kind, ())):>22}" for kind in kinds),
              flush=True)
        groups["ordinary" if name.split("/")[0] in LAWS else "awkward"] += results.values()
        failures += [f"{name}, {kind}" for kind in results if falls_short(results[kind])]
    if not any(groups.values()):
        sys.exit("no case matches")
    for title, group in groups.items():
        if coverages := [np.mean(verdicts, 0)[0] for verdicts in group if len(verdicts) >= FEWEST]:
            astray = np.vstack(group)[:, -1]
            print(f"{title} laws: coverage {np.mean(coverages):.3f} overall, and at least "
                  f"{min(coverages):.3f}; {astray.sum():.0f} of {len(astray)} figures are "
                  f"adjusted to over {FAR} errors from the truth")
            if title == "ordinary" and not OVERALL[0] <= np.mean(coverages) <= OVERALL[1]:
                failures.append("overall")
    if failures:
        sys.exit("coverage is out of range: " + "; ".join(failures))


if __name__ == "__main__":
    main()
