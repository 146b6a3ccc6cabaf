"""Commands that reach a holder, on a kernel that lets released lines float."""

import json
from dataclasses import replace

import pytest

from panels import transfers, wire

WIDTH, HEIGHT = 96, 68
# With no resistor on reset, a line that is let go for a moment blanks the panel.
LCD = replace(wire("ste2007", "spi4", "spidev0.0", supply=22), unheld=("reset",))
TOP_ROWS = ("--at=0,0", f"--box={WIDTH}x8", "--background=black")


@pytest.fixture
def lcd(attach, board):
    board.set(release_floats=True)
    return attach(LCD)


def start_holder(lcd, command, *arguments):
    job = lcd.start(command, *arguments)
    lcd.board.poll(lambda: lcd.board.run("ls /run/dispctl/*.socket").status == 0, "the socket")
    return job


def await_picture(lcd, codes):
    lcd.board.poll(lambda: lcd.look().codes == codes, "the picture")


def with_top_rows(codes):
    return [1] * WIDTH * 8 + codes[WIDTH * 8:]


def test_serve_keeps_the_lines_driven_and_powers_up_in_order(lcd, board):
    serve = start_holder(lcd, "serve")
    lcd.write_random(1)
    codes = lcd.look().codes
    findings = json.loads(lcd("doctor", "--json").stdout)["findings"]
    assert [each["text"] for each in findings if each["check"] == "floating"] == [
        f"--{role} GPIO{LCD.pins[role]} is kept driven by 'dispctl serve'"
        for role in ("reset", "supply")]

    off, on = lcd("power", "off").events, lcd("power", "on").events
    roles = {str(LCD.pins[role]): role for role in ("reset", "supply")}
    edges = [f"{roles[event.fields[0]]} {event.fields[1]}" for event in off + on
             if event.kind == "gpio" and event.fields[0] in roles]
    # A low reset is let go, since another panel may share it. The last two edges are the pulse.
    assert edges == ["reset 0", "supply 0", "reset z", "supply 1", "reset 1", "reset 0", "reset 1"]
    assert transfers(on)[0].us > lcd.edges(on, "reset")[-1].us
    assert lcd.look().codes == codes and lcd.look().readings["lit"]
    assert lcd.levels(lcd.finish(serve, "TERM").events, "supply").lstrip("0") == "1010z"


def test_a_mirror_sleeps_takes_an_overlay_and_refuses_init(lcd, board):
    (first, first_codes), (second, second_codes) = (lcd.random_picture(seed) for seed in (1, 2))
    for name, image in ("first", first), ("second", second):
        (board.share / name).write_bytes(image.convert("L").tobytes())
    # The board's shell keeps the pipe open between frames.
    board.shell("mkfifo /run/scratch; exec 7<>/run/scratch; cat /run/share/first >&7")
    mirror = start_holder(lcd, "mirror", "--source=/run/scratch", "--source-format=gray",
                          f"--source-size={WIDTH}x{HEIGHT}")
    await_picture(lcd, first_codes)
    lcd("clear", *TOP_ROWS)
    assert lcd.look().codes == with_top_rows(first_codes)
    assert transfers(lcd("init", "--wait=0", status=3).events) == []

    lcd("power", "sleep")
    board.shell("cat /run/share/second >&7")
    board.poll(lambda: json.loads(lcd("status", "--json").stdout)["holder"]["frames"] == 2,
               "the second frame")
    assert not lcd.look().readings["lit"]
    lcd("power", "on")
    assert lcd.look().codes == with_top_rows(second_codes)
    lcd("clear", "--overlays")
    assert lcd.look().codes == second_codes
    lcd.finish(mirror, "TERM")
    board.shell("exec 7>&-")


def test_under_serve_a_scroll_shares_the_panel_until_a_picture_ends_it(lcd, board):
    serve = start_holder(lcd, "serve")
    lcd.write_random(1)
    still = lcd.look().codes
    scroll = lcd.start("scroll", "--fixed-top=8", "--rate=4")
    board.poll(lambda: lcd.look().codes != still, "the scroll")
    lcd("clear", *TOP_ROWS)
    moved = lcd.look().codes
    board.poll(lambda: lcd.look().codes != moved, "the next step")
    assert lcd.look().codes[:WIDTH * 8] == [1] * WIDTH * 8
    lcd.write_random(2)
    assert "z" not in lcd.levels(lcd.finish(scroll).events, "reset")
    lcd.finish(serve, "TERM")
