#!/usr/bin/python3
"""Draw a status screen in three scripts on three simulated panels, as docs/status.png.

Usage: examples/status-gallery.py PATH-TO-DISPCTL [OUTPUT]

It needs python3-pil, fonts-dejavu-core, fonts-motoya-l-cedar, fonts-noto-color-emoji and
xfonts-base. Each field of a screen is one 'dispctl text' command.
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont, ImageOps

ROOT = Path(__file__).resolve().parent.parent


class City(NamedTuple):
    name: str
    sky: str
    degrees: str
    color: str


CITIES = [City("Zürich", "🌨️", "-2°", "#80c0ff"), City("東京", "⛅", "12°", "#ffffff"),
          City("القاهرة", "☀️", "24°", "#ffc040")]

Commands = Iterator[list[str]]


def field(text: str, x: int, y: int, box: str, size: int, align: str, *more: str) -> list[str]:
    return ["text", f"--at={x},{y}", f"--box={box}", f"--font-size={size}", f"--align={align}",
            "--valign=middle", *more, "--", text]


def oled() -> Commands:
    for city, x, width in zip(CITIES, (0, 46, 80), (45, 33, 48)):
        yield field(city.name, x, 0, f"{width}x17", 16, "center", "--background=white")
        yield field(city.degrees, x, 17, f"{width}x15", 15, "center", "--font=sans:bold")


def lcd() -> Commands:
    yield field(" Weather", 0, 0, "60x13", 10, "left", "--background=black")
    yield field("09:41 ", 60, 0, "36x13", 10, "right", "--background=black")
    for row, city in enumerate(CITIES):
        yield field(city.name, 2, 15 + 18 * row, "60x17", 16, "left")
        yield field(city.degrees, 62, 15 + 18 * row, "32x17", 16, "right", "--font=sans:bold")


def tft() -> Commands:
    yield field(" Weather", 0, 0, "150x40", 26, "left", "--background=#2050a0", "--font=sans:bold")
    yield field("09:41 ", 150, 0, "90x40", 26, "right", "--background=#2050a0")
    for row, city in enumerate(CITIES):
        y = 50 + 54 * row
        yield field(city.sky, 8, y, "46x48", 40, "center")
        yield field(city.name, 62, y, "100x48", 30, "left")
        yield field(city.degrees, 162, y, "70x48", 36, "right", "--font=sans:bold",
                    f"--color={city.color}")
    yield field("\033[32m●\033[37m online   192.168.1.23", 0, 214, "240x22", 17, "center")


class Panel(NamedTuple):
    module: str
    screen: Callable[[], Commands]
    tint: tuple[str, str] | None
    zoom: int
    corner: tuple[int, int]


PANELS = [
    Panel("ssd1306-128x32", oled, ("#000000", "#c8f0ff"), 3, (24, 64)),
    Panel("nokia-1202", lcd, ("#17241c", "#c3d3b0"), 4, (24, 232)),
    Panel("st7789-240x240", tft, None, 2, (450, 24)),
]


def photograph(dispctl: str, panel: Panel) -> Image.Image:
    with tempfile.TemporaryDirectory() as folder:
        options = ["--config=/dev/null", f"--module={panel.module}", "--device=sim", "--quiet",
                   f"--state-dir={folder}", f"--snapshot={folder}/s.png"]
        for command, *arguments in panel.screen():
            subprocess.run([dispctl, command, *options, *arguments], check=True)
        dots = Image.open(f"{folder}/s.png").convert("RGB")
    if panel.tint:
        dots = ImageOps.colorize(dots.convert("L"), *panel.tint)
    glass = dots.resize((dots.width * panel.zoom, dots.height * panel.zoom),
                        Image.Resampling.NEAREST)
    return ImageOps.expand(glass, 5, "#454a55")


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    page = Image.new("RGB", (970, 560), (22, 24, 29))
    font = ImageFont.truetype("DejaVuSansMono.ttf", 15)
    for panel in PANELS:
        glass = photograph(sys.argv[1], panel)
        page.paste(glass, panel.corner)
        below = (panel.corner[0], panel.corner[1] + glass.height + 7)
        ImageDraw.Draw(page).text(below, panel.module, "#c8ccd4", font)
    page.save(sys.argv[2] if len(sys.argv) == 3 else ROOT / "docs" / "status.png", optimize=True)


if __name__ == "__main__":
    main()
