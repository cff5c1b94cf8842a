"""From a target to recipes: screening the combinations, solving, ranking and rounding."""
