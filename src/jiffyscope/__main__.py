"""Lets `python -m jiffyscope` stand for the command."""

from jiffyscope.cli.app import main

if __name__ == "__main__":
    main()
