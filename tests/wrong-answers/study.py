#!/usr/bin/python3
"""Run the pipe, with no flags, on many chains of each case, and judge its errors by the truth.

VR_BUILD names the folder whose bin/ holds the tools.
"""
import argparse
import hashlib
import json
import os
import re
import subprocess
import sys
import zlib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from cases import BOUNDED, CASES, FAULTY, SOUND

HERE = Path(__file__).resolve().parent
BUILD = HERE.parent.parent / "build"
TOOLS = Path(os.environ.get("VR_BUILD", BUILD)) / "bin"

# Any short chain earns these, so they are no warning of a wrong answer.
ROUTINE = re.compile(r"R-hat is above|the effective sample size is under")
# This is a warning, but it names no cause.
SYMPTOM = re.compile(r"plain errors from the plain mean")


def cached(name, count, modules, sample, options):
    """What sample(count, rng) draws, kept for as long as the modules that made it are unchanged."""
    sources = b"".join((HERE / f"{module}.py").read_bytes() for module in modules)
    stem = f"{name}.{count}.{options.seed}"
    path = options.cache / f"{stem}.{hashlib.sha256(sources).hexdigest()[:12]}.npy"
    if not path.exists():
        options.cache.mkdir(parents=True, exist_ok=True)
        for stale in options.cache.glob(f"{stem}.*.npy"):
            stale.unlink()
        rng = np.random.default_rng([options.seed, zlib.crc32(name.encode())])
        unfinished = path.with_suffix(f".{os.getpid()}")
        with unfinished.open("wb") as file:
            np.save(file, sample(count, rng))
        unfinished.rename(path)
    return np.load(path, mmap_mode="r")


def chains_of(name, options):
    case = CASES[name]
    return cached(name, options.chains, ("cases", "samplers", "targets"),
                  lambda count, rng: case.sampler.run(case.target, count, case.rows, rng), options)


def state_names(x):
    return [*"abc", *(f"x{j + 1}" for j in range(3, x.shape[1]))][:x.shape[1]]


def as_csv(case, x):
    names = state_names(x)
    gradient, lp = case.record(case.target, x)
    header = names + [f"grad_{name}" for name in names if gradient is not None]
    header += ["lp__"] if lp is not None else []
    table = np.column_stack([part for part in (x, gradient, lp) if part is not None])
    line = ",".join(["%.17g"] * len(header)) + "\n"
    return (",".join(header) + "\n" + line * len(x) % tuple(table.ravel().tolist())).encode()


def pipe(stream, *commands):
    """The last command's output, or else the message with which one refused."""
    for tool, *arguments in commands:
        done = subprocess.run([TOOLS / tool, "-j", "1", *arguments], input=stream,
                              capture_output=True)
        if done.returncode < 0:
            sys.exit(f"{tool} died of signal {-done.returncode}")
        if done.returncode > 0:
            return None, done.stderr.decode().splitlines()[-1]
        stream = done.stdout
    return stream, None


@dataclass
class Outcome:
    plain: dict
    adjusted: dict | None  # None if the chain was refused
    messages: list         # the refusal, or the warnings


def analyse(case, draws):
    x = np.asarray(draws)
    stream, integrand = as_csv(case, x), ["-f", f"f={case.integrand}"]
    report, declarations = ["vr-report", "-F", "json"], []
    if b"grad_" not in stream[:stream.index(b"\n")]:
        declarations += ["--state", ",".join(state_names(x))]
    if case.bounds:
        declarations += ["--bounds", case.bounds]
    stages = [["vr-cat", "-b", *declarations]] if declarations else []

    plain = json.loads(pipe(stream, report + integrand)[0])["estimates"][0]
    output, refusal = pipe(stream, *stages, ["vr-fit", "-b", *integrand], ["vr-cv"], report)
    if refusal:
        return Outcome(plain, None, [refusal])
    result = json.loads(output)
    return Outcome(plain, result["estimates"][0],
                   [warning for warning in result["warnings"] if not ROUTINE.search(warning)])


def covers(estimate, truth):
    return estimate["se"] is not None and estimate["lower"] <= truth <= estimate["upper"]


def misses_badly(estimate, truth):
    return estimate["se"] is not None and abs(estimate["estimate"] - truth) > 5 * estimate["se"]


def gist(message):
    """A message without what differs from chain to chain."""
    message = re.sub(r"^(vr-\w+: |standard input: )+", "", message)
    return re.sub(r"(?<![\w.])-?\d[\d.,]*(e[-+]?\d+)?", "N", message)[:80]


class Score:
    """Coverage and gains are among the chains that got an answer; shares are of all chains."""

    def __init__(self, case, outcomes):
        truth, answered = case.mean, [o for o in outcomes if o.adjusted]

        def share(test):
            return sum(bool(test(o)) for o in outcomes) / len(outcomes)

        def squared_error(estimates):
            return np.mean([(e["estimate"] - truth) ** 2 for e in estimates])

        def is_handled(o):
            named = any(re.search(case.fault, m) and not SYMPTOM.search(m) for m in o.messages)
            return named or (case.may_cover and o.adjusted and covers(o.adjusted, truth))

        self.plain_coverage = share(lambda o: covers(o.plain, truth))
        self.refused = share(lambda o: not o.adjusted)
        self.warned = share(lambda o: o.adjusted and o.messages)
        self.silent = share(lambda o: not o.messages and misses_badly(o.adjusted, truth))
        self.handled = share(is_handled) if case.fault else None
        self.causes = Counter(("warned" if o.adjusted else "refused", cause)
                              for o in outcomes for cause in set(map(gist, o.messages)))
        self.coverage = self.true_vrf = self.reported_vrf = np.nan
        if answered:
            self.coverage = np.mean([covers(o.adjusted, truth) for o in answered])
            self.true_vrf = (squared_error(o.plain for o in answered)
                             / max(squared_error(o.adjusted for o in answered), 1e-300))
            self.reported_vrf = np.median([o.adjusted["vrf"] or 1 for o in answered])


def judge(scores):
    """Yield each target that these cases bear on, with what misses it."""
    def each(cases, target, holds):
        if names := [name for name in cases if name in scores]:
            yield target, [name for name in names if not holds(scores[name])]

    sound = SOUND | BOUNDED
    yield from each(sound, "sound cases cover 0.90, or within 0.03 of the plain mean",
                    lambda s: round(s.coverage - min(0.90, s.plain_coverage - 0.03), 9) >= 0)
    yield from each(sound, "sound cases miss silently by over 5 se in at most 1%",
                    lambda s: s.silent <= 0.01)
    yield from each(BOUNDED, "declared bounds cover 0.92, with a true gain of 100",
                    lambda s: s.coverage >= 0.92 and s.true_vrf >= 100)
    yield from each(FAULTY, "faults are named (or, for lp__ alone, covered) in 95%",
                    lambda s: s.handled >= 0.95)
    if names := [name for name in sound if name in scores]:
        for what, limit in ("refused", 0.001), ("warned", 0.02):
            shares = {name: getattr(scores[name], what) for name in names}
            overall = np.mean(list(shares.values()))
            yield (f"sound chains {what}: {overall:.2%} (under {limit:.1%})",
                   [name for name in names if overall >= limit and shares[name] >= limit])


def study_parser(description, cases, chains):
    """With the options that every study has."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"of {', '.join(cases)}")
    parser.add_argument("-n", "--chains", "--runs", type=int, default=chains,
                        help=f"for each case ({chains})")
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count(), help="pipes at a time")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cache", type=Path, default=BUILD / "wrong-answers",
                        help="the folder that keeps the draws")
    return parser


def checked_options(parser, cases):
    options = parser.parse_args()
    if unknown := [name for name in options.cases if name not in cases]:
        parser.error(f"there is no case {unknown[0]}; -h lists them")
    if options.chains < 1 or options.jobs < 1:
        parser.error("-n and -j must be at least 1")
    return options


def parse_options():
    parser = study_parser(__doc__, CASES, 200)
    parser.add_argument("--write", type=int, metavar="I", help="only write chain I, from 0, as CSV")
    options = checked_options(parser, CASES)
    if options.write is not None and (len(options.cases) != 1
                                      or not 0 <= options.write < options.chains):
        parser.error("--write needs one case, and a number below that of the chains")
    return options


def main():
    options, scores = parse_options(), {}
    if options.write is not None:
        name = options.cases[0]
        sys.stdout.buffer.write(as_csv(CASES[name], chains_of(name, options)[options.write]))
        return 0

    print(f"{'case':14} cover plain silent refused warned  true vrf  reported")
    with ThreadPoolExecutor(options.jobs) as pool:
        for name in options.cases or CASES:
            outcomes = list(pool.map(partial(analyse, CASES[name]), chains_of(name, options)))
            s = scores[name] = Score(CASES[name], outcomes)
            print(f"{name:14} {s.coverage:5.3f} {s.plain_coverage:5.3f} {s.silent:6.1%} "
                  f"{s.refused:7.1%} {s.warned:6.1%} {s.true_vrf:9.3g} {s.reported_vrf:9.3g}")
            for (kind, cause), count in s.causes.most_common():
                print(f"    {count / len(outcomes):6.1%} {kind}: {cause}")
            sys.stdout.flush()

    print()
    verdicts = list(judge(scores))
    for target, misses in verdicts:
        print(f"MISSED {target}: {', '.join(misses)}" if misses else f"met    {target}")
    return int(any(misses for _, misses in verdicts))


if __name__ == "__main__":
    sys.exit(main())
