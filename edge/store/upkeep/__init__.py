"""Care of the whole store: checking, backing up and restoring."""
