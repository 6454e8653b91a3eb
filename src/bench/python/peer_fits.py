"""The peers' side of the benchmark of fits, and the simulated measurements for both sides."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

Array = Any
Answer = dict[str, Any]
Rates = Callable[[float, Array, Array], list[Array]]


def tumour(t: float, y: Array, p: Array) -> list[Array]:
    """The paper's model under its constant schedule, in kappa, rhoHat and aOx."""
    u, sigma = y
    return [
        p[1] / 4 * u * (4 - u) - p[0] * 0.375 * u * sigma,
        0.1 * (1 - sigma) - p[2] * u * sigma / (0.1 + sigma) + 0.4 * u,
    ]


def chain(t: float, y: Array, k: Array) -> list[Array]:
    """The five reactions of alpha-pinene."""
    a, _, c, _, e = y
    return [
        -(k[0] + k[1]) * a,
        k[0] * a,
        k[1] * a - (k[2] + k[3]) * c + k[4] * e,
        k[2] * c,
        k[3] * c - k[4] * e,
    ]


# The rates, the first values, the horizon, the true parameters, and their guess.
MODELS: dict[str, tuple[Rates, list[float], float, list[float], list[float]]] = {
    "tumour": (tumour, [0.6, 1], 2, [2, 3.5, 0.15], [1, 2, 0.3]),
    "chain": (chain, [100, 0, 0, 0, 0], 36000, [6e-5, 3e-5, 2e-5, 27e-5, 4e-5], [1e-4] * 5),
}


def course(model: str, values: Array, times: Array, method: str, tolerance: float) -> Array:
    from scipy.integrate import solve_ivp

    rates, first, end, _, _ = MODELS[model]
    limits = {"rtol": tolerance, "atol": tolerance / 1000}
    return solve_ivp(rates, (0, end), first, method, times, args=[list(values)], **limits).y.T


def truth(model: str, count: str) -> Answer:
    """Rows of a time and the true states, and the true parameters."""
    import numpy as np

    times = np.linspace(0, MODELS[model][2], int(count) + 1)[1:]
    states = course(model, MODELS[model][3], times, "DOP853", 1e-13)
    return {"rows": np.column_stack([times, states]).tolist(), "estimates": MODELS[model][3]}


def least_squares(model: str, search: str, method: str, tolerance: str, rows: str) -> Answer:
    """With SciPy's own differences for the Jacobian, and parameters in units of their guess."""
    import numpy as np
    import scipy.optimize

    table, unit = np.array(json.loads(rows)), np.array(MODELS[model][4])

    def residuals(p: Array) -> Array:
        solved = course(model, unit * p, table[:, 0], method, float(tolerance))
        whole = len(solved) == len(table)
        return (solved - table[:, 1:]).ravel() if whole else np.full(table[:, 1:].size, 1e6)

    start = np.ones(len(MODELS[model][3]))
    found = scipy.optimize.least_squares(residuals, start, method=search)
    return {"estimates": (unit * found.x).tolist()}


def inverse_pinn(rows: str) -> Answer:
    """With the settings of DeepXDE's demo of an inverse problem, in float64, and then L-BFGS."""
    import deepxde as dde
    import numpy as np
    import torch

    torch.set_num_threads(1)
    dde.config.set_default_float("float64")
    dde.config.set_random_seed(0)
    table = np.array(json.loads(rows))
    unknowns = [dde.Variable(float(guess)) for guess in MODELS["tumour"][4]]

    def residuals(t: Array, y: Array) -> list[Array]:
        wanted = tumour(0, (y[:, 0:1], y[:, 1:2]), unknowns)
        return [dde.grad.jacobian(y, t, i=i) - wanted[i] for i in (0, 1)]

    span = dde.geometry.TimeDomain(0, 2)
    terms = []

    def constant(value: float) -> Callable[[Array], float]:
        return lambda _: value

    for i, first in enumerate(MODELS["tumour"][1]):
        terms.append(dde.icbc.IC(span, constant(first), lambda _, at: at, component=i))
        terms.append(dde.icbc.PointSetBC(table[:, :1], table[:, i + 1 : i + 2], component=i))
    data = dde.data.PDE(span, residuals, terms, 400, 2, anchors=table[:, :1])
    model = dde.Model(data, dde.nn.FNN([1, 40, 40, 40, 2], "tanh", "Glorot uniform"))
    model.compile("adam", lr=1e-3, external_trainable_variables=unknowns)
    model.train(iterations=60_000)
    model.compile("L-BFGS", external_trainable_variables=unknowns)
    model.train()
    return {"estimates": [unknown.item() for unknown in unknowns]}
