"""How often 95% intervals for a mean hold the true one, on samples like a risk study's.

It prints the tables of docs/risk.md: Student's t beside the interval of risk.csv, with median widths
over Student's in brackets; and that interval at the end of a sweep with --stop-when.
"""

import argparse
import itertools
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Array: TypeAlias = NDArray[np.float64]
Z = 1.959963984540054
CAUTION = 4
CHECKPOINTS = (100, 125, 160, 200, 250, 320, 400, 500, 640, 800)


def student(values: Array) -> tuple[Array, Array]:
    """Each row of `values` is one study."""
    count = values.shape[1]
    half = stats.t.ppf(0.975, count - 1) * values.std(axis=1, ddof=1) / np.sqrt(count)
    return values.mean(axis=1) - half, values.mean(axis=1) + half


def dirichlet_quantile(values: Array, unseen: Array, z: float) -> Array:
    points = np.column_stack([values, unseen])
    count, mean = points.shape[1], points.mean(axis=1)
    off = points - mean[:, None]
    deviation = np.sqrt((off * off).mean(axis=1) / (count + 1))
    third = 2 * (off * off * off).mean(axis=1) / ((count + 1) * (count + 2))
    k = third / np.maximum(deviation, 1e-50) ** 3 / 6
    u = k * (z - k)
    return np.asarray(mean + deviation * (z - k) * (1 + u + u * u / 3))


def with_unseen_sample(values: Array, floor: float, caution: float) -> tuple[Array, Array]:
    mean = values.mean(axis=1)
    squares = ((values - mean[:, None]) ** 2).sum(axis=1)
    below, above = mean - values.min(axis=1), values.max(axis=1) - mean

    def reach(farthest: Array, opposite: Array) -> Array:
        share_of_spread = farthest**2 / np.maximum(squares, 1e-50)
        return np.asarray(np.maximum(opposite, farthest * (1 + caution * share_of_spread)))

    low = dirichlet_quantile(values, np.maximum(mean - reach(below, above), floor), -Z)
    high = dirichlet_quantile(values, mean + reach(above, below), Z)
    return np.where(squares > 0, np.maximum(low, floor), floor), np.where(squares > 0, high, np.inf)


def cases(random: np.random.Generator, studies: int) -> Iterator[tuple[str, Array, float, float]]:
    """A name, the studies' samples, their true mean, and the least value that there can be."""
    for count in (3, 5, 20, 200):
        yield f"normal, {count} samples", random.normal(100, 1, (studies, count)), 100, 0
    shape = (studies, 200)
    sizes: dict[str, Callable[[], Array]] = {
        "equal": lambda: np.ones(shape),
        "exponential": lambda: random.exponential(1, shape),
        "lognormal (1.5)": lambda: random.lognormal(-(1.5**2) / 2, 1.5, shape),
    }
    for name, size in sizes.items():
        for events in (1, 3, 10, 50):
            share = events / shape[1]
            yield f"{events} in 200, {name}", (random.random(shape) < share) * size(), share, 0
    for events in (3, 10, 50):
        share = events / shape[1]
        signed = np.where(random.random(shape) < 0.8, 1, -1) * sizes["exponential"]()
        name = f"{events} in 200, exponential, a fifth negative"
        yield name, (random.random(shape) < share) * signed, 0.6 * share, -np.inf


def stopped_studies(random: np.random.Generator, studies: int) -> Iterator[str]:
    """Rows for studies that end as --stop-when ends them, where one sample in ten is not 0."""
    checkpoints = [step * scale for scale in (1, 10, 100) for step in CHECKPOINTS]
    sizes: dict[str, Callable[[int], Array]] = {
        "exponential": lambda count: random.exponential(1, count),
        "lognormal (1.5)": lambda count: random.lognormal(-(1.5**2) / 2, 1.5, count),
    }
    for (name, size), margin in itertools.product(sizes.items(), (0.5, 0.25)):
        covered, counts = 0, []
        for _ in range(studies):
            values = np.empty((1, 0))
            for count in checkpoints:
                more = count - values.size
                values = np.column_stack([values, [(random.random(more) < 0.1) * size(more)]])
                (low,), (high,) = with_unseen_sample(values, 0, CAUTION)
                mean = values.mean()
                if np.count_nonzero(values) >= 10 and max(high - mean, mean - low) <= margin * mean:
                    break
            covered += int(low <= 0.1 <= high)
            counts.append(values.size)
        yield f"| {name} | {margin:.0%} | {np.median(counts):,.0f} | {covered / studies:.1%} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=10_000)
    parser.add_argument("--caution", type=float, nargs="+", default=[0, CAUTION])
    options = parser.parse_args()
    print("| Samples | Student's t |", " | ".join(f"c = {c:g}" for c in options.caution), "|")
    print("|---" * (2 + len(options.caution)) + "|")
    for name, values, truth, floor in cases(np.random.default_rng(0), options.studies):
        intervals = [student(values), *(with_unseen_sample(values, floor, c) for c in options.caution)]
        covers = [np.mean((low <= truth) & (truth <= high)) for low, high in intervals]
        widths = [np.median(high - low) for low, high in intervals]
        cells = [
            f"{100 * cover:.1f}% ({width / widths[0]:.1f})"
            for cover, width in zip(covers[1:], widths[1:], strict=True)
        ]
        print(f"| {name} | {100 * covers[0]:.1f}% |", " | ".join(cells), "|")
    print("\n| Sizes | Target | Median samples | Covered |\n|---|---|---|---|")
    print(*stopped_studies(np.random.default_rng(0), options.studies // 10), sep="\n")


if __name__ == "__main__":
    main()
