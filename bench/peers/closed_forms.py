"""Alternating grids and patches on slabs, in air, by the closed forms: the peers of closed-forms.ts.

Both are vectorised over frequency, and evaluate equal slabs in a row only once, as we do.
"""

import itertools
import json
import math
import sys

import numpy as np
from timing import measure

C0 = 299792458.0
Z0 = 1.25663706212e-6 * C0

problem = json.load(sys.stdin)
frequencies = np.array(problem["frequenciesHz"])
k0 = 2 * np.pi * frequencies / C0
jk = 1j * k0
inverse_jk = 1 / jk


def permittivity_of(design):
    loss = design["lossTangent"]
    return design["permittivity"] * (1 - 1j * loss) if loss else design["permittivity"]


def sheet_admittances(design):
    """Over the admittance of vacuum."""
    period, ratios, eps = design["period"], design["ratios"], permittivity_of(design)
    for index, ratio in enumerate(ratios):
        both_sides = eps + (1 if index in (0, len(ratios) - 1) else eps)
        log_sec = -math.log(math.cos(math.pi * ratio / 2)) * period / math.pi
        log_csc = -math.log(math.sin(math.pi * ratio / 2)) * period / math.pi
        if index % 2 == 0:
            yield jk * (both_sides * log_csc) + inverse_jk * (2 / (ratio * log_sec))
        else:
            yield 1 / (jk * (log_csc / 2) + inverse_jk * (1 / (both_sides * log_sec)))


def with_numpy(design):
    """The ABCD product entry by entry, which is faster than matmul on stacked 2 x 2 matrices."""
    n = permittivity_of(design) ** 0.5
    sheets = sheet_admittances(design)
    a, b, c, d = 1, 0, next(sheets), 1
    previous = None
    for thickness, y in zip(design["thicknesses"], sheets):
        if thickness != previous:
            phase = k0 * (n * thickness)
            cos, sin = np.cos(phase).astype(complex, copy=False), np.sin(phase)
            series, shunt = sin * (1j / n), sin * (1j * n)
            previous = thickness
        a, b = a * cos + b * shunt, a * series + b * cos
        c, d = c * cos + d * shunt, c * series + d * cos
        a += b * y
        c += d * y
    s21 = 2 / (a + b + c + d)
    return (a + b) * s21 - 1, s21, s21, (b + d) * s21 - 1


def scikit_rf():
    import skrf

    frequency = skrf.Frequency.from_f(frequencies, unit="Hz")

    def network(reflection, transmission):
        s = np.empty((len(frequencies), 2, 2), complex)
        s[:, 0, 0] = s[:, 1, 1] = reflection
        s[:, 0, 1] = s[:, 1, 0] = transmission
        return skrf.Network(frequency=frequency, s=s, z0=Z0)

    def with_scikit_rf(design):
        """Networks made straight from S matrices, which is faster than through its Media class."""
        n = permittivity_of(design) ** 0.5
        sheets = (network(-y / (2 + y), 2 / (2 + y)) for y in sheet_admittances(design))
        networks = [next(sheets)]
        previous = None
        for thickness, sheet in zip(design["thicknesses"], sheets):
            if thickness != previous:
                phase = k0 * (n * thickness)
                j_sin = 1j * np.sin(phase)
                total = 2 * np.cos(phase) + j_sin * (1 / n + n)
                slab = network(j_sin * (1 / n - n) / total, 2 / total)
                previous = thickness
            networks += [slab, sheet]
        s = skrf.network.cascade_list(networks).s
        return s[:, 0, 0], s[:, 1, 0], s[:, 0, 1], s[:, 1, 1]

    return with_scikit_rf


solve = with_numpy if problem["peer"] == "numpy" else scikit_rf()
first = np.stack(solve(problem["designs"][0]), axis=1).view(float)
in_turn = itertools.cycle(problem["designs"])
print(json.dumps({"s": first.tolist(), "seconds": measure(lambda: solve(next(in_turn)))}))
