"""From a print that is off to a change of film or an addition."""
