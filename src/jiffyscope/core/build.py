"""How this copy was built."""

from jiffyscope.core import clock


def is_compiled() -> bool:
    return not clock.__file__.endswith(".py")
