"""Commands that predict, match and correct."""
