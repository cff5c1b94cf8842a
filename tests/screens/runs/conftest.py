from tests.screens.operating import station  # noqa: F401
