"""Fits a mask on the closed forms with scipy's differential evolution: the peer of search.ts.

The cost is vectorised over the whole population and over frequency, and each distinct slab and
sheet is evaluated once. With more than one process, each takes a share of the population.
"""

import json
import multiprocessing
import sys

import numpy as np
from scipy.optimize import differential_evolution
from timing import now

C0 = 299792458.0

problem = json.load(sys.stdin)
k0 = 2 * np.pi * np.array(problem["frequenciesHz"]) / C0
limits = {key: np.array(value) for key, value in problem["limits"].items()}
layers = problem["layers"]
n_in, n_out = (problem[side] ** 0.5 for side in ("incident", "exit"))


def number(source, population):
    """A constant, or a column that holds one variable of each member."""
    return population[source["variable"], :, None] if isinstance(source, dict) else source


def permittivity_at(index):
    if not 0 <= index < len(layers):
        return problem["incident" if index < 0 else "exit"]
    slab = layers[index]
    loss = slab["lossTangent"]
    return slab["permittivity"] * (1 - 1j * loss) if loss else slab["permittivity"]


def slab_matrix(slab, permittivity, population):
    n = permittivity**0.5
    thickness = number(slab["thickness"], population)
    phase = k0 * (n.real * thickness)
    cos, sin = np.cos(phase), np.sin(phase)
    if n.imag:
        # Real functions are several times faster than complex ones.
        decay = k0 * (n.imag * thickness)
        cosh, sinh = np.cosh(decay), np.sinh(decay)
        cos, sin = cos * cosh - 1j * (sin * sinh), sin * cosh + 1j * (cos * sinh)
    return cos.astype(complex, copy=False), sin * (1j / n), sin * (1j * n)


def sheet_admittance(sheet, both_sides, population):
    """Over the admittance of vacuum."""
    period, ratio = (number(sheet[key], population) for key in ("period", "ratio"))
    log_sec = -np.log(np.cos(np.pi * ratio / 2)) * period / np.pi
    log_csc = -np.log(np.sin(np.pi * ratio / 2)) * period / np.pi
    if sheet["kind"] == "grid":
        return 1j * (k0 * (both_sides * log_csc) - 2 / (ratio * log_sec) / k0)
    return -1j / (k0 * (log_csc / 2) - 1 / (both_sides * log_sec) / k0)


def overshoot(population):
    """The worst overshoot of each member, in decibels. It carries E and H back from the exit."""
    e, h = 1, n_out
    known = {}
    for index, layer in reversed(list(enumerate(layers))):
        if layer["kind"] == "slab":
            key = str(layer)
            if key not in known:
                known[key] = slab_matrix(layer, permittivity_at(index), population)
            cos, series, shunt = known[key]
            e, h = cos * e + series * h, shunt * e + cos * h
        else:
            both_sides = permittivity_at(index - 1) + permittivity_at(index + 1)
            key = str((layer, both_sides))
            if key not in known:
                known[key] = sheet_admittance(layer, both_sides, population)
            h = h + known[key] * e
    forward, backward = e + h / n_in, e - h / n_in
    power = np.where(limits["isReflection"], backward.real**2 + backward.imag**2, 4 * n_out / n_in)
    db = 10 * np.log10(power / (forward.real**2 + forward.imag**2))
    return np.maximum(db - limits["max"], limits["min"] - db).max(axis=1)


def serve(pipe):
    while True:
        pipe.send_bytes(overshoot(np.frombuffer(pipe.recv_bytes()).reshape(len(bounds), -1)))


def shared_among(processes):
    pipes = [multiprocessing.Pipe() for _ in range(processes - 1)]
    for _, far in pipes:
        multiprocessing.get_context("fork").Process(target=serve, args=(far,), daemon=True).start()

    def cost(population):
        own, *shares = np.array_split(population, processes, axis=1)
        for (near, _), share in zip(pipes, shares):
            near.send_bytes(share.tobytes())
        return np.concatenate([overshoot(own), *(np.frombuffer(p.recv_bytes()) for p, _ in pipes)])

    return cost if pipes else overshoot


bounds = problem["bounds"]
start = now()
result = differential_evolution(
    shared_among(problem["processes"]),
    bounds,
    maxiter=250,
    tol=0,
    seed=problem["seed"],
    polish=False,
    vectorized=True,
    updating="deferred",
)
print(json.dumps({"x": result.x.tolist(), "marginDb": -result.fun, "seconds": now() - start}))
