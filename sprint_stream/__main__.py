"""`python -m sprint_stream` is the command `sprint-stream`."""

from sprint_stream.cli import main

if __name__ == "__main__":
    main()
