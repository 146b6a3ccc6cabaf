"""The TFT modules and init files on the simulator, with luma as a judge of the model."""

import random
import signal
import time
from unittest.mock import Mock

import luma.lcd.device
import pytest
from PIL import Image, ImageOps

SIZES = {
    "st7735-128x160": (128, 160), "st7735-128x160-red": (128, 160),
    "st7735-128x160-green": (128, 160), "st7735-128x128": (128, 128),
    "waveshare-1.44-lcd-hat": (128, 128), "st7735-80x160": (80, 160),
    "st7789-240x240": (240, 240), "st7789-240x240-nocs": (240, 240),
    "waveshare-1.3-lcd-hat": (240, 240), "adafruit-mini-pitft-1.3": (240, 240),
    "st7789-135x240": (135, 240), "adafruit-mini-pitft-1.14": (240, 135),
    "pirate-audio": (240, 240), "display-hat-mini": (320, 240), "st7789-240x320": (240, 320),
    "st7789-170x320": (170, 320), "st7789-240x280": (240, 280), "st7789-172x320": (172, 320),
    "ili9341-240x320": (240, 320), "adafruit-pitft-2.8": (320, 240),
    "waveshare-3.5a": (480, 320), "waveshare-3.5b": (480, 320), "waveshare-3.5b-v2": (480, 320),
    "ili9488-320x480": (320, 480), "st7796-320x480": (320, 480), "gc9a01-240x240": (240, 240)}
HEADER = b"MIPI DBI" + bytes(7) + b"\1"
DBI = "--chip", "mipi-dbi", "--device", "sim", "--size", "16x8", "--init-file", "panel"


def sim(module):
    return "--module", module, "--device", "sim", "--sim", "round=off"


def noise(dispctl, size, bits=(5, 6, 5)):
    """Colours that these depths hold exactly."""
    picture = Image.frombytes("RGB", size, random.Random(1).randbytes(3 * size[0] * size[1]))
    picture = picture.point([value >> 8 - n << 8 - n | value >> n
                             for n in bits for value in range(256)])
    picture.save(dispctl.folder / "noise.png", compress_level=0)
    return picture


def assert_same(shown, expected):
    assert (shown.size, shown.tobytes()) == (expected.size, expected.tobytes())


@pytest.mark.parametrize("module", SIZES)
def test_a_random_picture_arrives_dot_for_dot(dispctl, module):
    picture = noise(dispctl, SIZES[module], (6, 6, 6) if "ili9488" in module else (5, 6, 5))
    assert_same(dispctl.snapshot("write-image", "noise.png", *sim(module)), picture)


@pytest.mark.parametrize("module, options, madctl, columns, rows", [
    ("st7789-135x240", (), "00", "00 34 00 ba", "00 28 01 17"),
    ("st7789-135x240", ("--rotate", 90), "60", "00 28 01 17", "00 35 00 bb"),
    ("st7789-240x240", ("--rotate", 180), "c0", "00 00 00 ef", "00 50 01 3f"),
    ("st7735-128x128", (), "c8", "00 02 00 81", "00 03 00 82"),
    ("waveshare-1.44-lcd-hat", (), "68", "00 01 00 80", "00 02 00 81"),
    ("ili9341-240x320", (), "48", "00 00 00 ef", "00 00 01 3f"),
    ("adafruit-pitft-2.8", (), "28", "00 00 01 3f", "00 00 00 ef")])
def test_the_chip_turns_and_gets_the_glass_once(dispctl, module, options, madctl, columns, rows):
    sent = ";".join(dispctl.trace("test-pattern", *sim(module), *options))
    assert f"36;data {madctl};" in sent
    assert f"2a;data {columns};cmd 2b;data {rows};cmd 2c;" in sent
    assert sent.count("cmd 2c") == 1


def test_a_picture_stays_put_when_the_next_command_is_turned_otherwise(dispctl):
    panel = sim("st7735-80x160")
    expected = noise(dispctl, (160, 80)).rotate(-90, expand=True)
    assert_same(dispctl.snapshot("write-image", "noise.png", *panel, "--rotate", 90), expected)
    assert_same(dispctl.snapshot("set", "invert=on", *panel), ImageOps.invert(expected))
    dispctl("power", "off", *panel, "--flip", "x")
    assert_same(dispctl.snapshot("power", "on", *panel, "--set", "invert=off"), expected)


def test_the_start_up_follows_the_datasheet(dispctl):
    with_reset = dispctl.trace("init", *sim("waveshare-1.3-lcd-hat"))
    assert with_reset[:4] == ["line reset 0", "delay 10000", "line reset 1", "delay 120000"]
    assert "cmd 01" not in with_reset
    assert with_reset[with_reset.index("cmd 11") + 1] == "delay 120000"
    assert with_reset[-2:] == ["cmd 29", "line backlight 1"]
    assert dispctl.trace("init", *sim("pirate-audio"))[:2] == ["cmd 01", "delay 120000"]
    assert dispctl.trace("power", "sleep", *sim("pirate-audio")) == [
        "line backlight 0", "cmd 28", "cmd 10", "delay 120000"]


@pytest.mark.parametrize("module, expected", [
    ("waveshare-3.5a", {"c2": "44", "c5": "00 00 00 00"}),
    ("waveshare-3.5b", {"c0": "09 09", "c1": "41 00", "c2": "33", "c5": "00 36 00 00"}),
    ("waveshare-3.5b-v2", {"c2": "33", "c5": "00 1e 80 00"})])
def test_each_waveshare_hat_gets_the_voltages_of_its_overlay(dispctl, module, expected):
    lines = dispctl.trace("init", *sim(module), "--size", "8x8", "--sim", "glass=8x8")
    assert {command[-2:]: " ".join(data.split()[2::2]) for command, data in zip(lines, lines[1:])
            if command.startswith("cmd") and command[-2] == "c" and data.startswith("data")
            } == expected


def test_a_supply_that_goes_back_to_auto_gets_its_reset_value(dispctl):
    """ILI9486L 8.2.58"""
    panel = "--chip", "ili9486", "--device", "sim"
    dispctl("init", *panel, "--set", "power-1=09,09")
    assert dispctl.trace("set", "power-1=auto", *panel) == ["cmd c0", "data 0e 0e"]
    assert dispctl.trace("set", "invert=on", *panel) == ["cmd 21"]


def test_brightness_warns_when_it_cannot_dim(dispctl):
    panel = sim("pirate-audio")
    assert "only on or off" in dispctl("set", "brightness=50", *panel).stderr
    assert dispctl.trace("set", "brightness=0", *panel) == ["line backlight 0"]
    assert dispctl.trace("set", "brightness=100", *panel) == ["line backlight 1"]


def test_convert_gives_the_glass_in_the_format_of_the_bus(dispctl):
    Image.new("RGB", (1, 1), "red").save(dispctl.folder / "red.png")
    for module, pixel in (("st7735-80x160", b"\xf8\0"), ("waveshare-3.5a", b"\xf8\0"),
                          ("ili9488-320x480", b"\xfc\0\0")):
        dispctl("convert", "red.png", "-o", "red.bin", "--module", module, "--fit", "stretch")
        width, height = SIZES[module]
        assert (dispctl.folder / "red.bin").read_bytes() == pixel * width * height


@pytest.mark.parametrize("content", [
    HEADER + bytes.fromhex("1100 000178 b2020c0c 360168 3a0166 2100 2900"),
    b"# wake\r\ncommand 0x11\r\ndelay 120\r\n\r\ncommand 0xB2 12 0o14 # porch\r\n"
    b"command 0x36 0\r\ncommand 0x36 0b1101000\r\ncommand 0x3a 0x66\r\ncommand 33\r\ncommand 0x29"],
    ids=["binary", "text"])
def test_an_init_file_decides_the_format_and_the_glass(dispctl, content):
    (dispctl.folder / "panel").write_bytes(content)
    picture = noise(dispctl, (16, 8), (6, 6, 6))
    glass = "--offset", "3,1", "--sim=glass=16x8+3+1", "--sim=filter=bgr", "--sim=negative=on"
    sent = ";".join(dispctl.trace("write-image", "noise.png", *DBI, *glass))
    assert " 11;delay 120000;cmd b2;data 0c 0c;" in sent
    assert "2a;data 00 03 00 12;cmd 2b;data 00 01 00 08;cmd 2c;" in sent
    assert sent.endswith(";cmd 29") and sent.count("36;data 68") == 2
    assert_same(dispctl.snapshot("power", "on", *DBI, *glass), picture)


def test_a_changed_init_file_is_sent_again(dispctl):
    for porch, resets in (1, True), (1, False), (2, True):
        (dispctl.folder / "panel").write_text(f"command 0xb2 {porch}")
        assert ("line reset 0" in dispctl.trace("clear", *DBI)) == resets


def test_a_holder_keeps_its_init_file_and_reloads_it(dispctl):
    (dispctl.folder / "panel").write_text("command 0x3a 0x66")
    holder = dispctl.start("serve", *DBI, "--quiet")
    try:
        while "serve" not in dispctl("status", *DBI, "--json").stdout:
            assert holder.poll() is None
            time.sleep(0.02)
        picture = noise(dispctl, (16, 8), (6, 6, 6))
        assert_same(dispctl.snapshot("write-image", "noise.png", *DBI), picture)
        (dispctl.folder / "panel").write_text("command 0x3a 0x66\ncommand 0x21")
        holder.send_signal(signal.SIGHUP)
        assert b"reloaded" in holder.stderr.readline()
        assert_same(dispctl.snapshot("write-image", "noise.png", *DBI), ImageOps.invert(picture))
    finally:
        holder.kill()
        holder.communicate()


@pytest.mark.parametrize("content, reason", [
    (b"", "has no commands"), (HEADER, "has no commands"), (HEADER[:12], "offset 8"),
    (HEADER[:-1] + b"\2\x11\0", "offset 15: version 2"), (HEADER + b"\x11\0\x29", "offset 18"),
    (HEADER + b"\x11\0\x36\2\0", "offset 18: the file ends within command 36h"),
    (b"\x89PNG\0\0\0\1", "not an init file"), (b"command 0x11\nCommand 1", "panel:2: 'Command'"),
    (b"command 010", "panel:1: '010'"), (b"command 1 256", "'256'"), (b"command -1", "'-1'"),
    (b"command 0x", "'0x'"), (b"command", "needs its code"), (b"delay 1 2", "one number"),
    (b"command" + b" 1" * 257, "at most 255"), (b"delay 1\n" * 9000, "larger than")],
    ids=lambda value: value if isinstance(value, str) else "")
def test_a_bad_init_file_sends_nothing(dispctl, content, reason):
    (dispctl.folder / "panel").write_bytes(content)
    assert reason in dispctl("init", *DBI, "--trace", "a.trace", status=2).stderr
    assert not (dispctl.folder / "a.trace").exists()


@pytest.mark.parametrize("options, reason", [
    (("--chip", "st7789", "--init-file", "panel"), "--chip mipi-dbi"),
    (("--chip", "mipi-dbi", "--size", "481x8"), "past the 480x480"),
    (("--chip", "st7796", "--bus", "spi16", "--mode", "rgb666"), "set mode=rgb565")])
def test_impossible_panels_are_refused(dispctl, options, reason):
    assert reason in dispctl("init", "--device", "sim", *options, status=2).stderr


@pytest.mark.parametrize("driver, options, module, turn", [
    ("st7735", dict(width=160, height=128), "st7735-128x160", 90),
    ("st7735", dict(width=128, height=128, bgr=True, h_offset=1, v_offset=2),
     "waveshare-1.44-lcd-hat", 0),
    ("st7789", dict(width=240, height=240), "waveshare-1.3-lcd-hat", 0),
    ("ili9341", dict(width=320, height=240), "adafruit-pitft-2.8", 0)])
def test_what_luma_sends_shows_its_picture(dispctl, monkeypatch, driver, options, module, turn):
    lines = []

    def record(event):
        return lambda values: lines.extend(
            f"{event} {bytes(values[at:at + 4096]).hex(' ')}" for at in range(0, len(values), 4096))

    monkeypatch.setattr(luma.lcd.device, "sleep", lambda s: lines.append(f"delay {s * 1e6:.0f}"))
    interface = Mock(command=lambda *values: record("cmd")(values), data=record("data"))
    device = getattr(luma.lcd.device, driver)(interface, gpio=Mock(), **options)
    picture = noise(dispctl, device.size, (6, 6, 6))
    device.display(picture)
    (dispctl.folder / "luma.trace").write_text("\n".join(lines) + "\n")
    shown = dispctl.snapshot("decode", "luma.trace", "--module", module)
    assert_same(shown, picture.rotate(turn, expand=True))
