"""luma drives real glass, so what it sends must show its picture on our models."""

import random
from unittest.mock import Mock

import pytest
from luma.lcd.device import pcd8544, st7567, uc1701x
from luma.led_matrix.device import max7219
from PIL import Image, ImageOps


class Recorder:
    """Stands in for luma's SPI interface."""

    def __init__(self, data_event):
        self.data_event = data_event
        self.lines = []

    def command(self, *values):
        self.lines.append("cmd " + bytes(values).hex(" "))

    def data(self, values):
        self.lines.append(f"{self.data_event} {bytes(values).hex(' ')}")

    def cleanup(self):
        pass


def record(dispctl, driver, **options):
    """Writes luma.trace, and returns the picture with white for each set dot."""
    recorder = Recorder("frame" if driver is max7219 else "data")
    device = driver(recorder, gpio=Mock(), **options)
    picture = Image.frombytes("1", device.size, random.Random(1).randbytes(128 * 64))
    device.display(picture)
    (dispctl.folder / "luma.trace").write_text("\n".join(recorder.lines) + "\n")
    return picture.convert("RGB")


@pytest.mark.parametrize("driver, module, turn", [
    (pcd8544, "nokia-5110", 0), (st7567, "st7567-128x64", 180), (st7567, "gfx-hat", 180),
    (uc1701x, "uc1701-128x64", 180), (uc1701x, "st7565-128x64", 180)])
def test_lcds(dispctl, driver, module, turn):
    expected = ImageOps.invert(record(dispctl, driver)).rotate(turn)
    shown = dispctl.snapshot("decode", "luma.trace", "--module", module)
    assert (shown.size, shown.tobytes()) == (expected.size, expected.tobytes())


@pytest.mark.parametrize("module, blocks, orientation, turn", [
    ("max7219-8x8", 1, 0, 0), ("max7219-8x8", 3, 0, 0), ("max7219-fc16", 4, -90, 180),
    ("max7219-fc16", 32, -90, 180)])
def test_led_chains(dispctl, module, blocks, orientation, turn):
    expected = record(dispctl, max7219, cascaded=blocks, block_orientation=orientation).rotate(turn)
    shown = dispctl.snapshot("decode", "luma.trace", "--module", module, "--cascade", blocks)
    assert (shown.size, shown.tobytes()) == (expected.size, expected.tobytes())


@pytest.mark.parametrize("orientation, digits, reverse_digits, reverse_segments, first", [
    (0, "columns", "off", "on", "left"), (90, "rows", "off", "off", "left"),
    (-90, "rows", "on", "on", "right"), (180, "columns", "on", "off", "right")])
def test_the_wirings_that_the_docs_give_for_luma(dispctl, orientation, digits, reverse_digits,
                                                 reverse_segments, first):
    record(dispctl, max7219, cascaded=3, block_orientation=orientation,
           blocks_arranged_in_reverse_order=first == "right").save(dispctl.folder / "a.png")
    theirs = (dispctl.folder / "luma.trace").read_text().splitlines()[-8:]
    dispctl("convert", "a.png", "-o", "a.bin", "--chip", "max7219", "--cascade", 3,
            f"--set=digits={digits}", f"--set=reverse-digits={reverse_digits}",
            f"--set=reverse-segments={reverse_segments}", f"--set=first-block={first}")
    words = bytes.fromhex("".join(line.removeprefix("frame") for line in theirs))
    assert (dispctl.folder / "a.bin").read_bytes() == words[1::2]
