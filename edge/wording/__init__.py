"""The words for advice, verdicts and warnings: each sentence once, in a module for its topic."""
