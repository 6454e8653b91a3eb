"""The peers' side of the benchmarks: a request on each line in, a line of JSON out."""

from __future__ import annotations

import contextlib
import functools
import importlib.metadata
import json
import os
import sys
import time
from collections.abc import Callable
from typing import Any

import peer_fits

os.environ.update(DDE_BACKEND="pytorch", OMP_NUM_THREADS="1")
Array = Any  # a NumPy array, a PyTorch tensor or a CasADi expression
Answer = dict[str, Any]
START, HORIZON, BUDGET, MESH = (0.6, 1.0), 2.0, 0.75, 250


def rates(u: Array, sigma: Array, c: Array = BUDGET / HORIZON, s: Array = 0.0) -> list[Array]:
    return [
        3.5 / 4 * u * (4 - u) - 2 * c * u * sigma,
        0.1 * (1 - sigma) - 0.15 * u * sigma / (0.1 + sigma) + (1 - s) * 0.4 * u,
    ]


def epochs(method: str, network: str, count: str) -> Answer:
    """Adam epochs of a hard-constrained PINN, with one of the three usual ways to get d/dt."""
    import torch

    torch.set_num_threads(1)
    torch.set_default_dtype(torch.float64)
    depth, width = (5, 150) if network == "adjoint" else (4, 100)
    layers = [torch.nn.Linear(1 if i == 0 else width, width) for i in range(depth)]
    last = torch.nn.Linear(width, 2)
    net = torch.nn.Sequential(
        *[part for layer in layers for part in (layer, torch.nn.Tanh())], last
    )
    t = torch.linspace(0, HORIZON, 250).reshape(-1, 1).requires_grad_(method == "autograd")
    start, ones = torch.tensor(START), torch.ones(250, 1)

    def trial(t: Array) -> Array:
        return start + t * net(t)

    def by_autograd() -> tuple[Array, Array]:
        y = trial(t)
        slopes = [torch.autograd.grad(y[:, j].sum(), t, create_graph=True)[0] for j in (0, 1)]
        return y, torch.cat(slopes, dim=1)

    def by_hand() -> tuple[Array, Array]:
        a, slope = t, ones
        for layer in layers:
            a = torch.tanh(layer(a))
            slope = (1 - a * a) * (slope @ layer.weight.T)
        value = last(a)
        return start + t * value, value + t * (slope @ last.weight.T)

    ways: dict[str, Callable[[], tuple[Array, Array]]] = {
        "autograd": by_autograd,
        "jvp": lambda: torch.func.jvp(trial, (t,), (ones,)),
        "hand": by_hand,
    }
    adam = torch.optim.Adam(net.parameters(), lr=1e-3, fused=True)
    best, kept = float("inf"), []
    for _ in range(int(count)):
        adam.zero_grad()
        y, slope = ways[method]()
        loss = (slope - torch.stack(rates(y[:, 0], y[:, 1]), dim=1)).square().sum(dim=1).mean()
        loss.backward()
        if loss.item() < best:
            best, kept = loss.item(), [weights.detach().clone() for weights in net.parameters()]
        adam.step()
    return {"loss": best, "kept": len(kept)}


def solved(opti: Array, symbols: str) -> Array:
    options = {"expand": symbols == "SX", "detect_simple_bounds": True, "print_time": False}
    opti.solver("ipopt", {**options, "record_time": True}, {"print_level": 0, "sb": "yes"})
    return opti.solve()


def ipopt(symbols: str) -> Answer:
    """Direct multiple shooting with one RK4 step an interval, on our mesh and with our cost."""
    import casadi as ca
    import numpy as np

    h = HORIZON / MESH
    x, left, right = ca.SX.sym("x", 2), ca.SX.sym("left", 2), ca.SX.sym("right", 2)

    def f(y: Array, v: Array) -> Array:
        return ca.vertcat(*rates(y[0], y[1], v[0], v[1]))

    k1 = f(x, left)
    k2 = f(x + h / 2 * k1, (left + right) / 2)
    k3 = f(x + h / 2 * k2, (left + right) / 2)
    k4 = f(x + h * k3, right)
    step = ca.Function("step", [x, left, right], [x + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)])

    opti = ca.Opti()
    y, v = opti.variable(2, MESH + 1), opti.variable(2, MESH + 1)
    w = np.full(MESH + 1, h)
    w[[0, -1]] /= 2
    running = running_cost(y[0, :], y[1, :], v[0, :], v[1, :])
    opti.minimize(running @ w + 5 * y[0, -1] ** 2 + 5 * (y[1, -1] - 1) ** 2)
    opti.subject_to(y[:, 1:] == step.map(MESH)(y[:, :-1], v[:, :-1], v[:, 1:]))
    opti.subject_to(y[:, 0] == ca.DM(START))
    opti.subject_to(opti.bounded(0, ca.vec(v), 1))
    opti.subject_to(v[0, :] @ w <= BUDGET)
    guess = ca.repmat(ca.DM([BUDGET / HORIZON, 0]), 1, MESH + 1)
    opti.set_initial(v, guess)
    opti.set_initial(y[:, 1:], step.mapaccum(MESH)(ca.DM(START), guess[:, :-1], guess[:, 1:]))
    opti.set_initial(y[:, 0], ca.DM(START))
    solution = solved(opti, symbols)
    return {"cost": float(solution.value(opti.f)), "solve": solution.stats()["t_wall_total"]}


def running_cost(u: Array, sigma: Array, c: Array, s: Array) -> Array:
    return u**2 / 2 + (sigma - 1) ** 2 / 2 + c + s


def ceiling(symbols: str, intervals: str) -> Answer:
    """The same under u <= 3, with the cost integrated by RK4 too, and stepwise controls."""
    import casadi as ca
    import numpy as np

    n = int(intervals)
    h = HORIZON / n
    x, c = ca.SX.sym("x", 2), ca.SX.sym("c", 2)

    def f(y: Array) -> Array:
        return ca.vertcat(*rates(y[0], y[1], c[0], c[1]), running_cost(y[0], y[1], c[0], c[1]))

    k1 = f(x)
    k2 = f(x + h / 2 * k1[:2])
    k3 = f(x + h / 2 * k2[:2])
    k4 = f(x + h * k3[:2])
    rise = h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    step = ca.Function("step", [x, c], [x + rise[:2], rise[2]])

    opti = ca.Opti()
    y, v = opti.variable(2, n + 1), opti.variable(2, n)
    ends, costs = step.map(n)(y[:, :-1], v)
    opti.minimize(ca.sum2(costs) + 5 * y[0, -1] ** 2 + 5 * (y[1, -1] - 1) ** 2)
    opti.subject_to(y[:, 1:] == ends)
    opti.subject_to(y[:, 0] == ca.DM(START))
    opti.subject_to(y[0, 1:] <= 3)
    opti.subject_to(opti.bounded(0, ca.vec(v), 1))
    opti.subject_to(h * ca.sum2(v[0, :]) <= BUDGET)
    guess = ca.repmat(ca.DM([BUDGET / HORIZON, 0]), 1, n)
    opti.set_initial(v, guess)
    opti.set_initial(y[:, 1:], step.mapaccum(n)(ca.DM(START), guess)[0])
    opti.set_initial(y[:, 0], ca.DM(START))
    solution = solved(opti, symbols)
    times = np.repeat(np.linspace(0, HORIZON, n + 1), 2)[1:-1]
    schedule = np.vstack([times, np.repeat(solution.value(v), 2, axis=1)])
    return {"schedule": schedule.tolist(), "solve": solution.stats()["t_wall_total"]}


def audit(schedule: str) -> Answer:
    """Either side's schedule by SciPy: its cost, and by how much u ever passes 3."""
    import numpy as np
    from scipy.integrate import solve_ivp

    times, c, s = json.loads(schedule)

    def f(t: float, y: Array, i: int) -> list[float]:
        doses = [np.interp(t, times[i : i + 2], v[i : i + 2]) for v in (c, s)]
        return [*rates(y[0], y[1], *doses), running_cost(y[0], y[1], *doses)]

    y, highest = [*START, 0.0], 0.0
    for i in np.flatnonzero(np.diff(times) > 0):
        inside = np.linspace(times[i], times[i + 1], 33)
        path = solve_ivp(f, times[i : i + 2], y, "DOP853", inside, args=[i], rtol=1e-12, atol=1e-13)
        y, highest = path.y[:, -1], max(highest, path.y[0].max())
    return {"cost": y[2] + 5 * y[0] ** 2 + 5 * (y[1] - 1) ** 2, "over": max(0, highest - 3)}


def deepxde(epochs: str = "", seed: str = "0") -> Answer:
    """After DeepXDE's own example of an ODE system: Adam, then L-BFGS, with a hard start.

    With a number of epochs it is tuned. A fifth of them are Adam's, at a higher rate; t is centred;
    and the loss is scaled up, since PyTorch's L-BFGS has absolute thresholds.
    """
    import deepxde as dde
    import numpy as np
    import torch

    torch.set_num_threads(1)
    dde.config.set_default_float("float64")
    dde.config.set_random_seed(int(seed))

    def residuals(t: Array, y: Array) -> list[Array]:
        wanted = rates(y[:, 0:1], y[:, 1:2])
        return [dde.grad.jacobian(y, t, i=i) - wanted[i] for i in (0, 1)]

    data = dde.data.PDE(dde.geometry.TimeDomain(0, HORIZON), residuals, [], 248, 2)
    net = dde.nn.FNN([1, 50, 50, 50, 2], "tanh", "Glorot uniform")
    net.apply_output_transform(lambda t, y: torch.tensor(START) + t * y)
    adam = int(epochs) // 5 if epochs else 10_000
    if epochs:
        net.apply_feature_transform(lambda t: 2 * t / HORIZON - 1)
    model = dde.Model(data, net)
    model.compile("adam", lr=1e-2 if epochs else 1e-3)
    model.train(iterations=adam)
    steps = 4 * adam if epochs else 15_000
    at_once = steps if epochs else 1_000
    dde.optimizers.LBFGS_options.update(
        maxiter=steps, iter_per_step=at_once, fun_per_step=at_once * 5 // 4
    )
    model.compile("L-BFGS", loss_weights=[1e8, 1e8] if epochs else None)
    model.train()
    return {"states": model.predict(np.linspace(0, HORIZON, MESH + 1)[:, None]).tolist()}


@functools.cache
def exact() -> Answer:
    """The reference for both sides' errors, by SciPy."""
    import numpy as np
    from scipy.integrate import solve_ivp

    times = np.linspace(0, HORIZON, MESH + 1)
    tight = {"method": "DOP853", "rtol": 1e-13, "atol": 1e-14, "max_step": 0.02}
    solved = solve_ivp(lambda t, y: rates(*y), (0, HORIZON), START, t_eval=times, **tight)
    return {"states": solved.y.T.tolist()}


def version(package: str) -> Answer:
    return {"version": importlib.metadata.version(package)}


def load(module: str) -> Answer:
    """Imports a package, so that no timing includes that."""
    importlib.import_module(module)
    return {}


if __name__ == "__main__":
    known: list[Callable[..., Answer]] = [epochs, ipopt, ceiling, audit, deepxde, exact]
    known += [version, load, peer_fits.truth, peer_fits.least_squares, peer_fits.inverse_pinn]
    requests = {function.__name__: function for function in known}
    for line in sys.stdin:
        name, *arguments = line.split()
        began = time.perf_counter()
        with open(os.devnull, "w") as nowhere, contextlib.redirect_stdout(nowhere):
            answer = requests[name](*arguments)
        print(json.dumps({**answer, "seconds": time.perf_counter() - began}), flush=True)
