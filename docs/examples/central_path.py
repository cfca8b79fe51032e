"""Draws the central path of a two-variable LP, and the solver's iterates beside it, cold and warm.

Writes central-path.png.
"""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.spatial import ConvexHull, HalfspaceIntersection

import redline

Array = NDArray[np.float64]

# Minimise cost'x subject to Ax <= b and x >= 0. Then the cost changes, and so does the best corner.
A = np.array([[1.0, 4.0], [2.0, 3.0], [3.0, 1.0]])
b = np.array([28.0, 26.0, 25.0])
first_cost, second_cost = np.array([-1.0, -2.0]), np.array([-1.0, -1.3])

# The same region as Gx <= h, and a point inside it.
G, h = np.vstack([A, -np.eye(2)]), np.append(b, [0, 0])
inside = np.ones(2)


def central_path(cost: Array) -> Array:
    """For falling mu, the minimum of cost'x / mu - sum(log(h - Gx)), by damped Newton steps."""
    x, points = inside, []
    for mu in np.geomspace(1e3, 1e-3, 80):
        for _ in range(15):
            scaled = G / (h - G @ x)[:, None]
            gradient = cost / mu + scaled.sum(axis=0)
            step = np.linalg.solve(scaled.T @ scaled, -gradient)
            x = x + step / (1 + np.linalg.norm(scaled @ step))
        points.append(x)
    return np.array(points)


# Presolve is off so that the iterates are those of the problem as it is drawn.
solver = redline.Solver(first_cost, A, row_upper=b, lower=0)
first = solver.solve(trace=True, presolve=False)
solver.update(cost=second_cost)
warm = solver.solve(trace=True, presolve=False)
cold = solver.solve(trace=True, presolve=False, warm_start=False)

figure, (plane, progress) = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained")
corners = HalfspaceIntersection(np.column_stack([G, -h]), inside).intersections
plane.fill(*corners[ConvexHull(corners).vertices].T, color="0.92")
plane.plot(*central_path(second_cost).T, "k--", label="central path")
plane.plot(*first.x, "k*", markersize=12, label="optimum before the change")
for name, solution in {"cold": cold, "warm": warm}.items():
    assert solution.trace is not None
    steps = solution.trace.iterations
    print(f"{name}: x = {solution.x.round(6)} after {solution.iterations} iterations")
    plane.plot(*np.array(steps["x"].tolist()).T, "o-", markersize=4, label=name)
    progress.semilogy(steps["iteration"], steps["barrier"], "o-", label=name)
plane.set(title="Iterates", xlabel="$x_1$", ylabel="$x_2$", aspect="equal")
progress.set(title="Barrier parameter", xlabel="Iteration", ylabel=r"$\mu$")
plane.legend(loc="lower right")
figure.savefig("central-path.png", dpi=110)
