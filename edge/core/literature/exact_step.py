"""The least-squares step that keeps a recipe possible, for many recipes at once.

ulab has two dimensions, so a small matrix is a list of lists whose entries are vectors over the recipes.
"""

from ..arrays import Array, mask, np

_DAMPING = 2e-6  # keeps the equations of identical inks solvable, in float32 too
_ROUNDING = 1e-7


def exact_step(slopes: list[Array], miss: Array, amounts: list[Array]) -> list[Array]:
    """The change in each ink that best closes `miss`, with no ink below 0 and their sum at most 1.

    `slopes[j]` and `miss` have a row for each recipe. Exact: it tries every choice of inks to keep.
    """
    size = len(slopes)
    normal = [[np.sum(slopes[i] * slopes[j], axis=1) for j in range(i + 1)] for i in range(size)]
    for i in range(size):
        normal[i][i] = normal[i][i] * (1 + _DAMPING) + 1e-12
        normal[i] += [normal[j][i] for j in range(i + 1, size)]
    pull = [np.sum(slope * miss, axis=1) for slope in slopes]

    best = [amount * 0 for amount in amounts]
    least = amounts[0] * 0
    for choice in range(2**size):
        step = _step_keeping([i for i in range(size) if choice >> i & 1], normal, pull, amounts)
        cost = sum(step[i] * (_dot(normal[i], step) - pull[i] * 2) for i in range(size))
        better = mask(cost < least * (1 + _ROUNDING))
        for amount, change in zip(amounts, step):
            better = better * mask(amount + change >= 0)
        best = [new * better + old * (1 - better) for old, new in zip(best, step)]
        least = cost * better + least * (1 - better)
    return best


def _step_keeping(
    kept: list[int], normal: list[list[Array]], pull: list[Array], amounts: list[Array]
) -> Array:
    step = [amount * (0 if i in kept else -1) for i, amount in enumerate(amounts)]
    if not kept:
        return step
    # Two right-hand sides: the wanted step, and the cheapest way to shed ink if the total passes 1.
    rows = [[normal[i][j] for j in kept] + [pull[i] - _dot(normal[i], step), pull[i] * 0 + 1] for i in kept]
    for pivot in range(len(kept)):
        scale = np.maximum(rows[pivot][pivot], normal[kept[pivot]][kept[pivot]] * (_DAMPING / 2))
        rows[pivot] = [entry / scale for entry in rows[pivot]]
        for other, row in enumerate(rows):
            if other != pivot:
                rows[other] = [entry - row[pivot] * lead for entry, lead in zip(row, rows[pivot])]
    excess = np.maximum(sum(amounts[i] + row[-2] for i, row in zip(kept, rows)) - 1, 0.0)
    shed = excess / np.maximum(sum(row[-1] for row in rows), 1e-20)
    for i, row in zip(kept, rows):
        step[i] = row[-2] - shed * row[-1]
    return step


def _dot(first: list[Array], second: list[Array]) -> Array:
    return sum(one * other for one, other in zip(first, second))
