"""Many small least-squares problems with bounds, solved side by side.

ulab has two dimensions at most, so each problem is a column: a matrix of slots x problems holds one
number for each unknown, and the slopes are a list with one matrix for each slot.
"""

from ..arrays import Array, add_rows, mask, np


def bounded_step(
    slopes: "list[Array]",
    miss: Array,
    low: Array,
    high: Array,
    room: Array,
    damping: Array = 1e-5,
    aim: float = 0.0,
    passes: int = 5,
) -> Array:
    """The steps, between `low` and `high` and together at most `room`, that make `miss` shortest.

    With an `aim`, a miss that long is good enough, and the steps have the smallest sum that gets there.
    With one pass, steps that cross a bound are only cut off there: quick, and exact where none does.
    """
    curvature, downhill = _normal_equations(slopes, miss, damping)
    at_low = shut = mask(high <= low)
    at_high = shut * 0
    for attempt in range(passes):
        free = 1 - at_low - at_high
        step, per_price = _solve(curvature, downhill, free, at_low * low + at_high * high)
        # A price on every step keeps their sum within the room, or lowers it as far as the aim allows.
        give = add_rows(per_price)
        yielding = mask(give > 1e-15) / (give + 1e-20)
        price = np.maximum(add_rows(step) - room, 0.0) * yielding
        if aim:
            left = miss_after(slopes, miss, step)
            price = np.maximum(price, np.sqrt(np.maximum(aim * aim - add_rows(left * left), 0.0) * yielding))
        step = step - per_price * price
        if attempt == passes - 1:
            break
        now_low, now_high = shut + free * mask(step < low), free * mask(step > high)
        if attempt:
            # A slot stays at its bound only while it presses against it.
            urge = downhill - price
            for slot, row in enumerate(curvature):
                urge = urge - row * step[slot, :]
            now_low = np.maximum(now_low, at_low * mask(urge <= 0))
            now_high = now_high + at_high * mask(urge >= 0)
        if not np.any(now_low - now_high != at_low - at_high):
            break
        at_low, at_high = now_low, now_high
    above = np.maximum(np.minimum(step, high) - low, 0.0)
    fitting = np.maximum(room - add_rows(low), 0.0) / (add_rows(above) + 1e-20)
    return low + above * np.minimum(fitting, 1.0)


def miss_after(slopes: "list[Array]", miss: Array, step: Array) -> Array:
    for slot, slope in enumerate(slopes):
        miss = miss + slope * step[slot, :]
    return miss


def _normal_equations(slopes: "list[Array]", miss: Array, damping: Array) -> "tuple[list[Array], Array]":
    products: list[list[Array]] = []
    for slot, slope in enumerate(slopes):
        row = [products[other][slot] for other in range(slot)]
        row += [add_rows(slope * other) for other in slopes[slot:]]
        row[slot] = row[slot] * (1 + damping) + 1e-6
        products.append(row)
    return [np.array(row) for row in products], -np.array([add_rows(slope * miss) for slope in slopes])


def _solve(curvature: "list[Array]", downhill: Array, free: Array, held_at: Array) -> "tuple[Array, Array]":
    """Gauss-Jordan elimination: the best steps for the free slots, and how a price of 1 would lower them."""
    count = len(curvature)
    wanted = downhill * free + held_at
    rows = []
    for slot in range(count):
        row = np.concatenate(
            (curvature[slot] * free[slot, :], wanted[slot : slot + 1, :], free[slot : slot + 1, :])
        )
        row[slot, :] = row[slot, :] + (1 - free[slot, :])
        rows.append(row)
    for slot in range(count):
        pivot = rows[slot] / np.maximum(rows[slot][slot, :], 1e-7)
        rows = [pivot if other == slot else row - pivot * row[slot, :] for other, row in enumerate(rows)]
    return np.array([row[count, :] for row in rows]), np.array([row[count + 1, :] for row in rows])
