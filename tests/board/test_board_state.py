"""A saved state that is no longer true: other wiring, another user, or no room to save."""

from dataclasses import replace

import pytest

from panels import transfers, wire

SPI = wire("ste2007", "spi4", "spidev0.0", supply=23)
I2C = wire("ste2007", "i2c", "i2c-1", supply=23)


def lit(panel):
    return panel.look().readings["lit"]


def test_corrected_wiring_starts_from_a_reset(attach, board):
    panel = attach(wire("ste2007", "spi4", "spidev0.0"))
    board.run("dispctl test-pattern --chip=ste2007 -d /dev/spidev0.0 --dc=GPIO20 --reset=GPIO21")
    panel.control("new=on")
    assert "01" in panel.levels(panel.write_random(1).events, "reset")
    assert lit(panel)


def test_another_name_for_a_line_is_no_change(attach):
    panel = attach(SPI)
    panel.write_random(1)
    panel.wiring = replace(SPI, names={"reset": "0:24", "dc": "vboard:25"})
    assert not transfers(panel("set", "invert=off").events)


@pytest.mark.parametrize("wiring", [SPI, I2C], ids=["spi", "i2c"])
def test_users_with_their_own_folders_notice_each_other(attach, board, nobody, wiring):
    def other(*arguments):
        panel(*arguments, "--state-dir=/run/scratch/other", prefix=nobody)

    panel = attach(wiring)
    board.shell("chmod 666 /dev/spidev0.0 /dev/i2c-1 /dev/gpiochip*")
    panel.write_random(1)
    other("power", "off")
    assert not lit(panel)
    woken = panel.write_random(2) if wiring is SPI else panel("power", "on")
    assert "0" not in panel.levels(woken.events, "reset") and lit(panel)

    for state in "sleep", "off":
        panel("power", state)
        other("text", "Hello")
        assert lit(panel)
        panel("power", state)
        assert not lit(panel)


def test_a_full_folder_does_not_keep_the_panel_lit_or_leave_it_dark(attach, board):
    panel, folder = attach(SPI), "--state-dir=/run/scratch"
    board.shell("mkdir /run/scratch && mount -t tmpfs -o size=64k none /run/scratch")
    try:
        panel.write_random(1, folder)
        board.run("cat /dev/zero >/run/scratch/filler")
        assert "No space left" in panel("power", "off", folder).stderr
        assert not lit(panel)
        panel("regdump", folder)
        board.shell("rm /run/scratch/filler")
        panel.write_random(2, folder)
        assert lit(panel)
    finally:
        board.shell("umount /run/scratch")
