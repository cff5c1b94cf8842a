"""Everything that computes or keeps data. It knows neither screens nor instruments."""

import edge._old_paths  # noqa: F401
