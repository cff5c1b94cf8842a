"""A pressroom in software, for the demo and the tests. All of it is synthetic."""
