"""Times scikit-rf reading Touchstone files."""

import json
import sys

import skrf
from timing import measure

results = []
for path in json.load(sys.stdin):
    last = skrf.Network(path).s[-1, 3, 0]
    seconds = measure(lambda: skrf.Network(path), samples=3)
    results.append({"seconds": seconds, "last": [last.real, last.imag]})
print(json.dumps(results))
