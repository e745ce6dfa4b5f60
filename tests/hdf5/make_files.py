"""make_files.py SET: writes the HDF5 files of hdf5.bats into the current folder.

In the small files each value says where it belongs, so a test can read its place off it.
"""
import sys

import h5py
import numpy as np


def put(group, name, axes, values=None, **options):
    """A NetCDF variable. Axes that the group lacks are numbered from 0."""
    array = group.create_dataset(name, data=values, **options)
    for place, axis in enumerate(axes.split()):
        if axis not in group:
            label(group, axis, np.arange(array.shape[place]))
        array.dims[place].attach_scale(group[axis])
    return array


def label(group, axis, labels):
    group.create_dataset(axis, data=labels).make_scale(axis)


def arviz(path):
    file = h5py.File(path, "w")
    return [file.create_group(name, track_order=True) for name in ("posterior", "sample_stats")]


def emcee(path, chain, steps, group="mcmc", **options):
    run = h5py.File(path, "a").create_group(group)
    run.attrs["iteration"] = steps
    run.create_dataset("chain", data=chain, **options)
    run["log_prob"] = -chain[:, :, 0]
    return run


def places(*shape):
    """The value at [1, 0, 2] is 213."""
    digits = np.indices(shape) + 1.0
    return sum(digit * 10**power for power, digit in enumerate(digits[::-1]))


def layouts():
    posterior, stats = arviz("axes.nc")
    label(posterior, "town", ["Oslo", "Bad Ems, DE"])
    label(posterior, "twice", [7, 7])
    put(posterior, "z", "chain draw", places(2, 2), dtype="f4")
    put(posterior, "m", "town draw twice chain", places(2, 2, 2, 2).transpose(2, 1, 3, 0),
        chunks=(1, 2, 1, 1), compression="gzip", shuffle=True)
    put(posterior, "count", "chain draw", places(2, 2), dtype=">i2")
    put(posterior, "words", "chain draw", [["a", "b"], ["c", "d"]])
    put(stats, "diverging", "chain draw", [[0, 0], [0, 1]], dtype="i1")
    put(stats, "lp", "chain draw", places(2, 2))

    posterior, _ = arviz("packed.nc")
    packed = put(posterior, "x", "chain draw", [[2, 4, -1]], dtype="i2")
    packed.attrs.update(scale_factor=0.25, add_offset=10.0, _FillValue=-1)

    posterior, _ = arviz("stacked.nc")
    put(posterior, "x", "sample", [11, 21, 12, 22.0])
    put(posterior, "chain", "sample", [0, 1, 0, 1])
    put(posterior, "draw", "sample", [0, 0, 1, 1])

    posterior, stats = arviz("aborted.nc")
    put(posterior, "x", "chain draw", [[11, 12, 13, 14], [21, 22, np.nan, np.nan]])
    put(posterior, "k", "chain draw", [[1, 1, 1, 1], [1, 1, 0, 0]])
    put(stats, "tuning", "chain draw", [[1, 0, 0, 0], [1, 0, 0, 0]], dtype="i1")


def gradients():
    """x is normal with mean 3 and sd 1."""
    x = np.random.default_rng(1).normal(3, 1, (2, 200))
    for name in "both", "no_points", "blank", "shifted":
        posterior, stats = arviz(f"{name}.nc")
        put(posterior, "x", "chain draw", x)
        label(stats, "draw", np.arange(200) + (name == "shifted"))
        put(stats, "logp", "chain draw", -(x - 3) ** 2 / 2)
        slope = (3 - x[..., None]) * (np.nan if name == "blank" else 1)
        put(stats, "gradient", "chain draw unconstrained_parameter", slope)
        if name != "no_points":
            put(stats, "unconstrained_draw", "chain draw unconstrained_parameter", x[..., None])


def walkers():
    planned = places(3, 2, 2)
    planned[2] = 0
    run = emcee("stopped.h5", planned, 2, chunks=(2, 1, 1))
    blobs = np.zeros((3, 2), [("mass", "f8"), ("tag", "S2"), ("x1", "i4")])
    blobs["mass"], blobs["x1"] = places(3, 2) / 2, places(3, 2)
    run["blobs"] = blobs
    emcee("two.h5", places(1, 1, 1), 1, "burn")
    emcee("two.h5", -places(1, 1, 1), 1, "main")
    emcee("empty.h5", planned, 0)
    emcee("overstated.h5", planned, 4)
    emcee("lzf.h5", planned, 2, compression="lzf")
    h5py.File("foreign.h5", "w")["images"] = [1]


def bare_run(path, shape, **options):
    run = h5py.File(path, "w").create_group("mcmc")
    run.attrs["iteration"] = shape[0]
    run.create_dataset("log_prob", shape[:2], "f8", chunks=(1, 1))
    return run.create_dataset("chain", shape, "f8", **options)


def impossible():
    for name, shape in ("long", (10**15, 4, 3)), ("wide", (5, 4, 10**12)):
        bare_run(f"{name}.h5", shape, chunks=(1, 1, 1), compression="gzip")[0, 0, 0] = 1
    posterior, _ = arviz("long.nc")
    posterior.create_dataset("draw", (10**15,), "i8", chunks=(1,)).make_scale("draw")
    put(posterior, "x", "chain draw", shape=(2, 10**15), dtype="f8", chunks=(1, 1))
    bare_run("holed.h5", (4, 2, 2), chunks=(1, 2, 2), compression="gzip")[:3] = 1

    linked, _ = arviz("linked.nc")
    linked["x"] = h5py.ExternalLink("axes.nc", "posterior/z")
    np.ones(8).tofile("raw")
    bare_run("external.h5", (2, 2, 2), external=[("raw", 0, 64)])

    # Eight petabytes of log-likelihood, of which a reader that looked would find none.
    posterior, _ = arviz("likelihood.nc")
    put(posterior, "x", "chain draw", places(1, 2))
    posterior.file.create_dataset("log_likelihood/y", (1, 2, 10**15), "f8", chunks=(1, 1, 10**6))


def large():
    for draws in 25000, 250000:
        values = np.broadcast_to(np.arange(draws, dtype="f4")[:, None], (4, draws, 25))
        put(arviz(f"{draws}.nc")[0], "x", "chain draw j", values, chunks=(1, 5000, 7))


SETS = {"small": [layouts, gradients, walkers, impossible], "large": [large]}

for write in SETS[sys.argv[1]]:
    write()
