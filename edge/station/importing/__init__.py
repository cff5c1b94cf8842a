"""Files on their way in: how each will be read, the corrections that are remembered, and the import itself."""
