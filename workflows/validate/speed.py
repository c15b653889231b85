"""cases/wake.ini with the full field and with the envelope: the same wake, in far less time."""

import measures

from .checks import Check, small_error
from .runs import Output


def judge(output: Output) -> list[Check]:
    runs = {model: output.run(f"wake-{model}") for model in ("field", "envelope")}
    checks = []
    for model, run in runs.items():
        error = measures.measure("wake", str(run.dumps()[-1]))["amplitude_error"]
        checks.append(small_error(f"`wake`, error of the amplitude: {model}", error, 0.01))
    field, envelope = (run.seconds() for run in runs.values())
    shown = f"1/{field / envelope:.0f} ({envelope:.1f} s, {field:.0f} s)"
    return [
        *checks,
        Check(
            "`wake`, time: envelope over field", shown, bool(envelope < field / 20), tolerance="under 1/20"
        ),
    ]
