"""Taking a job's grams off a count, such that it can be done again, changed or taken back."""

from typing import TypedDict


class Booking(TypedDict):
    used: float
    taken: float  # less than was used, where the count ran out or nobody kept one


NOT_BOOKED: Booking = {"used": 0.0, "taken": 0.0}


def rebooked(count: float | None, before: Booking, used: float) -> tuple[float | None, Booking]:
    """The count and the booking, once the job has used this much in all. Never more comes back than was taken.

    >>> rebooked(30, NOT_BOOKED, 50)
    (0, {'used': 50, 'taken': 30.0})
    >>> rebooked(0, {"used": 50, "taken": 30}, 0)
    (30, {'used': 0, 'taken': 0})
    """
    more = used - before["used"]
    taken = before["taken"] + min(more, count or 0) if more > 0 else min(before["taken"], used)
    left = None if count is None else max(0, round(count + before["taken"] - taken, 6))
    return left, {"used": used, "taken": taken}
