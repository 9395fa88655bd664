"""An exported kernel as a SciPy LinearOperator, for cg, gmres, eigsh and the like.

    spmvm tune a.npz --export fast
    cc -O2 -march=native -fopenmp -fPIC -shared fast/spmvm.c -o fast/spmvm.so
    python3 scipy_operator.py fast
"""

import ctypes
import os
import sys
import weakref
from pathlib import Path

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg


class ExportedMatrix(LinearOperator):
    """Takes the folder of an export, in which spmvm.so has been built. One thread at a time may use it."""

    def __init__(self, folder):
        self.library = library = ctypes.CDLL(str(Path(folder, "spmvm.so").resolve()))
        sizes = [ctypes.c_long() for _ in range(4)]
        library.spmvm_size(*map(ctypes.byref, sizes))
        rows, columns, self.nnz, value_bytes = (size.value for size in sizes)
        super().__init__(np.dtype(f"f{value_bytes}"), (rows, columns))

        array = np.ctypeslib.ndpointer(self.dtype, flags="C")
        library.spmvm_open.restype = ctypes.c_void_p
        library.spmvm_error.restype = ctypes.c_char_p
        library.spmvm_apply.argtypes = [ctypes.c_void_p, array, array]
        library.spmvm_set_values.argtypes = [ctypes.c_void_p, array]
        library.spmvm_close.argtypes = [ctypes.c_void_p]
        self.handle = library.spmvm_open(os.fsencode(Path(folder, "matrix.bin")))
        if not self.handle:
            raise OSError(os.fsdecode(library.spmvm_error()))
        weakref.finalize(self, library.spmvm_close, self.handle)

    def _matvec(self, x):
        if np.iscomplexobj(x):
            return self._matvec(x.real) + 1j * self._matvec(x.imag)
        y = np.empty(self.shape[0], self.dtype)
        self.library.spmvm_apply(self.handle, np.ascontiguousarray(x, self.dtype), y)
        return y

    def set_values(self, values):
        """Takes the `data` of a CSR matrix that has the exported pattern and sorted indices."""
        if np.shape(values) != (self.nnz,):
            raise ValueError(f"the matrix has {self.nnz} values, not {np.shape(values)}")
        if self.library.spmvm_set_values(self.handle, np.ascontiguousarray(values, self.dtype)) != 0:
            raise ValueError(os.fsdecode(self.library.spmvm_error()))


if __name__ == "__main__":
    a = ExportedMatrix(sys.argv[1])
    b = np.random.default_rng(1).random(a.shape[0], a.dtype)
    x, status = cg(a, b, atol=0, maxiter=2000)
    print(f"residual {np.linalg.norm(b - a @ x) / np.linalg.norm(b):.1e}" + (", not converged" if status else ""))
