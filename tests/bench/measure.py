"""Running commands for their time or memory, and printing the comparisons."""
import functools
import subprocess
import time
from pathlib import Path

REPEATS = 7
PATIENCE = 8  # seconds, after which a command is not repeated


class Missing(Exception):
    """A comparison needs something that this machine has not."""


def run(command):
    return subprocess.run(["bash", "-o", "pipefail", "-c", command], text=True,
                          check=True, stdout=subprocess.PIPE).stdout


def best(measure):
    times = []
    while len(times) < REPEATS and sum(times) < PATIENCE:
        times.append(measure())
    return min(times)


@functools.cache
def seconds(command):
    """The least wall time of a few runs, with the output thrown away."""
    def once():
        start = time.perf_counter()
        run(f"{command} >/dev/null")
        return time.perf_counter() - start
    return best(once)


@functools.cache
def peer_seconds(command):
    """A peer prints its own time last, which leaves out its start-up."""
    return best(lambda: float(run(command).split()[-1]))


def watched(name):
    """Put before a command, to have its peak memory for megabytes(name)."""
    return f"command time -f %M -o {name}.peak"


def megabytes(name):
    return int(Path(f"{name}.peak").read_text()) * 1024 / 1e6


def show(what, ours="", other="", ratio="", target="", met=None):
    verdict = "" if met is None else "met" if met else "MISSED"
    line = f"{what:40}{ours:>9}{other:>10}{ratio:>7}  {target:9}{verdict}"
    print(line.rstrip(), flush=True)


def faster(what, ours, other, target):
    show(what, f"{ours:.2f} s", f"{other:.2f} s", f"{other / ours:.1f}x",
         f">= {target}x", other / ours >= target)


def within(what, ours, other, target, unit="s"):
    show(what, f"{ours:.3g} {unit}", f"{other:.3g} {unit}", f"{ours / other:.2f}x",
         f"<= {target}x", ours / other <= target)


def under(what, value, limit, unit):
    show(what, f"{value:.3g} {unit}", target=f"< {limit} {unit}",
         met=value < limit)
