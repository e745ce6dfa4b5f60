#!/usr/bin/python3
"""Run the pipe on draws and log densities alone, and judge its errors by the truth.

Each posterior is sampled by a random walk and by emcee, and each run is given once with its bounds
declared and once without, when any wall is hidden. VR_BUILD names the folder that holds bin/.
"""
import json
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from posteriors import POSTERIORS
from runs import SAMPLERS
from study import ROUTINE, cached, checked_options, covers, gist, misses_badly, pipe, study_parser

QUANTILES = {"q5": 0.05, "q50": 0.5, "q95": 0.95}


def truth_of(posterior, estimate):
    """Every mean is known, and the other statistics of x1."""
    coordinate, statistic = int(estimate["name"][1:]) - 1, estimate["statistic"]
    if statistic == "mean":
        return posterior.means[coordinate]
    if coordinate > 0 or not posterior.first_is_known:
        return None
    return posterior.first.std() if statistic == "sd" else posterior.first.ppf(QUANTILES[statistic])


def analyse(posterior, bounds, fit_options, draws):
    with tempfile.TemporaryDirectory() as folder:
        chain, lp = Path(folder, "chain.npy"), Path(folder, "lp.npy")
        np.save(chain, np.ascontiguousarray(draws))
        np.save(lp, posterior.logp(draws.reshape(-1, draws.shape[-1])).reshape(draws.shape[:-1]))
        read = ["vr-cat", "-b", chain, "--layout=draw,chain,variable", "--lp", lp, "--state=*"]
        output, refusal = pipe(b"", read + (["--bounds", bounds] if bounds else []),
                               ["vr-fit", "-b", *fit_options], ["vr-cv"],
                               ["vr-report", "--posterior", "-F", "json"])
    if refusal:
        sys.exit(f"a run was refused: {refusal}")
    report = json.loads(output)
    warnings = {gist(warning) for warning in report["warnings"]
                if not ROUTINE.search(warning) and "burn-in" not in warning}
    return warnings, [dict(estimate, truth=truth, warned=bool(warnings))
                      for estimate in report["estimates"]
                      if (truth := truth_of(posterior, estimate)) is not None]


def coverage(estimates):
    return np.mean([covers(e, e["truth"]) for e in estimates])


def silent(estimates):
    return np.mean([misses_badly(e, e["truth"]) and not e["warned"] for e in estimates])


def figures(estimates):
    """The true gain is a ratio of mean squared errors, each in units of its plain error."""
    if not estimates:
        return ""
    plain, adjusted = (sum(((e[key] - e["truth"]) / e["plain_se"]) ** 2 for e in estimates)
                       for key in ("plain", "estimate"))
    return (f"  {coverage(estimates):5.3f} {silent(estimates):6.1%} "
            f"{plain / max(adjusted, 1e-300):8.3g} {np.median([e['vrf'] for e in estimates]):8.3g}")


def show(title, estimates):
    print(f"{title:26}" + figures([e for e in estimates if e["statistic"] == "mean"])
          + figures([e for e in estimates if e["statistic"] != "mean"]), flush=True)


def judge(estimates):
    """Errors that are wider than they need be are reported, but only narrow ones are a failure."""
    if coverage(estimates) < 0.92 or silent(estimates) > 0.01:
        return "MISSED"
    return "wide" if coverage(estimates) > 0.98 else "met"


def parse_options():
    parser = study_parser(__doc__, POSTERIORS, 40)
    parser.add_argument("--sampler", choices=SAMPLERS, help="only this one")
    parser.add_argument("--fit", default="--quantiles", help="the options of vr-fit (--quantiles)")
    return checked_options(parser, POSTERIORS)


def study(name, sampler, options, pool):
    """Yield the estimates with the bounds declared, if they can be, and then without."""
    posterior = POSTERIORS[name]
    runs = cached(f"{name}-{sampler}", options.chains, ("posteriors", "samplers", "runs"),
                  partial(SAMPLERS[sampler], posterior), options)
    for bounds in dict.fromkeys((posterior.bounds(), None)):
        results = list(pool.map(partial(analyse, posterior, bounds, options.fit.split()), runs))
        estimates = [estimate for _, own in results for estimate in own]
        support = "declared" if bounds else "unknown"
        show(f"{name:10} {sampler:5} {support}", estimates)
        for cause, count in Counter(c for causes, _ in results for c in causes).most_common():
            print(f"    {count / len(runs):6.1%} warned: {cause}")
        yield support, estimates


def main():
    options, pooled, missed = parse_options(), {}, False
    print(f"{'':28}{'means':31}sd and quantiles of x1")
    print(f"{'':26}" + "  cover silent true vrf reported" * 2)
    with ThreadPoolExecutor(options.jobs) as pool:
        for name in options.cases or POSTERIORS:
            for sampler in [options.sampler] if options.sampler else SAMPLERS:
                for support, estimates in study(name, sampler, options, pool):
                    pooled.setdefault((sampler, support), []).extend(estimates)

    print()
    for (sampler, support), estimates in pooled.items():
        verdict = judge(estimates)
        show(f"{verdict:10} {sampler:5} {support}", estimates)
        missed |= verdict == "MISSED"
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
