"""A module of each family takes a picture dot for dot through the kernel's drivers."""

from dataclasses import replace

import pytest

from panels import module

MODULES = [
    module("adafruit-pioled"),
    module("waveshare-1.3-oled-hat"),
    module("ssd1351-128x128"),
    module("waveshare-3.5a"),
    replace(module("st7789-240x240-nocs"), has_select=False),
    module("gfx-hat"),
    module("max7219-fc16", "spi", reset=None),
]


@pytest.mark.parametrize("wiring", MODULES, ids=lambda wiring: f"{wiring.module}-{wiring.bus}")
def test_a_picture_arrives(attach, wiring):
    attach(wiring).write_noise(1)
