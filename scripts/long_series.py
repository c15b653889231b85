"""Designs the polynomials that stand for exp(z) on a long step, and prints their table.

    build/venv/bin/python scripts/long_series.py > common/step/long_series.c && make format

Each is exp(z) to its order at z = 0, and lies in a given disc at each point of the edge of the rectangle
-damping < Re z < 0, |Im z| < reach. The reach is the longest for which there is such a polynomial.

At z = i y the disc is centred on (1 - e) exp(i y), where e rises as (y / KNEE)^(order + 1) and
levels off at 1. With the radius e it would touch the unit circle at exp(i y). It is a little smaller, so
every wave loses.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

Complex = NDArray[np.complex128]
Real = NDArray[np.float64]

KNEE = 5  # a wave that turns by more in a step need only be stable
LOSS, LOSS_FROM = (
    0.02,
    0.7,
)  # the least loss of the fastest waves, and the share of the reach where they begin
DAMPINGS = (1.05, 5.2)  # the walls of E and B, and of an envelope with cells of 0.6 wavelengths
# By order. Above degree 26, order 11 is too ill-conditioned to fit.
DEGREES = {7: (*range(10, 28, 2), *range(28, 48, 4)), 9: (14, 16, *range(28, 48, 4)), 11: range(18, 28, 2)}


class Design(NamedTuple):
    degree: int
    order: int
    damping: float


def discs(design: Design, reach: float) -> tuple[Complex, Complex, Real]:
    """Points of the upper half of the edge, with the centres and radii of their discs."""
    along = reach * np.sin(np.linspace(0, np.pi / 2, 10 * design.degree))

    def rise(knee: float) -> Real:
        power = (along / knee) ** (design.order + 1)
        return np.asarray(power / np.hypot(1, power))

    error, loss = rise(KNEE), LOSS * rise(max(KNEE, LOSS_FROM * reach))
    seen = error > 1e-11  # nearer to 0 the order sees to it
    top = 1j * reach - design.damping * np.sin(np.linspace(0, np.pi / 2, 2 * design.degree)[1:]) ** 2
    damped = np.concatenate([top, 1j * along - design.damping])
    return (
        np.concatenate([1j * along[seen], damped]),
        np.concatenate([((1 - error) * np.exp(1j * along))[seen], np.zeros(damped.size)]),
        np.concatenate([(error - loss)[seen], np.full(damped.size, 1 - loss[-1])]),
    )


def within_unit_discs(matrix: Complex, target: Complex) -> Real | None:
    """A real x with |matrix x - target| < 1 in every row. A barrier method lowers a bound on its square."""
    x = (matrix.conj().T @ target).real
    bound = 2 * np.max(np.abs(matrix @ x - target) ** 2)
    barrier = bound / target.size
    for _ in range(2000):
        miss = matrix @ x - target
        if np.abs(miss).max() < 1:
            return np.asarray(x)
        room = bound - np.abs(miss) ** 2
        slopes = (
            np.column_stack([2 * (miss.conj()[:, None] * matrix).real, -np.ones(room.size)]) / room[:, None]
        )
        gradient, hessian = slopes.sum(axis=0), slopes.T @ slopes
        gradient[-1] += 1 / barrier
        hessian[:-1, :-1] += 2 * ((matrix.conj().T / room) @ matrix).real
        step = -np.linalg.solve(hessian, gradient)
        decrement = np.sqrt(abs(gradient @ step))
        x, bound = x + step[:-1] / (1 + decrement), bound + step[-1] / (1 + decrement)
        if decrement < 0.5:
            if bound - 1.2 * barrier * room.size > 1 or barrier < 1e-13:
                break
            barrier /= 3
    return None


def fit(design: Design, reach: float) -> Complex | None:
    """The Chebyshev coefficients, in z / (i reach), of a real polynomial that is in all its discs."""
    z, centre, radius = discs(design, reach)
    turn = 1j ** np.arange(design.degree + 1)
    basis = chebyshev.chebvander(z / (1j * reach), design.degree) * turn
    # The derivatives at 0 are all 1.
    derivatives = [chebyshev.chebder(np.diag(turn), n, 1 / (1j * reach)) for n in range(design.order + 1)]
    at_zero = np.array([chebyshev.chebval(0, derivative).real for derivative in derivatives])
    size = np.linalg.norm(at_zero, axis=1)
    space, triangle = np.linalg.qr((at_zero / size[:, None]).T, mode="complete")
    fixed = space[:, : size.size] @ np.linalg.solve(triangle[: size.size].T, 1 / size)
    free = space[:, size.size :]

    matrix, target = basis @ free / radius[:, None], (centre - basis @ fixed) / radius
    columns, triangle = np.linalg.qr(np.concatenate([matrix.real, matrix.imag]))
    columns = columns[: z.size] + 1j * columns[z.size :]
    solution = within_unit_discs(columns, target)
    if solution is None:
        return None
    return np.asarray((fixed + free @ np.linalg.solve(triangle, solution)) * turn)


def longest(design: Design) -> tuple[float, Complex] | None:
    best = None
    low, high = 3 * design.degree, 10 * design.degree  # in tenths
    while high - low > 1:
        middle = (low + high) // 2
        coefficients = fit(design, middle / 10)
        if coefficients is None:
            high = middle
        else:
            low, best = middle, (middle / 10, coefficients)
    return best


def factors(design: Design, reach: float, coefficients: Complex) -> Real:
    """Rows (outer, inner) of the factors 1 + outer z (1 + inner z), ordered for small rounding errors."""
    roots = chebyshev.chebroots(coefficients)
    for _ in range(2):
        roots -= chebyshev.chebval(roots, coefficients) / chebyshev.chebval(
            roots, chebyshev.chebder(coefficients)
        )
    rates = -1 / (1j * reach * roots)
    real = np.sort(rates[abs(rates.imag) < 1e-9].real)
    pairs = [(rate, rate.conjugate()) for rate in rates[rates.imag >= 1e-9]]
    pairs += zip(real[::2], real[1::2], strict=True)
    rows = np.array([((a + b).real, (a * b / (a + b)).real) for a, b in pairs])
    rows /= rows[:, 0].sum()  # the charge of a step must be right to the last digit

    z = discs(design, reach)[0]
    logs = np.log(np.abs(1 + rows[:, :1] * z * (1 + rows[:, 1:] * z)))
    chosen: list[int] = []
    while len(chosen) < len(rows):
        done = logs[chosen].sum(axis=0) + logs
        growth = done.max(axis=1) + (logs.sum(axis=0) - done).max(axis=1)
        growth[chosen] = np.inf
        chosen.append(int(growth.argmin()))
    return rows[chosen]


def main() -> None:
    print("// Made by scripts/long_series.py. Do not edit.")
    print('#include "common/step/long_series.h"\n\nconst LongSeries LONG_SERIES[] = {')
    designs = [Design(n, order, damping) for order in DEGREES for n in DEGREES[order] for damping in DAMPINGS]
    for design in sorted(designs, key=lambda design: (design.degree, -design.order, design.damping)):
        if found := longest(design):
            rows = ", ".join(f"{{{outer}, {inner}}}" for outer, inner in factors(design, *found))
            print(f"{{{design.degree}, {found[0]}, {design.damping}, // order {design.order}")
            print(f"(const SeriesFactor[]){{{rows}}}}},")
    print("};\n\nconst int LONG_SERIES_COUNT = sizeof LONG_SERIES / sizeof *LONG_SERIES;")


if __name__ == "__main__":
    main()
