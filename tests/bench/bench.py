"""bench.py [ROW]...: vr beside its peers and its targets. See vr-scaling(7).

A missed target is printed, and is no failure: times depend on the machine.
"""
import functools
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import (Missing, faster, megabytes, peer_seconds, run, seconds,
                     show, under, watched, within)

HERE = Path(__file__).resolve().parent
SHARED = Path(os.environ.get("VR_SHARED", HERE / "../../../shared"))
THREADS = min(len(os.sched_getaffinity(0)), 8)
LONG, WIDE = (10 ** 6, 10), (10 ** 5, 25)
FIT = "vr-fit -q -m stein -k 2"


def quoted(path):
    if not path.exists():
        raise Missing(f"{path.name}; set VR_SHARED")
    return shlex.quote(str(path))


def sampling(rows, dim):
    return f"vr-sample -t mixture -d {dim} -n {rows} --emit grad -b"


@functools.cache
def binary(size):
    name = "{}x{}.bin".format(*size)
    run(f"{sampling(*size)} -o {name}")
    return name


@functools.cache
def csv(size):
    """A plain table, which every peer can read."""
    name = "{}x{}.csv".format(*size)
    run(f"vr-cat --csv --select 'x*,grad_*' {binary(size)} | grep -v '^#'"
        f" >{name}")
    return name


def label(size):
    return f"1e{len(str(size[0])) - 1} x {size[1]}"


def whole_pipe(chain, options="-b"):
    return seconds(f"{FIT} {options} {chain} | vr-cv | vr-report")


def python_peer(script, arguments):
    return peer_seconds(
        f"{sys.executable} {quoted(HERE / script)} {arguments}")


@functools.cache
def need_r(package):
    found = subprocess.run(f"Rscript -e 'library({package})'", shell=True,
                           capture_output=True)
    if found.returncode != 0:
        raise Missing(f"R with {package}")


def r_peer(peer, files, package):
    need_r(package)
    return peer_seconds(
        f"Rscript {quoted(HERE / 'peers.R')} {peer} {THREADS} {files}")


def blas():
    bindings = run(f"LD_DEBUG=bindings {FIT} {binary((1000, 10))} 2>&1"
                   " >/dev/null")
    for routine in "cblas_dsyrk", "cblas_dgemm":
        library = re.search(rf"vr-fit \S+ to (\S+) .*`{routine}'", bindings)[1]
        show(f"{routine} in {Path(library).name}", target="OpenBLAS",
             met="openblas" in library)


def summary():
    need_r("rstanarm")
    for model, target in (("kidiq", 1), ("roaches", 1), ("cbpp", 1),
                          ("radon", 3), ("ticks", 3)):
        run(f"Rscript {quoted(HERE / '../real/make.R')} . 1 {model}")
        within(f"vr-summary, {model}: posterior",
               seconds(f"vr-summary -q {model}/*.csv"),
               r_peer("summary", f"{model}/output_*.csv", "posterior"), target)


def pipe():
    for size in LONG, WIDE:
        faster(f"pipe, {label(size)}: NumPy", whole_pipe(csv(size)),
               python_peer("numpy_gram.py", csv(size)), 3)


def zvcv():
    for size in LONG, WIDE:
        peer = r_peer("ZVCV", csv(size), "ZVCV")
        faster(f"pipe, {label(size)}: ZVCV", whole_pipe(csv(size)), peer, 10)


def text():
    for size in LONG, WIDE:
        within(f"CSV pipes, {label(size)}: binary pipes",
               whole_pipe(csv(size), "--csv"), whole_pipe(csv(size)), 2)


def fit():
    for size in LONG, WIDE:
        faster(f"fit alone, {label(size)}: NumPy",
               seconds(f"{FIT} --coef-only {csv(size)}"),
               python_peer("numpy_gram.py", csv(size)), 3)


def search():
    for size in LONG, WIDE:
        searching = f"vr-fit -q --coef-only {binary(size)}"
        order = max(map(int, re.findall(r'"stein order (\d+)', run(searching))))
        within(f"search, {label(size)}: order {order} alone", seconds(searching),
               seconds(f"{searching} -m stein -k {order}"), 1.5)


def dsyrk():
    rows, dim = WIDE
    columns = (dim + 1) * (dim + 2) // 2 + dim
    within(f"binary fit, {label(WIDE)}, -j 1: dsyrk",
           seconds(f"{FIT} -j 1 --coef-only {binary(WIDE)}"),
           peer_seconds(f"dsyrk {rows} {columns}"), 1.25)


def read():
    faster(f"reading CSV, {label(LONG)}: fread",
           seconds(f"vr-cat -b -j {THREADS} {csv(LONG)}"),
           r_peer("fread", csv(LONG), "data.table"), 1)


def report():
    faster(f"report, {label(LONG)}: posterior",
           seconds(f"vr-report {csv(LONG)}"),
           r_peer("posterior", csv(LONG), "posterior"), 20)


def sample():
    for name, data, draws, step in (
            ("Pima", HERE / "../data/pima.csv", 3000, 0.005),
            ("EEG", SHARED / "data/eeg.csv", 150, 1e-5)):
        faster(f"100 MALA chains on {name}: NumPy",
               seconds(f"vr-sample -t logistic -D {quoted(data)} --chains 100"
                       f" -n {draws} -w 0 --step {step} --emit grad -b"),
               python_peer("numpy_mala.py",
                           f"{quoted(data)} 100 {draws} {step}"), 4)


def threads():
    for what, command in (
            (f"fit, {label(LONG)}", f"{FIT} --coef-only {csv(LONG)}"),
            (f"fit, {label(WIDE)}", f"{FIT} --coef-only {csv(WIDE)}"),
            (f"report, {label(LONG)}", f"vr-report -F csv {csv(LONG)}")):
        one, two = f"{command} -j 1", f"{command} -j 2"
        faster(f"{what}, -j 2: -j 1", seconds(two), seconds(one), 1.7)
        if run(one) != run(two):
            sys.exit(f"the output of '{command}' depends on -j")
        both = seconds(f"({one} & {one}; wait)")
        show("  at best: two whole runs side by side", f"{both / 2:.2f} s",
             f"{seconds(one):.2f} s", f"{2 * seconds(one) / both:.1f}x")


def memory():
    adjust = f"{watched('fit')} {FIT} | {watched('cv')} vr-cv"
    for size, last in ((LONG, f"| {watched('report')} vr-report"),
                       ((10 ** 7, 10), "")):
        run(f"{sampling(*size)} | {adjust} {last} >/dev/null")
        under(f"vr-fit, {label(size)}", megabytes("fit"), 100, "MB")
        under(f"vr-cv, {label(size)}", megabytes("cv"), 100, "MB")
        if last:
            under(f"vr-report, {label(size)}", megabytes("report"), 200, "MB")


def growth():
    def cost(size, options=""):
        taken = seconds(f"{watched('fit')} vr-fit -q -b -m stein {options}"
                        f" {binary(size)} | vr-cv | vr-report")
        return taken, megabytes("fit")

    def integrands(count):
        return "-k 2 -f " + ",".join(f"f{i}=x1*x2+{i}*x3" for i in range(count))

    # At order 1, ten times the coordinates are a hundred times the products.
    short = (10 ** 5, 10)
    for what, large, small, most_time, most_memory in (
            ("rows", cost(LONG, "-k 2"), cost(short, "-k 2"), 12, 1.5),
            ("coordinates", cost((10 ** 5, 100), "-k 1"), cost(short, "-k 1"), 100, 10),
            ("integrands", cost(short, integrands(200)), cost(short, integrands(20)), 12, 10)):
        within(f"pipe, 10 times the {what}", large[0], small[0], most_time)
        within("  the fit's memory", large[1], small[1], most_memory, "MB")


def columns():
    def summarise(count):
        name = f"stan{count}.csv"
        run(f"vr-sample -t gaussian -s iid -d {count} -n 1000 --emit none -b |"
            " vr-cat --csv --select 'lp__,accept_stat__=1,x*' |"
            f" grep -v '^#' >{name}")
        return seconds(f"{watched('wide')} vr-report -q {name}")

    narrow = summarise(5000)
    within("Stan report, 50,000 columns: 5,000", summarise(50000), narrow, 12)
    show("its memory", f"{megabytes('wide'):.0f} MB")


def large():
    for dim, order in (1000, 1), (100, 2):
        run(f"vr-sample -t gaussian -s iid -d {dim} -n 10000 --emit grad -b"
            " -o large.bin")
        taken = seconds(f"{watched('fit')} vr-fit -q -m stein -k {order}"
                        " large.bin | vr-cv | vr-report")
        show(f"pipe, 1e4 x {dim}, order {order} ({megabytes('fit'):.0f} MB)",
             f"{taken:.1f} s")


def poisson():
    draw = (f"vr-sample -t logistic -D {quoted(SHARED / 'data/german.csv')}"
            " -s rwm -n 100000 -j 1 -b")
    run(f"{draw} -o german.bin")
    within("poisson on German, -j 1: the sampling",
           seconds("vr-fit -q -j 1 -m poisson german.bin | vr-cv -j 1"),
           seconds(draw), 1)


ROWS = {row.__name__: row for row in (
    blas, summary, pipe, zvcv, text, fit, search, dsyrk, read, report, sample,
    threads, memory, growth, columns, large, poisson)}


def main(names):
    if not set(names) <= set(ROWS):
        sys.exit(f"the rows are: {' '.join(ROWS)}")
    show(f"with {THREADS} threads", "vr", "other", "ratio", "target")
    with tempfile.TemporaryDirectory(prefix="vr-bench-") as scratch:
        os.chdir(scratch)
        for name in names or ROWS:
            try:
                ROWS[name]()
            except Missing as what:
                print(f"{name}: left out, as it needs {what}")


if __name__ == "__main__":
    main(sys.argv[1:])
