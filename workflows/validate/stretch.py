"""A grid with a stretch of 2 against the uniform one."""

from .checks import Check, small_error
from .runs import Output, Run, wake_difference

INSIDE = 12.0  # stretch_from
ABSORBING_ROWS = 12
TIME_ALLOWANCE = 1.25  # single times move by about a fifth on a shared machine


def rows(run: Run) -> float:
    return run.timing["cells"] / len(run.last("E/z").z) + ABSORBING_ROWS


def judge(output: Output) -> list[Check]:
    checks = []
    for model in ("field", "envelope"):
        uniform, stretched = output.run(f"uniform-{model}"), output.run(f"stretched-{model}")
        difference = wake_difference(stretched, uniform, INSIDE)
        checks.append(small_error(f"Stretch of 2, change of the wake inside: {model}", difference, 0.005))
        share, time = rows(stretched) / rows(uniform), stretched.seconds() / uniform.seconds()
        limit = TIME_ALLOWANCE * share
        checks.append(
            Check(
                f"Stretch of 2, time over the uniform grid's: {model}",
                ours=f"{time:.2f}",
                passed=bool(time < limit),
                theory=f"{share:.2f} (rows)",
                tolerance=f"under {limit:.2f}",
            )
        )
    return checks
