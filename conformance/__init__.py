"""Scores Jiffyscope on public test suites: `python -m conformance FOLDER`."""
