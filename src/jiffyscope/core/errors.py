"""The exceptions that users catch."""


class Error(Exception):
    """A refusal. Its message names the file, the place and the cause."""


class Timeout(Error):
    """A run reached its limit before the place that it waited for."""
