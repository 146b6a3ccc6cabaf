#!/usr/bin/python3
"""Draw examples/sunset.png, and the five simulated panels showing it as docs/panels.png.

Usage: examples/gallery.py PATH-TO-DISPCTL   (needs python3-pil)
"""

import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont, ImageOps

ROOT = Path(__file__).resolve().parent.parent
SUNSET = ROOT / "examples" / "sunset.png"
SIDE, HORIZON = 1024, 640
PAGE = (22, 24, 29)


class Panel(NamedTuple):
    chip: str
    command: list[str]
    dark: str
    light: str
    zoom: int
    corner: tuple[int, int]


PICTURE = ["write-image", str(SUNSET), "--fit", "cover"]
PANELS = [
    Panel("st75161", PICTURE, "#17241c", "#c3d3b0", 2, (24, 24)),
    Panel("oled128", PICTURE, "", "", 2, (376, 88)),
    Panel("ste2007", PICTURE, "#17241c", "#c3d3b0", 3, (664, 140)),
    Panel("stv8105", PICTURE, "#000000", "#ffb830", 2, (24, 396)),
    Panel("stled524", ["text", "Hello"], "#2a1412", "#ff4a30", 16, (568, 460)),
]


def blend(stops: list[tuple[int, int, int]], at: float) -> tuple[int, int, int]:
    index, part = divmod(min(at, 0.999) * (len(stops) - 1), 1)
    pair = stops[int(index):int(index) + 2]
    red, green, blue = (round(a + (b - a) * part) for a, b in zip(*pair))
    return red, green, blue


def draw_sunset() -> Image.Image:
    picture = Image.new("RGB", (SIDE, SIDE))
    pen = ImageDraw.Draw(picture)
    sky = [(34, 44, 120), (112, 72, 168), (236, 104, 128), (255, 176, 96), (255, 224, 150)]
    for y in range(HORIZON):
        pen.line((0, y, SIDE, y), blend(sky, y / HORIZON))
    pen.ellipse((440, 385, 680, 625), (255, 252, 228))
    for height, phase, color in ((150, 0.4, (120, 66, 128)), (95, 2.3, (52, 32, 84))):
        ridge = [(x, HORIZON - height * min(abs(x - 560) / 260, 1.25) *
                  (1 + 0.3 * math.sin(x / 67 + phase) + 0.12 * math.sin(x / 23 + 3 * phase)))
                 for x in range(0, SIDE + 1, 8)]
        pen.polygon([(0, HORIZON), *ridge, (SIDE, HORIZON)], color)
    sea = [(250, 160, 120), (110, 96, 170), (30, 70, 130), (10, 30, 70)]
    for y in range(HORIZON, SIDE):
        pen.line((0, y, SIDE, y), blend(sea, (y - HORIZON) / (SIDE - HORIZON)))
    for row in range(9):
        y, reach = HORIZON + 10 + row * (22 + 2 * row), 130 - 11 * row + 26 * math.sin(row * 2.4)
        pen.rounded_rectangle((560 - reach, y, 560 + reach, y + 10), 5, (255, 236, 180))
    pen.polygon([(170, 790), (370, 790), (335, 830), (200, 830)], (12, 10, 30))
    pen.polygon([(275, 560), (275, 778), (365, 778)], (255, 246, 236))
    pen.polygon([(262, 605), (262, 778), (185, 778)], (20, 16, 44))
    return picture.resize((SIDE // 4, SIDE // 4), Image.Resampling.LANCZOS)


def photograph(dispctl: str, panel: Panel) -> Image.Image:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([dispctl, *panel.command, "--config", "/dev/null", "--chip", panel.chip,
                        "--device", "sim", "--state-dir", folder, "--snapshot", f"{folder}/s.png",
                        "--quiet"], check=True)
        dots = Image.open(f"{folder}/s.png").convert("RGB")
    if panel.dark:
        dots = ImageOps.colorize(dots.convert("L"), panel.dark, panel.light)
    glass = dots.resize((dots.width * panel.zoom, dots.height * panel.zoom),
                        Image.Resampling.NEAREST)
    if panel.zoom > 8:  # separate LEDs
        gaps = Image.new("L", glass.size, 255)
        for x in range(0, glass.width, panel.zoom):
            for y in range(0, glass.height, panel.zoom):
                far = panel.zoom - 2
                ImageDraw.Draw(gaps).ellipse((x + 2, y + 2, x + far, y + far), 0)
        glass.paste("#0c0808", mask=gaps)
    return ImageOps.expand(glass, 5, "#454a55")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    draw_sunset().save(SUNSET, optimize=True)
    page = Image.new("RGB", (986, 590), PAGE)
    font = ImageFont.truetype("DejaVuSansMono.ttf", 15)
    for panel in PANELS:
        glass = photograph(sys.argv[1], panel)
        page.paste(glass, panel.corner)
        below = (panel.corner[0], panel.corner[1] + glass.height + 7)
        ImageDraw.Draw(page).text(below, panel.chip, "#c8ccd4", font)
    page.save(ROOT / "docs" / "panels.png", optimize=True)


if __name__ == "__main__":
    main()
