"""Recipes for a target, and corrections for a print."""
