"""Ink sets: their samples, their fitted models and what is known of each ink."""

from edge._old_paths import moved_from

__getattr__ = moved_from(__name__)
