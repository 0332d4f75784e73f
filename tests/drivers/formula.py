"""Evaluates the formula at the head of a C file of one part: formula.py FILE X1 X2 ..."""

import ast
import math
import re
import sys
from pathlib import Path

SOURCE = Path(sys.argv[1]).read_text()
HEAD = SOURCE[: SOURCE.index("*/")].replace("\n *         ", " ")
PROSE = HEAD.replace("\n *", "")


def found(pattern: str, text: str) -> str:
    """The first group of a pattern that must occur."""
    match = re.search(pattern, text, re.DOTALL)
    if not match:
        sys.exit(f"no {pattern} in the source")
    return match[1]


def array(name: str) -> list[list[float]]:
    """The rows of an array that the head names, with the zeros that C supplies."""
    found(rf"Arrays: [^.]*(net_{name})", PROSE)
    width = int(found(rf"m_net_{name}\[\d+\]\[(\d+)\] =", SOURCE))
    text = found(rf"m_net_{name}\[\d+\]\[\d+\] = (.*?);", SOURCE)
    rows = ast.literal_eval(text.replace("{", "[").replace("}", "]"))
    return [row + [0.0] * (width - len(row)) for row in rows]


def dot(left: list[float], right: list[float]) -> float:
    """The sum of products, as far as the shorter list goes."""
    return sum(a * b for a, b in zip(left, right, strict=False))


def part(t: list[float], outputs: int) -> list[float]:
    """The part's outputs, by its family's formula."""
    listed = found(r"in each t are ([^.]*)", PROSE)
    terms = [
        math.prod(
            math.cos(int(d) * math.acos(u))
            for d, u in zip(term.split(","), t, strict=True)
        )
        for term in re.findall(r"\((.*?)\)", listed)
    ]
    family = found(r"part of the family (\w+)", PROSE)
    rows = array("inner" if family == "supn" else "series")
    sums = [dot(list(column), terms) for column in zip(*rows, strict=True)]
    if family == "poly":
        return sums
    if family == "supn":
        return [dot(row, [math.tanh(z) for z in sums]) for row in array("outer")]
    factors = int(found(r"\(width (\d+)", PROSE)) + 1
    gates = [math.tanh(p) for p in sums[outputs * factors :][: factors - 1]] + [1.0]
    return [dot(sums[j * factors :], gates) for j in range(outputs)]


def main() -> None:
    """Prints each output."""
    names: dict[str, object] = {"log": math.log, "asinh": math.asinh}
    names |= {f"x{i + 1}": float(x) for i, x in enumerate(sys.argv[2:])}
    t = [eval(line, names) for line in re.findall(r"  t\d = (.*)", HEAD)]
    outputs = re.findall(r"  (log\()?(y\d)\)? = (.*)", HEAD)
    names["net"] = part(t, len(outputs))
    for log, y, steps in outputs:
        value, *bounds = steps.split(f"; then {y} = ")
        names[y] = math.exp(eval(value, names)) if log else eval(value, names)
        for bound in bounds:
            names[y] = eval(bound, names)
        print(names[y])


main()
