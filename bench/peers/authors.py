"""One fit by the SUPN paper's own code, pyapprox, on the paper's grids and one thread.

Prints the test rel_l2 and the processor seconds of the fit alone.
"""

import argparse
import itertools
import math
import os
import subprocess
import time
from typing import TypeAlias

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from numpy.typing import NDArray
from pyapprox.optimization.minimize.adam.adam_optimizer import AdamOptimizer
from pyapprox.optimization.minimize.chained.chained_optimizer import ChainedOptimizer
from pyapprox.optimization.minimize.rol.rol_optimizer import ROLOptimizer
from pyapprox.surrogates.supn import create_supn
from pyapprox.surrogates.supn.fitters import (
    SUPNMSEFitter,
    supn_paper_rol_parameter_list,
)
from pyapprox.util.backends.numpy import NumpyBkd

Array: TypeAlias = NDArray[np.float64]


def sample(program: str, target: str, split: str) -> tuple[Array, Array]:
    """Inputs [inputs][rows] and values [1][rows]. pyapprox takes no weights."""
    command = [program, "sample", "--target", target, "--split", split]
    text = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    columns = np.loadtxt(text.splitlines(), delimiter=",", skiprows=1).T.copy()
    return columns[1:-1], columns[-1:]


def index_set(inputs: int, rule: str, degree: int) -> NDArray[np.int64]:
    """[inputs][terms]. pyapprox's own hyperbolic sets are not the paper's cross."""
    members = [
        m
        for m in itertools.product(range(degree + 1), repeat=inputs)
        if (sum(m) if rule == "total" else math.prod(i + 1 for i in m) - 1) <= degree
    ]
    return np.array(members).T


def paper_optimizer() -> ChainedOptimizer:
    """The package's settings for the paper, raised to the paper's own limits."""
    settings = supn_paper_rol_parameter_list()
    settings["Status Test"]["Iteration Limit"] = 1000
    settings["Status Test"]["Gradient Tolerance"] = 1e-6
    # The package asks for the preconditioner under a key that ROL does not read.
    settings["General"]["Secant"] = settings["General"]["secant"]
    newton = ROLOptimizer(parameters=settings, fast_vector=True)
    return ChainedOptimizer(AdamOptimizer(lr=1e-3, maxiter=5000), newton)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="supn, which tabulates the target")
    parser.add_argument("target")
    parser.add_argument("width", type=int)
    parser.add_argument("rule", choices=["total", "hyperbolic"])
    parser.add_argument("degree", type=int)
    parser.add_argument("seed", type=int)
    case = parser.parse_args()

    x, y = sample(case.program, case.target, "train")
    backend = NumpyBkd()
    np.random.seed(case.seed)  # pyapprox draws its start from the global generator
    indices = index_set(len(x), case.rule, case.degree)
    start = create_supn(len(x), case.width, case.degree, backend, indices=indices)
    fitter = SUPNMSEFitter(backend)
    fitter.set_optimizer(paper_optimizer())

    began = time.process_time()
    model = fitter.fit(start, x, y).surrogate()
    seconds = time.process_time() - began

    x, y = sample(case.program, case.target, "test")
    print(f"{np.linalg.norm(model(x) - y) / np.linalg.norm(y):.4e} {seconds:.2f}")


if __name__ == "__main__":
    main()
