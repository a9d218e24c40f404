"""Prints, as JSON, a limit of the machine on all its cores with the OpenBLAS that ddelm links: the
rate of DGEMM, or that at which memory is read.  usage: machine.py flops|bandwidth"""
import ctypes
import json
import statistics
import sys
import time
from typing import Any, Callable

import numpy

BLAS = ctypes.CDLL("libopenblas.so.0")
COLUMN_MAJOR, AS_IS, TRANSPOSED = 102, 111, 112
ONE, ZERO = ctypes.c_double(1), ctypes.c_double(0)
ORDER = 2500
# 2 GB, beyond any cache.
ROWS, COLUMNS = 2048, 131072


def median_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def address(array: Any) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def flops_per_second() -> float:
    a, b, c = (numpy.ones((ORDER, ORDER)) for _ in range(3))
    return 2 * ORDER**3 / median_seconds(lambda: BLAS.cblas_dgemm(
        COLUMN_MAJOR, AS_IS, AS_IS, ORDER, ORDER, ORDER, ONE, address(a), ORDER, address(b), ORDER,
        ZERO, address(c), ORDER))


def bytes_per_second() -> float:
    a, x, y = numpy.ones(ROWS * COLUMNS), numpy.ones(ROWS), numpy.ones(COLUMNS)
    half = len(a) // 2
    return 8 * len(a) / min(
        median_seconds(lambda: BLAS.cblas_ddot(half, address(a), 1, address(a[half:]), 1)),
        median_seconds(lambda: BLAS.cblas_dgemv(COLUMN_MAJOR, TRANSPOSED, ROWS, COLUMNS, ONE,
                                                address(a), ROWS, address(x), 1, ZERO,
                                                address(y), 1)))


if __name__ == "__main__":
    print(json.dumps({"rate": {"flops": flops_per_second,
                               "bandwidth": bytes_per_second}[sys.argv[1]]()}))
