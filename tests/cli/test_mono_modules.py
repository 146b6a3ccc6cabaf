"""The modules of the monochrome LCDs, the LED matrices and the first chips, on the simulator."""

import random

import pytest
from PIL import Image, ImageOps

SIZES = {"nokia-5110": (84, 48), "st7567-128x64": (128, 64), "gfx-hat": (128, 64),
         "uc1701-128x64": (128, 64), "st7565-128x64": (128, 64), "max7219-fc16": (32, 8),
         "max7219-8x8": (8, 8), "jlx160160g": (160, 160), "nokia-1202": (96, 68),
         "pictiva-256x64": (256, 64)}


def sim(module):
    return "--module", module, "--device", "sim"


def noise(dispctl, size):
    picture = Image.frombytes("1", size, random.Random(1).randbytes(size[0] * size[1]))
    picture.save(dispctl.folder / "noise.png")
    return picture.convert("RGB")


@pytest.mark.parametrize("module", SIZES)
def test_a_random_picture_arrives_dot_for_dot(dispctl, module):
    picture = noise(dispctl, SIZES[module])
    shown = dispctl.snapshot("write-image", "noise.png", *sim(module), "--trace", "a.trace")
    assert (shown.size, shown.tobytes()) == (picture.size, picture.tobytes())
    decoded = dispctl.json("decode", "a.trace", "--snapshot", "decoded.png")
    assert decoded["rules_broken"] == decoded["notes"] == []
    assert Image.open(dispctl.folder / "decoded.png").convert("RGB").tobytes() == shown.tobytes()


@pytest.mark.parametrize("chip", ["pcd8544", "max7219"])
def test_ram_beside_a_small_glass_gets_no_note(dispctl, chip):
    result = dispctl.json("clear", "--chip", chip, "--device", "sim", "--size", "8x4",
                          "--sim", "glass=8x4")
    assert result["simulator"]["notes"] == []


def test_a_mirrored_picture_stays_on_the_glass(dispctl):
    picture = noise(dispctl, (128, 64))
    dispctl("write-image", "noise.png", *sim("gfx-hat"))
    shown = dispctl.snapshot("set", "mirror-x=on", *sim("gfx-hat"))
    assert shown.tobytes() == ImageOps.mirror(picture).tobytes()


def test_line_offset_moves_the_start_line(dispctl):
    dispctl("init", *sim("st7565-128x64"))
    assert dispctl.trace("set", "line-offset=32", *sim("st7565-128x64")) == ["cmd 60"]


def test_the_voltage_stays_in_range_between_two_commands(dispctl):
    uc1701 = sim("uc1701-128x64")
    dispctl("init", *uc1701)
    assert dispctl.trace("set", "resistor-ratio=7", "volume=10", *uc1701) == [
        "cmd 81 0a", "cmd 27"]
    assert dispctl.trace("set", "resistor-ratio=3", "volume=63", *uc1701) == [
        "cmd 23", "cmd 81 3f"]


def test_the_jlx_starts_with_its_vendors_values(dispctl):
    sent = ";".join(dispctl.trace("init", *sim("jlx160160g")))
    for bytes_sent in "81;data 1d 04", "32;data 00 01 00", "ca;data 00 9f 20":
        assert bytes_sent in sent


@pytest.mark.parametrize("options, size", [
    (("--cascade", 32), (256, 8)), (("--cascade", "4x2"), (32, 16))])
def test_a_chain_may_be_longer_than_its_module(dispctl, options, size):
    picture = noise(dispctl, size)
    shown = dispctl.snapshot("write-image", "noise.png", *sim("max7219-fc16"), *options)
    assert (shown.size, shown.tobytes()) == (size, picture.tobytes())


@pytest.mark.parametrize("options, reason", [
    (("--cascade", 33), "1 to 32"), (("--cascade", "8x5"), "up to 32 chips, not 40"),
    (("--cs", "GPIO5,GPIO6"), "shares one select"), (("--reset", "GPIO24"), "no such pin")])
def test_impossible_chains_are_refused(dispctl, options, reason):
    assert reason in dispctl("init", *sim("max7219-fc16"), *options, status=2).stderr
