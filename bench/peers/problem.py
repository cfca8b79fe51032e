"""An LP, separable QP or MIP that is built block by block."""

from dataclasses import dataclass, field, replace

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from .grid import Floats, Ints


def _no_floats() -> Floats:
    return np.zeros(0)


def _no_ints() -> Ints:
    return np.zeros(0, dtype=np.int64)


class NoSolution(Exception):
    """The problem is infeasible."""


class PeerFailed(RuntimeError):
    """A solver gave up."""


@dataclass
class Problem:
    """Minimise offset + cost x + quadratic x^2, with bounds on x and on the rows."""

    offset: float = 0.0
    cost: Floats = field(default_factory=_no_floats)
    quadratic: Floats = field(default_factory=_no_floats)
    lower: Floats = field(default_factory=_no_floats)
    upper: Floats = field(default_factory=_no_floats)
    row_lower: Floats = field(default_factory=_no_floats)
    row_upper: Floats = field(default_factory=_no_floats)
    integers: Ints = field(default_factory=_no_ints)
    entry_rows: Ints = field(default_factory=_no_ints)
    entry_columns: Ints = field(default_factory=_no_ints)
    entry_values: Floats = field(default_factory=_no_floats)

    def add_columns(
        self, lower: ArrayLike, upper: ArrayLike, cost: ArrayLike = 0.0, quadratic: ArrayLike = 0.0
    ) -> Ints:
        """Returns the new columns' numbers, in the shape that the arguments broadcast to."""
        parts, first = np.broadcast_arrays(lower, upper, cost, quadratic), len(self.cost)
        wholes = self.lower, self.upper, self.cost, self.quadratic
        self.lower, self.upper, self.cost, self.quadratic = map(np.append, wholes, parts)
        return np.arange(first, len(self.cost)).reshape(parts[0].shape)

    def add_rows(self, lower: ArrayLike, upper: ArrayLike) -> Ints:
        parts, first = np.broadcast_arrays(lower, upper), len(self.row_lower)
        self.row_lower, self.row_upper = map(np.append, (self.row_lower, self.row_upper), parts)
        return np.arange(first, len(self.row_lower)).reshape(parts[0].shape)

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Adds to the matrix. The arguments broadcast."""
        parts = np.broadcast_arrays(rows, columns, values)
        self.entry_rows = np.append(self.entry_rows, parts[0])
        self.entry_columns = np.append(self.entry_columns, parts[1])
        self.entry_values = np.append(self.entry_values, parts[2])

    def matrix(self) -> sp.csr_matrix:
        shape = len(self.row_lower), len(self.cost)
        matrix = sp.csr_matrix((self.entry_values, (self.entry_rows, self.entry_columns)), shape)
        matrix.eliminate_zeros()
        return matrix

    def extends(self, earlier: "Problem") -> bool:
        """Whether the matrix is the earlier one's, or that with rows and columns added below."""
        count, rows = len(earlier.entry_rows), len(earlier.row_lower)
        return (
            len(self.cost) >= len(earlier.cost)
            and len(self.row_lower) >= rows
            and np.array_equal(self.entry_values[:count], earlier.entry_values)
            and np.array_equal(self.entry_rows[:count], earlier.entry_rows)
            and np.array_equal(self.entry_columns[:count], earlier.entry_columns)
            and bool((self.entry_rows[count:] >= rows).all())
        )

    def objective(self, x: Floats) -> float:
        return float(self.offset + self.cost @ x + self.quadratic @ x**2)

    def copy(self) -> "Problem":
        """One whose costs and bounds may be changed in place."""
        return replace(self, cost=self.cost.copy(), lower=self.lower.copy(), upper=self.upper.copy())
