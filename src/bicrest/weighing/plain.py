"""The weights and names that need no file and no column."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from bicrest.model import _numbering
from bicrest.model._adjacency import count_rows
from bicrest.model.errors import InputError, shown
from bicrest.model.layer import Labels, Layer, ListedLabels, as_texts, is_missing, listed
from bicrest.model.network import Vertices
from bicrest.model.query import LAYERS
from bicrest.model.scaling import LayerWeights
from bicrest.model.texts import Texts
from bicrest.model.weights import Weights, exact
from bicrest.weighing.specs import Rule

UNIFORM_STEPS = 10**6


def weigh(
    rule: Rule, side: int, ids: Labels, rows: Vertices | None, default: Fraction | None
) -> LayerWeights:
    """Weigh a layer. Only `count` needs `rows`, which holds each row's vertex in the layer.

    Weights that depend on the finished network come later: return a `FromNetwork` for them.
    """
    match rule.kind:
        case "degree":
            return None
        case "count" if rows is not None:
            return Weights(count_rows(rows, len(ids)))
        case "constant":
            return Weights(np.ones(len(ids), np.int64))
        case "uniform":
            return uniform(rule.argument, side, ids)
        case "lockstep":
            from bicrest.weighing.structure.lockstep import lockstep

            return partial(lockstep, side)
        case "near":
            from bicrest.weighing.structure.near import near

            return partial(near, rule.argument, side)
        case "mapping":
            return mapped(rule.argument, side, ids, default)
    raise InputError(
        f"{LAYERS[side]}_weights takes a mapping, degree, count, lockstep, near:LAYER:ID, "
        f"uniform:SEED or constant here. For a file or a column, such as {shown(rule.argument)}, "
        "use bicrest.read."
    )


def uniform_key(seed: int, side: int) -> bytes:
    import hashlib

    return hashlib.sha256(f"{seed}:{LAYERS[side]}".encode()).digest()[:8]


def uniform(seed: int, side: int, ids: Labels) -> Weights:
    """Give each id one of 0.000001, 0.000002, ... 1, from the seed, layer and id text alone."""
    draws = _numbering.hashes(
        *as_texts(ids).arrays, int.from_bytes(uniform_key(seed, side), "little")
    )
    draws %= np.uint64(UNIFORM_STEPS)
    draws += np.uint64(1)
    return Weights(draws.view(np.int64), Fraction(1, UNIFORM_STEPS))


def mapped(given: Mapping[Any, Any], side: int, ids: Labels, default: Fraction | None) -> Weights:
    weights = []
    for label, value in zip(listed(ids), _looked_up(given, ids), strict=True):
        if default is not None and is_missing(value):
            value = default
        if value is None:
            raise InputError(
                f"The weight of {LAYERS[side]} vertex {shown(label)} is missing. "
                f"Add it to {LAYERS[side]}_weights, or give default_weight."
            )
        try:
            weights.append(exact(value))
        except ValueError as error:
            raise InputError(
                f"The weight of {LAYERS[side]} vertex {shown(label)} is {shown(value)}, "
                f"which is {error}. Correct it."
            ) from None
    return Weights.of(weights)


def named(layer: Layer, given: Mapping[Any, Any]) -> Layer:
    names = [None if is_missing(name) else str(name) for name in _looked_up(given, layer.ids)]
    return replace(layer, names=ListedLabels(names))


def _looked_up(given: Mapping[Any, Any], ids: Labels) -> list[object]:
    """Ids from a file are text, so the key 7 also stands for the id "7" there."""
    spelled = {}
    if isinstance(ids, Texts):
        keys = [key for key in given if not isinstance(key, str)]
        spelled = dict(zip(as_texts(ListedLabels(keys)).tolist(), keys, strict=True))
    values = []
    for label in listed(ids):
        try:  # not `get`, which would pass over the default of a Counter or a defaultdict
            values.append(given[label if label in given else spelled.get(str(label), label)])
        except KeyError:
            values.append(None)
    return values
