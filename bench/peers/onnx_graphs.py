"""Writes a SUPN of one output as ONNX graphs, one for each layout, into the current folder.

usage: onnx_graphs.py MODEL float64|float32

Each maps x[points][inputs] to y. The Chebyshev basis is held as basis[terms][points].
"""

import json
import sys
from collections.abc import Callable
from functools import cache, reduce
from pathlib import Path
from typing import Any

import numpy as np
import onnx
from onnx import helper, numpy_helper

Index = tuple[int, ...]


class Graph:
    """Nodes and constants; a value is its name."""

    def __init__(self, real: str) -> None:
        self.real = np.dtype(real)
        self.nodes: list[Any] = []
        self.constants: list[Any] = []

    def constant(self, values: Any, dtype: Any = None) -> str:
        name = f"c{len(self.constants)}"
        array = np.asarray(values, dtype or self.real)
        self.constants.append(numpy_helper.from_array(array, name))
        return name

    def node(self, operator: str, *inputs: str, **attributes: Any) -> str:
        name = f"n{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, inputs, [name], **attributes))
        return name

    def rows(self, value: str, which: Any) -> str:
        return self.node("Gather", value, self.constant(which, np.int64))

    def stack(self, values: list[str]) -> str:
        return self.node("Concat", *values, axis=0)

    def ones_like(self, value: str) -> str:
        one = numpy_helper.from_array(np.ones(1, self.real))
        return self.node("ConstantOfShape", self.node("Shape", value), value=one)

    def save(self, path: str, inputs: int, result: str) -> None:
        real = helper.np_dtype_to_tensor_dtype(self.real)
        flat = self.constant([-1], np.int64)
        graph = helper.make_graph(
            [*self.nodes, helper.make_node("Reshape", [result, flat], ["y"])],
            "supn",
            [helper.make_tensor_value_info("x", real, ["points", inputs])],
            [helper.make_tensor_value_info("y", real, ["points"])],
            self.constants,
        )
        opset = [helper.make_opsetid("", 17)]
        onnx.save(helper.make_model(graph, opset_imports=opset, ir_version=8), path)


def chebyshev(g: Graph, t: str, degree: int) -> list[str]:
    """T_0(t) to T_degree(t), by the three-term recurrence."""
    series, twice = [g.ones_like(t), t], g.node("Add", t, t)
    while len(series) <= degree:
        series.append(g.node("Sub", g.node("Mul", twice, series[-1]), series[-2]))
    return series


def gather_products(g: Graph, table: str, indices: list[Index]) -> str:
    """The basis from table[degree * inputs + input]: a Gather for each factor of a term."""
    inputs = len(indices[0])
    if indices == [(m,) for m in range(len(indices))]:
        return table
    factors = [[m * inputs + i for i, m in enumerate(index) if m] for index in indices]
    gathered = [
        g.rows(table, [rows[k] if k < len(rows) else 0 for rows in factors])
        for k in range(max(map(len, factors)))
    ]
    return reduce(lambda a, b: g.node("Mul", a, b), gathered)


def by_recurrence(g: Graph, t: str, indices: list[Index]) -> str:
    """Two nodes for each degree, on all the inputs at once."""
    series = chebyshev(g, t, max(map(max, indices)))
    return gather_products(g, g.stack(series), indices)


def by_doubling(g: Graph, t: str, indices: list[Index]) -> str:
    """The fewest nodes: T_(n+k) = 2 T_n T_k - T_(n-k), for all k up to n at once."""
    degree, n = max(map(max, indices)), 1
    first = g.node("Unsqueeze", t, g.constant([0], np.int64))
    table = g.stack([g.ones_like(first), first])
    while n < degree:
        k = np.arange(1, min(n, degree - n) + 1)
        top = g.rows(table, [n])
        product = g.node("Mul", g.rows(table, k), g.node("Add", top, top))
        table = g.stack([table, g.node("Sub", product, g.rows(table, n - k))])
        n += len(k)
    return gather_products(g, g.node("Flatten", table, axis=2), indices)


def by_terms(g: Graph, t: str, indices: list[Index]) -> str:
    """The least arithmetic: a node or two for each term, and no Gather of the basis."""
    series = [
        chebyshev(g, g.rows(t, [i]), max(degrees))
        for i, degrees in enumerate(zip(*indices))
    ]

    @cache
    def product(factors: tuple[str, ...]) -> str:
        if len(factors) < 2:
            return factors[0] if factors else series[0][0]
        return g.node("Mul", product(factors[:-1]), factors[-1])

    terms = [tuple(s[m] for s, m in zip(series, index) if m) for index in indices]
    return g.stack([product(factors) for factors in terms])


def points_last(g: Graph, basis: str, inner: Any, outer: Any) -> str:
    z = g.node("MatMul", g.constant(inner), basis)
    return g.node("MatMul", g.constant(outer), g.node("Tanh", z))


def points_first(g: Graph, basis: str, inner: Any, outer: Any) -> str:
    """With the weights on the right, where ONNX Runtime can pack them ahead of time."""
    z = g.node("Gemm", basis, g.constant(np.transpose(inner)), transA=1)
    return g.node("MatMul", g.node("Tanh", z), g.constant(np.transpose(outer)))


BASES: dict[str, Callable[[Graph, str, list[Index]], str]] = {
    "recurrence": by_recurrence,
    "doubling": by_doubling,
    "terms": by_terms,
}
LAYERS = {"MatMul": points_last, "Gemm": points_first}


def main(path: str, real: str) -> None:
    model = json.loads(Path(path).read_text())
    (part,) = model["parts"]
    indices = [tuple(index) for index in part["indices"]]
    low, high = (
        np.array([[i[end]] for i in model["inputs"]]) for end in ("min", "max")
    )
    for basis_name, basis in BASES.items():
        for layer_name, layer in LAYERS.items():
            g = Graph(real)
            t = g.node("Mul", g.node("Transpose", "x"), g.constant(2 / (high - low)))
            t = g.node("Add", t, g.constant((low + high) / (low - high)))
            y = layer(g, basis(g, t, indices), part["inner"], part["outer"])
            g.save(f"{basis_name}+{layer_name}.onnx", len(low), y)


if __name__ == "__main__":
    main(*sys.argv[1:])
