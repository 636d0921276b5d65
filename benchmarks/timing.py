"""The cost of whole processes, as the system accounts for it."""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

from jiffyscope import Error


@dataclass(frozen=True)
class Cost:
    cpu_seconds: float
    wall_seconds: float
    peak_mebibytes: float


def measure(command: list[str]) -> Cost:
    with tempfile.TemporaryFile() as complaints:
        start_seconds = time.perf_counter()
        try:
            process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=complaints)
        except OSError as error:
            raise Error(f"cannot start {command[0]}: {error.strerror}") from None
        _, status, usage = os.wait4(process.pid, 0)
        wall_seconds = time.perf_counter() - start_seconds
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            complaints.seek(0)
            last_words = complaints.read().decode(errors="replace")[-500:]
            raise Error(f"{shlex.join(command)} exited with {process.returncode}\n{last_words}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(usage.ru_utime + usage.ru_stime, wall_seconds, peak_bytes / 2**20)
