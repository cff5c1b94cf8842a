"""A job, from its target to its approved print."""

from edge._old_paths import moved_from

__getattr__ = moved_from(__name__)
