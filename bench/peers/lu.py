"""LAPACK's zgesv through numpy, on a stack of copies so that the cost of the call drops out."""

import json
import sys

import numpy as np
from timing import measure

case = json.load(sys.stdin)
size = case["size"]


def matrix(parts):
    return (np.array(parts["re"]) + 1j * np.array(parts["im"])).reshape(size, -1)


copies = max(1, 20_000 // size**2)
a = np.stack([matrix(case["matrix"])] * copies)
b = np.stack([matrix(case["rightSide"])] * copies)
seconds = [time / copies for time in measure(lambda: np.linalg.solve(a, b))]
x = np.linalg.solve(a, b)[0].ravel()
with open("/proc/self/maps") as maps:
    library = "OpenBLAS" if "openblas" in maps.read() else "not OpenBLAS"
print(json.dumps({"seconds": seconds, "re": list(x.real), "im": list(x.imag), "library": library}))
