"""What keeps the suite quick. Building a system's equations costs far more than solving them."""

from functools import cache

import pytest

import thermoflow as tf


@cache
def bundled(name):
    """Built once and shared, so never change it: take a copy."""
    return tf.load(name)


def slow(*case):
    """A case of `parametrize` that only `pytest -m slow` runs."""
    return pytest.param(*case, marks=pytest.mark.slow)
