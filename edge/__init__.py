"""Everything that computes or keeps data. It knows neither screens nor instruments."""

try:  # noqa: SIM105
    import edge._old_paths  # noqa: F401
except ImportError:
    pass  # a board has the core alone
