"""When the saved state of a panel is trusted."""

import pytest

PANEL = "--chip", "st75161", "--device", "sim", "--dc", "GPIO25", "--reset", "GPIO24"


@pytest.mark.parametrize("change", [
    "--dc GPIO24 --reset GPIO25", "--reset GPIO24,active-high", "--supply GPIO5", "--bus spi3",
    "--bus i2c", "--select byte", "--cs GPIO7", "--spi-mode 3",
])
def test_other_wiring_starts_from_a_reset_and_keeps_settings_and_picture(dispctl, change):
    before = dispctl.snapshot("text", "Hello", "--set", "invert=on", *PANEL)
    changed = *PANEL, *change.split()
    assert "line reset 0" in dispctl.trace("set", "contrast=50", *changed)
    assert dispctl.trace("set", "contrast=50", "--snapshot", "after.png", *changed) == []
    assert dispctl.snapshot("set", "contrast=50", *changed) == before


@pytest.mark.parametrize("change", ["--speed 10M", "--backlight GPIO18", "--max-transfer 64"])
def test_what_cannot_have_spoilt_the_set_up_sends_nothing(dispctl, change):
    dispctl("init", "--speed", "8M", *PANEL)
    assert dispctl.trace("set", "contrast=50", "--speed", "8M", *PANEL, *change.split()) == []


def test_a_lower_clock_resends_everything_with_no_reset(dispctl):
    before = dispctl.snapshot("text", "Hello", *PANEL)
    slow = "set", "contrast=50", "--speed", "1M", *PANEL
    assert "line reset 0" not in dispctl.trace(*slow, "--sim", "power-cycle=on")
    assert dispctl.trace(*slow) == []
    assert dispctl.snapshot(*slow) == before
