"""How large an input may be. The manual's page on formats lists these."""

from mdd.errors import LimitError

MAX_FILE_BYTES = 4 << 30
MAX_COMPONENTS = 10_000_000
MAX_TABLE_ROWS = 100_000_000
MAX_TABLE_CELLS = 1_000_000_000
MAX_SHEET_CELLS = 100_000_000
MAX_EXPRESSION_CHARACTERS = 100_000_000


def check_limit(where: object, what: str, count: int, limit: int) -> None:
    """Refuse `count` of `what` if that is past the `limit`; `where` is a path, or path:line."""
    if count > limit:
        raise LimitError(f"{where}: {count:,} {what} are more than the limit of {limit:,}")
