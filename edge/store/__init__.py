"""What the station keeps, in TinyDB files. Only the names exported here are for other packages."""

from edge.store.files.sealing import DamagedError, Record
from edge.store.named import Named
from edge.store.numbered import Numbered
from edge.store.store import Store

__all__ = ["DamagedError", "Named", "Numbered", "Record", "Store"]
