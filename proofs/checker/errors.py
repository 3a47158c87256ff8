"""The three ways in which a check stops short."""


class BadFile(Exception):
    """The file does not follow the format, or exceeds a limit."""


class Refuted(Exception):
    """A step of the certificate is false."""


class Unsettled(Exception):
    """A step could be neither proved nor refuted."""


def require(holds: object, failure: str) -> None:
    if not holds:
        raise Refuted(failure)


def clipped(value: object, width: int = 60) -> str:
    """Part of a file, quoted so that it cannot pass for the checker's own words."""
    text = ascii(value)
    return text if len(text) <= width else text[: width - 3] + "..."
