"""Prints how many products an export's spmvm_set_values takes: the median of alternating calls.

usage: time_set_values.py FOLDER MATRIX.npz
"""

import statistics
import sys
from timeit import timeit

import numpy as np
import scipy.sparse
from scipy_operator import ExportedMatrix

a = ExportedMatrix(sys.argv[1])
values = scipy.sparse.load_npz(sys.argv[2]).data
x, y = np.ones(a.shape[1]), np.ones(a.shape[0])


def ratio():
    product = timeit(lambda: a.library.spmvm_apply(a.handle, x, y), number=4) / 4
    return timeit(lambda: a.set_values(values), number=1) / product


print(statistics.median(ratio() for _ in range(7)))
