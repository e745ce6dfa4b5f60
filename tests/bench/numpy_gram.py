"""numpy_gram.py CHAIN.csv: second-order Stein estimates, without errors.

Prints the estimates, then the seconds taken after the imports.
"""
import sys
import time

import numpy as np
import pandas as pd

BLOCK = 4096


def fill_columns(x, g, columns):
    """Fill the rows of `columns` with a 1, the controls and x."""
    dim = len(x)
    columns[0] = 1
    columns[1:dim + 1] = g
    at = dim + 1
    for i in range(dim):
        pairs = columns[at:at + dim - i]
        np.multiply(x[i], g[i:], out=pairs)
        pairs += g[i] * x[i:]
        pairs[0] += 2
        at += dim - i
    columns[at:] = x


def estimate(path):
    table = pd.read_csv(path, comment="#", dtype=np.float64)
    names = [name for name in table if "grad_" + name in table]
    x = table[names].to_numpy().T
    g = table[["grad_" + name for name in names]].to_numpy().T
    dim, rows = x.shape
    terms = (dim + 1) * (dim + 2) // 2
    gram = np.zeros((terms + dim, terms + dim))
    room = np.empty((terms + dim, BLOCK))
    for first in range(0, rows, BLOCK):
        part = slice(first, first + BLOCK)
        columns = room[:, :min(BLOCK, rows - first)]
        fill_columns(x[:, part], g[:, part], columns)
        gram += columns @ columns.T
    return np.linalg.solve(gram[:terms, :terms], gram[:terms, terms:])[0]


if __name__ == "__main__":
    start = time.perf_counter()
    print(*estimate(sys.argv[1]))
    print(time.perf_counter() - start)
