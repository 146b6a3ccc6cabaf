"""GPIO lines, device nodes and the lock: their names, their errors, and what outlives a command."""

from dataclasses import replace

import pytest

from panels import Input, transfers, wire

LCD = wire("ste2007", "spi4", "spidev0.0")


@pytest.mark.parametrize("name, pin", [
    ("gpio24", 24), ("gpiochip0:24", 24), ("/dev/gpiochip0:24", 24), ("EXTRA", 28),
    ("pinctrl-bcm2711:1", 29)])
def test_a_line_is_found_by_each_form_of_name(attach, name, pin):
    panel = attach(replace(wire("ste2007", "spi4", "spidev0.0", reset=pin), names={"reset": name}))
    assert panel.levels(panel.write_random(1).events, "reset") == "101"


def test_a_link_to_a_chip_names_it_and_does_not_double_its_lines(attach, board):
    board.shell("ln -s gpiochip0 /dev/gpiochip4")
    try:
        attach(replace(LCD, names={"reset": "4:24"})).write_random(1)
    finally:
        board.shell("rm /dev/gpiochip4")


def test_inverted_lines(attach):
    panel = attach(replace(LCD, selects=[5], inverted=("reset", "dc", "cs")))
    assert panel.levels(panel.write_random(1).events, "reset") == "010"


@pytest.mark.parametrize("option, status, words", [
    ("--device=/dev/spidev7.0", 1, "/dev/spidev7.0 does not exist; enable SPI"),
    ("--device=/dev/null", 1, "/dev/null is not an SPI device"),
    ("--backlight=LED", 1, "--backlight LED: line 3 of /dev/gpiochip1 is held by 'status-led'"),
    ("--backlight=GPIO99", 1, "there is no line 'GPIO99'; give a name that gpioinfo shows, or "
                              "CHIP:OFFSET on one of: gpiochip0 (vboard, 28 lines), gpiochip1"),
    ("--backlight=pca9555:3", 1, "there is no line 'pca9555:3'"),
    ("--backlight=0:28", 2, "there is no line '0:28'"),
    ("--backlight=TWIN", 2, "choose /dev/gpiochip1:1 or /dev/gpiochip1:2"),
    ("--backlight=0:24", 2, "--backlight 0:24 is the same line as --reset GPIO24"),
])
def test_bad_wiring_is_named_and_moves_no_pin(attach, option, status, words):
    result = attach(LCD)("init", option, status=status)
    assert words in result.stderr
    assert result.events == []


def test_data_lines_must_share_a_chip(attach):
    lines = ",".join([f"0:{pin}" for pin in range(7)] + ["EXTRA"])
    result = attach(wire("oled128", "8080", "gpiochip0"))("init", "--data-lines", lines, status=2)
    assert "0:0 and EXTRA are on different GPIO chips" in result.stderr
    assert result.events == []


def test_a_controller_without_3wire(attach):
    result = attach(replace(LCD, nodes=["spidev2.0"], readback="3wire"))("init", status=1)
    assert "this controller may lack --readback 3wire" in result.stderr


@pytest.mark.parametrize("node", ["i2c-1", "i2c-3", "i2c-5"])
def test_no_acknowledge(attach, node):
    result = attach(replace(wire("ste2007", "i2c", node), address=0x27))("init", status=1)
    assert f"/dev/{node}: no acknowledge from address 0x27; check --address" in result.stderr


def test_an_address_that_a_kernel_driver_has(attach, board):
    adapter = "/sys/bus/i2c/devices/i2c-1"
    board.shell(f"echo dummy 0x3e >{adapter}/new_device")
    try:
        result = attach(replace(wire("ste2007", "i2c", "i2c-1"), address=0x3e))("init", status=1)
    finally:
        board.shell(f"echo 0x3e >{adapter}/delete_device")
    assert "address 0x3e belongs to a kernel driver" in result.stderr
    assert result.events == []


def test_an_stled524_that_does_not_answer(attach):
    panel = attach(wire("stled524", "spi", "spidev0.0"))
    panel.control("absent=on")
    assert "no stled524 answers with its version: it read ffh" in panel("init", status=1).stderr


def test_a_wait_ends_with_its_level_or_names_the_line(attach, board):
    panel, line = attach(wire("stled524", "spi", "spidev0.0")), Input(board, 6, False)
    result = panel("send", "--int=GPIO6", "wait int 1 50000", status=1)
    assert "--int GPIO6: the line stayed low for 0.05 s" in result.stderr
    job = panel.start("send", "--int=GPIO6", "wait int 1 100000000")
    board.await_events(lambda: [event.kind for event in board.events[job.first_event:]].count(
        "sense") > 2, "the wait to begin")
    line.level = True
    panel.finish(job)


def test_no_permission(attach, board, nobody):
    panel = attach(LCD)
    assert "/dev/spidev0.0: permission denied; run as root, or install dispctl's udev rules" in (
        panel("init", prefix=nobody, status=1).stderr)
    board.shell("chmod 666 /dev/spidev0.0; chgrp video /dev/gpiochip0; chmod 660 /dev/gpiochip0")
    assert "/dev/gpiochip0: permission denied; join its group (sudo usermod -aG video" in (
        panel("init", prefix=nobody, status=1).stderr)
    # A chip that has none of its lines may stay closed to it.
    board.shell("chmod 666 /dev/gpiochip0")
    panel("init", prefix=nobody)


def hold(panel, *arguments):
    job = panel.start("test-pattern", "--hold", "--json", *arguments)
    panel.board.await_output(job, '"status"')
    return job


@pytest.mark.parametrize("wiring", [LCD, wire("ste2007", "i2c", "i2c-1")], ids=["spi", "i2c"])
def test_the_lock_holds_across_users_and_state_folders(attach, board, nobody, wiring):
    panel = attach(wiring)
    board.shell("chmod 666 /dev/spidev0.0 /dev/i2c-1 /dev/gpiochip0")
    panel("test-pattern")
    # A command that does not stay takes no requests, so others must wait for its lock.
    holder = panel.start("send", "delay 60000000")
    board.shell(f"until grep -qs ^lock: /proc/{holder.pid}/fdinfo/*; do :; done")
    board.shell(f"until grep -q nanosleep /proc/{holder.pid}/wchan; do :; done")
    result = panel("clear", "--wait=0.1s", "--state-dir=/run/scratch/own", prefix=nobody, status=3)
    assert f"is busy: process {holder.pid} (dispctl send" in result.stderr
    assert result.events == []

    waiter = panel.start("clear", "--wait=2min")
    board.shell(f"until grep -qE 'nanosleep|poll' /proc/{waiter.pid}/wchan; do :; done")
    assert any(panel.look().codes)
    panel.finish(holder, "KILL", status=137)
    panel.finish(waiter)
    assert not any(panel.look().codes)


@pytest.mark.parametrize("first, second", [
    (LCD, wire("st75161", "spi4", "spidev0.1", dc=20, reset=21)),
    (wire("ste2007", "i2c", "i2c-1"),
     replace(wire("st75161", "i2c", "i2c-1", reset=21), address=0x3d))], ids=["spi", "i2c"])
def test_two_panels_on_one_bus_do_not_block_each_other(attach, first, second):
    first, second = attach(first), attach(second)
    holder = hold(first)
    shown = first.look().codes
    second.write_random(1, "--wait=0")
    first.finish(holder, "TERM")
    assert first.look().codes == shown


def test_a_line_that_floats_resets_the_panel_unless_it_is_held(attach, board):
    panel = attach(replace(LCD, unheld=("reset",)))
    board.set(release_floats=True)
    holder = hold(panel)
    board.shell(":")
    assert panel.look().readings["lit"]
    assert panel.levels(panel.finish(holder, "TERM").events, "reset") == "101z"
    assert not panel.look().readings["lit"]


def test_a_pull_up_keeps_the_picture_when_lines_float(attach, board):
    panel = attach(LCD)
    board.set(release_floats=True)
    panel.write_random(1)
    events = panel.write_random(2).events
    assert panel.levels(events, "reset") == "1z"
    assert transfers(events)
