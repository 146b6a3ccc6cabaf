# SPDX-License-Identifier: MIT
"""What the sections of the report share: test pictures, timing in turns, and tables."""

import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
ROUNDS = 5
RAW_MODES = {"gray": "L", "rgb": "RGB", "xrgb": "BGRX"}

Floats = NDArray[np.float64]
Timer = Callable[[], float]


@dataclass(frozen=True)
class Folders:
    build: Path
    scratch: Path


@dataclass(frozen=True)
class Job:
    """A conversion for bench-convert."""

    panel: str
    dither: str
    tone: str
    pixels: str
    size: tuple[int, int]
    copies: int = 1

    def arguments(self, engine: str, calls: int) -> list[str]:
        size = f"{self.size[0]}x{self.size[1]}"
        return [engine, self.panel, self.dither, self.tone, size, str(self.copies), str(calls)]

    def input(self) -> bytes:
        if self.pixels == "rgb565":
            fields = np.asarray(picture(self.size)) >> np.array([3, 2, 3])
            return bytes((fields @ np.array([1 << 11, 1 << 5, 1])).astype("<u2").tobytes())
        source = picture(self.size).convert("L" if self.pixels == "gray" else "RGB")
        return bytes(source.tobytes("raw", RAW_MODES[self.pixels]))

    def run(self, folders: Folders, engine: str, calls: int, *output: Path) -> tuple[str, float]:
        """Returns the kernels' level, and microseconds for a call."""
        program = folders.build / "bench" / "bench-convert"
        command = [str(program), *self.arguments(engine, calls), *map(str, output)]
        done = subprocess.run(command, input=self.input(), stdout=subprocess.PIPE, check=True)
        level, time_us = done.stdout.decode().split()
        return level, float(time_us)


@cache
def picture(size: tuple[int, int]) -> Image.Image:
    """A seeded stand-in for a photograph: broad colours, edges, and detail at every scale."""
    random = np.random.default_rng(1)

    def noise(cells: int, blocks: bool = False) -> NDArray[np.float32]:
        shape = (max(2, cells * size[1] // size[0]), cells)
        layer = Image.fromarray(random.standard_normal(shape, np.float32))
        return np.asarray(layer.resize(size, Image.NEAREST if blocks else Image.BICUBIC))

    gray = 125 + 20 * noise(7, blocks=True)
    cells = 4
    while cells <= size[0]:
        gray += 110 * cells**-0.7 * noise(cells)
        cells *= 2
    channels = [(gray + 25 * noise(5)).clip(0, 255).astype(np.uint8) for _ in range(3)]
    return Image.fromarray(np.dstack(channels))


def in_turns(*timers: Timer, rounds: int = ROUNDS) -> list[float]:
    """The least time of each. Taking turns shares out the machine's noise."""
    times = [[timer() for timer in timers] for _ in range(rounds)]
    return [min(column) for column in zip(*times)]


def duration(time_us: float) -> str:
    value, unit = (time_us, "µs") if time_us < 999.5 else (time_us / 1000, "ms")
    return f"{value:.3g} {unit}" if value < 999.5 else f"{value:.0f} {unit}"


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def faster(ours: float, peer: float, target: float) -> list[str]:
    """The last three cells of a row: result, target and verdict."""
    ratio = peer / ours
    return [f"{ratio:.3g}× as fast", f"{target:g}×", verdict(ratio >= target)]


def within(ours: float, peer: float, target: float) -> list[str]:
    ratio = ours / peer
    return [f"{ratio:.3g}× its time", f"within {target:g}×", verdict(ratio <= target)]


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Markdown that also lines up in a terminal."""
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    lines = [header, ["-" * width for width in widths], *rows]
    text = "".join(f"| {' | '.join(map(str.ljust, line, widths))} |\n" for line in lines)
    return f"### {title}\n\n{text}"
