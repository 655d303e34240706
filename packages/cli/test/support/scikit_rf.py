"""Reads lists of Touchstone files as JSON, and prints what scikit-rf makes of each cascade."""

import functools
import json
import sys

import numpy
import skrf


def pairs(values):
    return numpy.stack([values.real, values.imag], axis=-1).tolist()


def described(network):
    return {
        "frequenciesHz": network.f.tolist(),
        "referenceOhms": pairs(network.z0),
        "s": pairs(network.s),
    }


chains = json.load(sys.stdin)
networks = [[skrf.Network(path) for path in chain] for chain in chains]
print(json.dumps([described(functools.reduce(lambda a, b: a**b, chain)) for chain in networks]))
