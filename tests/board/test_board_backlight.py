"""Backlights that are no GPIO line: the kernel's PWM channels and its backlight class."""

import pytest

from panels import module, transfers, wire

LCD = wire("ste2007", "spi3", "spidev0.0")


def heard(result, kind):
    return [" ".join(event.fields) for event in result.events if event.kind == kind]


def test_a_pwm_channel_is_exported_and_follows_the_power(attach, board):
    panel = attach(LCD)
    result = panel("init", "--backlight=pwmchip0:1")
    assert heard(result, "pwm")[-1] == "1 1000000 1000000 1"
    assert result.events[-1].kind == "pwm" and transfers(result.events), "it comes on last"

    board.shell("echo 2000000 >/sys/class/pwm/pwmchip0/pwm1/period")
    result = panel("power", "sleep", "--backlight=/sys/class/pwm/pwmchip0/pwm1/")
    assert result.events[0].kind == "pwm" and heard(result, "pwm")[-1] == "1 2000000 0 1"
    board.shell("echo 1 >/sys/class/pwm/pwmchip0/unexport")


def test_a_kernel_backlight_is_powered_up_and_follows_the_power(attach):
    panel = attach(LCD)
    assert heard(panel("init", "--backlight=backlight:vboard"), "backlight")[-1] == "15"
    assert heard(panel("power", "off", "--backlight=backlight:vboard"), "backlight") == ["0"]


def test_brightness_dims_a_tft(attach):
    panel, option = attach(module("st7735-80x160")), "--backlight=backlight:vboard"
    panel("init", option)
    assert heard(panel("set", "brightness=20", option), "backlight") == ["3"]


@pytest.mark.parametrize("name, status, words", [
    ("pwmchip7:0", 1, "/sys/class/pwm/pwmchip7 is not a PWM chip; enable one"),
    ("pwmchip0:2", 2, "/sys/class/pwm/pwmchip0 has no channel 2; it has 0 to 1")])
def test_a_missing_one_is_named_and_moves_no_pin(attach, name, status, words):
    result = attach(LCD)("init", f"--backlight={name}", status=status)
    assert words in result.stderr
    assert result.events == []
