"""The OLED modules. luma.oled drives real glass, so what it sends is a judge of our models."""

import random

import pytest
from luma.oled import device as luma
from PIL import Image

# Each module's size, and how luma drives it. None is for one that luma does not know.
MODULES = {
    "ssd1306-128x64": ((128, 64), luma.ssd1306),
    "adafruit-oled-bonnet": ((128, 64), luma.ssd1306),
    "ssd1306-128x32": ((128, 32), luma.ssd1306),
    "adafruit-pioled": ((128, 32), luma.ssd1306),
    "ssd1306-72x40": ((72, 40), None),
    "ssd1306-64x48": ((64, 48), luma.ssd1306),
    "ssd1306-64x32": ((64, 32), luma.ssd1306),
    "sh1106-128x64": ((128, 64), luma.sh1106),
    "waveshare-1.3-oled-hat": ((128, 64), luma.sh1106),
    "ssd1309-128x64": ((128, 64), luma.ssd1309),
    "ssd1305-128x32": ((128, 32), None),
    "sh1107-64x128": ((64, 128), None),
    "sh1107-128x128": ((128, 128), None),
    "ssd1322-256x64": ((256, 64), luma.ssd1322),
    "ssd1327-128x128": ((128, 128), luma.ssd1327),
    "ssd1331-96x64": ((96, 64), luma.ssd1331),
    "ssd1351-128x128": ((128, 128), luma.ssd1351),
}
LUMA_OPTIONS = {"waveshare-1.3-oled-hat": {"rotate": 2}, "ssd1351-128x128": {"bgr": True}}
EXACT = ("--device", "sim", "--tone", "raw", "--dither", "none")


class Trace:
    """Stands in for luma's serial interface."""

    text = ""

    def command(self, *values):
        self.text += f"cmd {bytes(values).hex(' ')}\n"

    def data(self, values):
        self.text += f"data {bytes(values).hex(' ')}\n"

    def cleanup(self):
        pass


def noise(dispctl, module):
    """Saves noise.png, in levels that the module has. Grey 1 is black on these chips."""
    size, chance = MODULES[module][0], random.Random(module)
    if module.startswith(("ssd1331", "ssd1351")):
        dots = [[code << 8 - bits | code >> 2 * bits - 8
                 for bits in (5, 6, 5) for code in [chance.getrandbits(bits)]]
                for _ in range(size[0] * size[1])]
    else:
        grays = [0, *range(34, 256, 17)] if module.startswith("ssd132") else [0, 255]
        dots = [[chance.choice(grays)] * 3 for _ in range(size[0] * size[1])]
    picture = Image.frombytes("RGB", size, bytes(level for dot in dots for level in dot))
    picture.save(dispctl.folder / "noise.png")
    return picture


def ranks(picture):
    """Each level as its place among the channel's levels, so that no curve of light matters."""
    return picture.size, [
        band.point([sum(map(bool, counts[:level])) for level in range(256)]).tobytes()
        for band in picture.split() for counts in [band.histogram()]]


@pytest.mark.parametrize("module", MODULES)
def test_a_module_shows_noise_dot_for_dot_and_so_does_its_trace(dispctl, module):
    picture = noise(dispctl, module)
    shown = dispctl.snapshot("write-image", "noise.png", "--module", module, *EXACT, "--trace", "t")
    assert ranks(shown) == ranks(picture)
    assert dispctl.snapshot("decode", "t") == shown


@pytest.mark.parametrize("module", [name for name, (_, driver) in MODULES.items() if driver])
def test_luma_shows_its_picture_on_the_model(dispctl, module):
    picture, trace = noise(dispctl, module), Trace()
    device = MODULES[module][1](trace, *picture.size, **LUMA_OPTIONS.get(module, {}))
    device.display(picture.convert(device.mode))
    shown = dispctl.snapshot("decode", "-", "--module", module, input=trace.text.encode())
    assert ranks(shown) == ranks(picture)


@pytest.mark.parametrize("module, mistake", [
    ("sh1106-128x64", "--offset=0,0"), ("ssd1306-128x32", "--set=com-pins=alternative"),
    ("sh1107-64x128", "--set=com-offset=0"), ("ssd1306-72x40", "--set=iref=external"),
    ("ssd1322-256x64", "--offset=96,0"), ("ssd1351-128x128", "--set=color-order=rgb")])
def test_a_wrong_setting_looks_wrong(dispctl, module, mistake):
    picture = noise(dispctl, module)
    dispctl.start("write-image", "noise.png", "--module", module, *EXACT, mistake,
                  "--snapshot", "shown.png", "--quiet").communicate()
    assert ranks(Image.open(dispctl.folder / "shown.png")) != ranks(picture)


@pytest.mark.parametrize("module, size", [
    ("ssd1306-128x32", 512), ("sh1106-128x64", 1024), ("ssd1322-256x64", 8192)])
def test_convert_gives_the_bytes_under_the_glass(dispctl, module, size):
    noise(dispctl, module)
    dispctl("convert", "noise.png", "--module", module, "-o", "ram.bin")
    assert (dispctl.folder / "ram.bin").stat().st_size == size


def test_the_engine_brings_no_unwritten_ram_onto_narrow_glass(dispctl):
    panel = "--module", "ssd1306-64x48", "--device", "sim"
    dispctl("clear", *panel)
    sent = dispctl.trace("set", "scroll=left", *panel)
    assert [word for line in sent if line.startswith("data") for word in line.split()[1:]] == (
        ["00"] * 128 * 6)


def test_a_module_overrules_the_chip_that_a_trace_names(dispctl):
    trace = b"# dispctl trace 1: chip=ssd1306 bus=spi4\ncmd ad 30\n"
    result = dispctl.json("decode", "-", "--module", "ssd1306-72x40", input=trace)
    assert (result["chip"], result["notes"]) == ("ssd1315", [])
