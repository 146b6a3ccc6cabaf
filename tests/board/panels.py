# SPDX-License-Identifier: MIT
"""Panels on the board: how each is wired, and the judge that plays its chips."""

from __future__ import annotations

import array
import random
import shlex
import subprocess
import threading
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from board import Board, Event, Job, Result
from kernel import BoardError

HEADER_PINS = 28
DATA_PINS = range(8, 16)
ACTIVE_LOW = {"reset", "int", "extb", "wr"}
SPI_MODE_BITS = 0x0f  # CPHA, CPOL, CS_HIGH and LSB_FIRST, none of which these chips want


class Chip(NamedTuple):
    """From the datasheets."""

    width: int
    height: int
    top_code: int
    is_lcd: bool
    spi_max_hz: int


CHIPS = {
    "stv8105": Chip(256, 72, 15, False, 5_000_000),
    "ste2007": Chip(96, 68, 1, True, 4_000_000),
    "oled128": Chip(128, 128, 0xffff, False, 10_000_000),
    "stled524": Chip(24, 5, 255, False, 20_000_000),
    "st75161": Chip(160, 160, 3, True, 12_500_000),
}


@dataclass
class Wiring:
    chip: str
    bus: str
    nodes: list[str]  # under /dev
    pins: dict[str, int]  # by the option that names each
    selects: list[int] = field(default_factory=list)
    readback: str = "none"
    address: int = 0x3c
    inverted: tuple[str, ...] = ()  # lines with an inverter between the host and the chip
    unheld: tuple[str, ...] = ()  # lines that, let go, drift to the level that does harm
    names: dict[str, str] = field(default_factory=dict)  # for lines not to be called GPIOn

    def is_parallel(self) -> bool:
        return self.bus in ("8080", "6800")

    def grid(self) -> tuple[int, int]:
        units = max(len(self.nodes), len(self.selects))
        columns = min(units, 2) if self.chip == "stv8105" else units
        return columns, units // columns

    def _line(self, role: str, pin: int) -> str:
        polarity = ""
        if role in self.inverted:
            polarity = ",active-high" if role in ACTIVE_LOW | {"cs"} else ",active-low"
        return self.names.get(role, f"GPIO{pin}") + polarity

    def keys(self) -> dict[str, str]:
        """What dispctl is told."""
        keys = {"chip": self.chip, "bus": self.bus,
                "device": ",".join(f"/dev/{node}" for node in self.nodes)}
        keys |= {role: self._line(role, pin) for role, pin in self.pins.items()}
        if self.selects:
            keys["cs"] = ",".join(self._line("cs", pin) for pin in self.selects)
        if self.bus == "i2c":
            keys["address"] = hex(self.address)
        elif self.is_parallel():
            keys["data-lines"] = ",".join(f"GPIO{pin}" for pin in DATA_PINS)
        else:
            keys["readback"] = self.readback
        return keys

    def _pulled_up(self) -> int:
        """Resistors keep each line where it does nothing, and what is switched off."""
        rests_low = {"supply", "backlight", "vpp"} | ({"rd"} if self.bus == "6800" else set())
        roles = [*self.pins.items(), *(("cs", pin) for pin in self.selects)]
        low = [pin for role, pin in roles
               if (role in rests_low) ^ (role in self.inverted) ^ (role in self.unheld)]
        return 0xffffffff - sum(1 << pin for pin in low)

    def judge_arguments(self) -> list[str]:
        hz = 400_000 if self.bus == "i2c" else CHIPS[self.chip].spi_max_hz
        words = [self.chip, self.bus, self.readback, str(hz), "%dx%d" % self.grid(),
                 hex(self._pulled_up())]
        for node in self.nodes:
            words += ["node", f"{node.removeprefix('i2c-')}.{self.address:02x}"
                      if self.bus == "i2c" else node.removeprefix("spidev")]
        for role, pin in [*self.pins.items(), *(("cs", pin) for pin in self.selects),
                          *(("data", pin) for pin in DATA_PINS if self.is_parallel())]:
            words += [role, f"{'!' * (role in self.inverted)}{pin}"]
        return words


def wire(chip: str, bus: str, nodes: str, **pins: int | None) -> Wiring:
    """The usual wiring of a bus, with more lines, or with None for those that are left out."""
    usual: dict[str, int | None] = {"reset": 24}
    if bus in ("spi4", "8080", "6800"):
        usual["dc"] = 25
    if bus in ("8080", "6800"):
        usual |= {"wr": 16, "rd": 17}
    return Wiring(chip, bus, nodes.split(),
                  {role: pin for role, pin in (usual | pins).items() if pin is not None},
                  readback="miso" if chip == "stled524" else "none")


class View(NamedTuple):
    """What the models show and measure."""

    rules: list[str]
    readings: dict[str, float]
    codes: list[int]
    image: Image.Image


class Panel:
    """A panel that is attached to the board. Calling it runs dispctl there, and judges the run."""

    def __init__(self, board: Board, judge: Path, wiring: Wiring) -> None:
        self.board, self.wiring = board, wiring
        self.chip = CHIPS[wiring.chip]
        columns, rows = wiring.grid()
        self.size = self.chip.width * columns, self.chip.height * rows
        self._judge = subprocess.Popen([str(judge), *wiring.judge_arguments()], text=True,
                                       stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self._judge.stdin and self._judge.stdout
        self._to, self._from = self._judge.stdin, self._judge.stdout
        self._lock = threading.Lock()
        board.listeners.append(self)

    def close(self) -> None:
        with self._lock:
            self._judge.communicate(timeout=60)

    def _answer(self) -> str:
        self._to.flush()
        line: str = self._from.readline()
        if not line:
            raise BoardError(f"the judge ended with status {self._judge.wait()}")
        return line.rstrip("\n")

    def hear(self, event: Event) -> bytes:
        with self._lock:
            if self._to.closed:
                return b"\xff" * event.reads()
            print(event, file=self._to)
            return bytes.fromhex(self._answer()) if event.reads() else b""

    def control(self, assignment: str) -> None:
        """Change the chips' fortunes, as --sim does."""
        self.hear(Event(0, "control", [assignment]))

    def look(self) -> View:
        said: dict[str, list[str]] = {"rule": [], "reading": []}
        with self._lock:
            print("0 look", file=self._to)
            for line in iter(self._answer, "end"):
                kind, _, rest = line.partition(" ")
                said.setdefault(kind, []).append(rest)
        width, height = map(int, said["size"][0].split())
        return View(said["rule"],
                    {name: float(value) for name, value in map(str.split, said["reading"])},
                    list(array.array("I", bytes.fromhex(said["codes"][0]))),
                    Image.frombytes("RGB", (width, height), bytes.fromhex(said["rgb"][0])))

    def command(self, command: str, *arguments: object) -> str:
        options = [f"--{key}={value}" for key, value in self.wiring.keys().items()]
        return shlex.join(["dispctl", command, *options, *map(str, arguments)])

    def start(self, command: str, *arguments: object, prefix: str = "") -> Job:
        return self.board.start(f"exec {prefix} {self.command(command, *arguments)}")

    def finish(self, job: Job, signal: str = "", status: int = 0) -> Result:
        """Wait for a command, and check its status and that it broke no rule."""
        result = self.board.finish(job, signal)
        assert result.status == status, f"status {result.status}: {result.stderr}{result.stdout}"
        assert (rules := self.look().rules) == [], rules
        for event in result.events:
            if event.kind == "spi" and f"spidev{event.fields[0]}" in self.wiring.nodes:
                assert not int(event.fields[1]) & SPI_MODE_BITS, event
                assert int(event.fields[2]) <= self.chip.spi_max_hz, event
        return result

    def __call__(self, command: str, *arguments: object, status: int = 0,
                 prefix: str = "") -> Result:
        return self.finish(self.start(command, *arguments, prefix=prefix), status=status)

    def edges(self, events: list[Event], role: str) -> list[Event]:
        """The events of one of its lines."""
        return [event for event in events
                if event.kind == "gpio" and int(event.fields[0]) == self.wiring.pins[role]]

    def levels(self, events: list[Event], role: str) -> str:
        """The levels that the host's pin went through, such as "101z"."""
        return "".join(event.fields[1] for event in self.edges(events, role))

    def random_picture(self, seed: int) -> tuple[Image.Image, list[int]]:
        """Noise at the chip's own levels, and the code that --tone raw must give each dot."""
        chance, top = random.Random(seed), self.chip.top_code
        codes = [chance.randint(0, top) for _ in range(self.size[0] * self.size[1])]
        if self.wiring.chip == "oled128":
            dots = [channel for code in codes for channel in rgb(code)]
        else:
            dots = [255 * (top - code if self.chip.is_lcd else code) // top
                    for code in codes for _ in "rgb"]
        return Image.frombytes("RGB", self.size, bytes(dots)), codes

    def write_random(self, seed: int, *arguments: object) -> Result:
        """Run write-image on noise, and check that every dot has arrived."""
        image, codes = self.random_picture(seed)
        image.save(self.board.share / "noise.png")
        result = self("write-image", "--tone=raw", "--dither=none", *arguments, "noise.png")
        wrong = sum(a != b for a, b in zip(self.look().codes, codes, strict=True))
        assert not wrong, f"{wrong} of {len(codes)} dots are wrong"
        return result


def rgb(code: int) -> list[int]:
    """An RGB565 code at eight bits a channel."""
    return [round(255 * (code >> shift & top) / top) for shift, top in ((11, 31), (5, 63), (0, 31))]


def transfers(events: list[Event]) -> list[Event]:
    return [event for event in events if event.kind in ("spi", "i2c")]
