"""Keep running log scores near zero, so that one outlier cannot round away the frames after it.

A float has 16 digits: -1e17 - 3 is -1e17. Subtracting one number from every state's score changes
no comparison, so the recursions move what is huge into an offset, and add it to the final score.
"""

import numpy as np

from .._base.compiling import kernel
from .._base.numerics import Floats

HUGE = 1e9  # below this a score keeps seven decimals, and Viterbi leaves it as it is


@kernel
def best_state(predicted: Floats, emit: Floats) -> int:
    """Return the state with the largest sum. Where rounding ties the sums, their terms decide."""
    k = 0
    for j in range(1, len(emit)):
        ours, best = predicted[j] + emit[j], predicted[k] + emit[k]
        if ours > best or (ours == best and (predicted[j], emit[j]) > (predicted[k], emit[k])):
            k = j
    return k


@kernel
def add_centred(predicted: Floats, emit: Floats, out: Floats) -> float:
    """Write ``predicted + emit`` less its maximum, and return that maximum. All are (N,).

    Each term is centred before they are added, so that neither swamps the other.
    """
    k = best_state(predicted, emit)
    before, now, top = predicted[k], emit[k], 0.0
    for j in range(len(emit)):
        allowed = predicted[j] + emit[j] > -np.inf
        out[j] = (predicted[j] - before) + (emit[j] - now) if allowed else -np.inf
        top = max(top, out[j])
    for j in range(len(emit)):
        out[j] -= top
    return before + now + top


@kernel
def set_aside(predicted: Floats, emit: Floats, small: Floats, huge: Floats) -> float:
    """Move huge terms of the sum ``small`` to ``huge``; centre that, and return its maximum."""
    moved = np.zeros(len(emit))
    for j in range(len(emit)):
        if small[j] == -np.inf:
            moved[j] = -np.inf
        elif abs(small[j]) > HUGE:
            a, b = predicted[j], emit[j]
            small[j], moved[j] = (a, b) if abs(a) < abs(b) else (b, a)
    return add_centred(huge, moved, huge)
