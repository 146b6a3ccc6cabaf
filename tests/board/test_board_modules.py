"""A module of each family takes a picture dot for dot through the kernel's drivers."""

import pytest

from panels import module

MODULES = [
    module("gfx-hat"),
    module("nokia-5110"),
    module("max7219-fc16", "spi", reset=None),
]


@pytest.mark.parametrize("wiring", MODULES, ids=lambda wiring: f"{wiring.module}-{wiring.bus}")
def test_a_picture_arrives(attach, wiring):
    attach(wiring).write_noise(1)
