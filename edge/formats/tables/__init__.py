"""What headings and rows mean, whichever format they came in."""

from edge._old_paths import moved_from

__getattr__ = moved_from(__name__)
