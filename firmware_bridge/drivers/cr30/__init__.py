"""The CHNSpec CR30."""
