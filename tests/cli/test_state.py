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


@pytest.mark.parametrize("change", ["--speed 10M", "--max-transfer 64"])
def test_what_cannot_have_spoilt_the_set_up_sends_nothing(dispctl, change):
    dispctl("init", "--speed", "8M", *PANEL)
    assert dispctl.trace("set", "contrast=50", "--speed", "8M", *PANEL, *change.split()) == []


def test_another_backlight_line_is_only_switched_on(dispctl):
    dispctl("init", *PANEL)
    lit = "set", "contrast=50", "--backlight", "GPIO18", *PANEL
    assert dispctl.trace(*lit) == ["line backlight 1"]
    assert dispctl.trace(*lit) == []


def test_a_lower_clock_resends_everything_with_no_reset(dispctl):
    before = dispctl.snapshot("text", "Hello", *PANEL)
    slow = "set", "contrast=50", "--speed", "1M", *PANEL
    assert "line reset 0" not in dispctl.trace(*slow, "--sim", "power-cycle=on")
    assert dispctl.trace(*slow) == []
    assert dispctl.snapshot(*slow) == before


@pytest.mark.parametrize("command", ["power on", "text Hello --resend"])
def test_asking_for_it_lights_a_panel_that_lost_its_power(dispctl, command):
    before = dispctl.snapshot("text", "Hello", *PANEL)
    trace = dispctl.trace(*command.split(), *PANEL, "--sim", "power-cycle=on")
    assert "line reset 0" not in trace
    assert dispctl.snapshot("status", *PANEL) == before


@pytest.mark.parametrize("command, status", [
    ("power off", 0), ("power sleep", 0), ("regdump", 0), ("status", 0), ("text Hello", 2),
])
def test_only_what_needs_the_state_needs_a_folder_for_it(dispctl, command, status):
    (dispctl.folder / "file").touch()
    result = dispctl(*command.split(), *PANEL, "--state-dir", "file/state", status=status)
    assert "Not a directory" in result.stderr or command == "status"
