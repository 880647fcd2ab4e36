"""Blocks that tell where they ran, or go wrong. Workers import them from here."""

import os
import time

from sprint_stream.core.errors import InputError


def whereabouts(task, resources):
    return task, os.getpid(), resources


def alone(path, resources):
    """Fails if another block with the same `path` runs at the same time."""
    path.touch(exist_ok=False)
    time.sleep(0.05)
    path.unlink()
    return resources


def refusing(task, resources):
    raise InputError(f"block {task} cannot be done")


def deadly(task, resources):
    os._exit(1)


def die_while_writing():
    """Makes this process die, without cleaning up, just before its next file is complete."""
    os.fsync = lambda _: os._exit(1)
