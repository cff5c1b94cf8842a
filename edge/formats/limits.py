"""What a file may hold. Anything larger is refused before it can fill a Pi's memory: the figures are our choice."""

from edge.errors import InkmatchError

MAX_BYTES = 32 * 2**20  # of a file, and of a workbook once unpacked
MAX_SAMPLES = 50_000
MAX_ROWS = MAX_SAMPLES + 200  # of a table, with its titles
MAX_WAVELENGTH_SETS = 30
MAX_LINES = 1_000_000
MAX_COLUMNS = 5_000
MAX_AMOUNT_COLUMNS = 300
MAX_SECTIONS = 200  # of a sheet, each under a title of its own
MAX_CELLS = 2_500_000
MAX_ELEMENTS = 600_000  # of an XML file
MAX_LINE_LENGTH = 120_000
MAX_NESTING = 32
MOST_TITLES = 200  # rows above a table
MAX_NAME = 500


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InkmatchError(f"it has more than {limit:,} {what}, which is the limit. Split the file.")
