"""A tournament tree, which keeps the best node at its root while scores change.

Node v is the leaf `winners[n + v]`, and place p holds the winner of places 2p and 2p + 1. So
`winners[1]` is the node of highest score, with ties going to the lowest index.
"""

import numpy as np

from spreadlab import Floats, Integers
from spreadlab.kernels import kernel

OUT = -np.inf
"""The score of a node that has been removed."""


def tournament(scores: Floats) -> Integers:
    """The winners for these scores. Change a score through `rescore` only."""
    stop = len(scores)
    winners = np.tile(np.arange(stop), 2)
    while stop > 1:
        start = (stop + 1) // 2
        left, right = winners[2 * start : 2 * stop : 2], winners[2 * start + 1 : 2 * stop : 2]
        first, second = np.minimum(left, right), np.maximum(left, right)
        winners[start:stop] = np.where(scores[second] > scores[first], second, first)
        stop = start
    return winners


@kernel
def rescore(winners: Integers, scores: Floats, node: int, score: float) -> None:
    """Give `node` a new score, and replay its matches for as long as they are affected."""
    scores[node] = score
    place = (len(scores) + node) // 2
    while place:
        left, right = winners[2 * place], winners[2 * place + 1]
        if scores[right] > scores[left] or (scores[right] == scores[left] and right < left):
            left = right
        if left == winners[place] and left != node:
            break
        winners[place] = left
        place //= 2
