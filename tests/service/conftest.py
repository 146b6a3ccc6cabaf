"""Simulated panels whose processes end with the test."""

import pytest

from holders import Panel


@pytest.fixture
def panels(dispctl):
    made = []

    def make(*arguments, **options):
        made.append(Panel(dispctl, *arguments, **options))
        return made[-1]

    yield make
    for panel in made:
        panel.close()


@pytest.fixture
def panel(panels):
    return panels()
