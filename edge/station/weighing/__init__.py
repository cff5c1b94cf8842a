"""Guided weighing: one line at a time, by a scale's readings or by the operator's word. It knows no scale."""
