"""The errors that lifecore raises. Each message names the cause and a remedy."""


class LifecoreError(Exception):
    """The base of every error that lifecore raises on purpose."""


class DataError(LifecoreError, ValueError):
    """The input is not valid, or is past a stated limit."""


class FitError(LifecoreError, RuntimeError):
    """The input is valid, but the estimate asked for does not exist or was not found."""


class NoPlanError(DataError):
    """No plan meets the limits that were given."""
