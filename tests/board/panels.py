# SPDX-License-Identifier: MIT
"""Panels on the board: how each is wired, and the judge that plays its chips."""

from __future__ import annotations

import array
import random
import re
import shlex
import subprocess
import threading
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageChops

from board import Board, Event, Job, Result
from kernel import BoardError

HEADER_PINS = 28
DATA_PINS = range(8, 16)
ACTIVE_LOW = {"reset", "int", "extb", "wr"}
SPI_MODE_BITS = 0x0f  # CPHA, CPOL, CS_HIGH and LSB_FIRST
MODULES = Path(__file__).resolve().parents[2] / "modules"
LINES = ("dc", "reset", "supply", "backlight", "busy")  # those that a module may name


class Chip(NamedTuple):
    """From the datasheets, for tests that compare codes. A module needs no entry."""

    top_code: int
    is_lcd: bool


CHIPS = {
    "stv8105": Chip(15, False),
    "ste2007": Chip(1, True),
    "oled128": Chip(0xffff, False),
    "stled524": Chip(255, False),
    "st75161": Chip(3, True),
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
    spi_mode: int = 0
    has_select: bool = True
    module: str = ""  # given to dispctl in place of the chip
    cascade: str = ""  # of a daisy chain
    sim: tuple[str, ...] = ()  # what the model is told of its glass

    def is_parallel(self) -> bool:
        return self.bus in ("8080", "6800")

    def grid(self) -> tuple[int, int]:
        if self.cascade:
            columns, rows, *_ = map(int, f"{self.cascade}x1".split("x"))
            return columns, rows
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
        keys = {"module": self.module} if self.module else {"chip": self.chip}
        keys |= {"bus": self.bus, "device": ",".join(f"/dev/{node}" for node in self.nodes)}
        if self.spi_mode and not self.module:
            keys["spi-mode"] = str(self.spi_mode)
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
        hz = 400_000 if self.bus == "i2c" else 4_000_000  # an SPI transfer brings its own
        words = [self.chip, self.bus, self.readback, str(hz), "%dx%d" % self.grid(),
                 hex(self._pulled_up())]
        if not self.has_select:
            words += ["cs", "none"]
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
    if bus in ("spi4", "spi16", "8080", "6800"):
        usual["dc"] = 25
    if bus in ("8080", "6800"):
        usual |= {"wr": 16, "rd": 17}
    return Wiring(chip, bus, nodes.split(),
                  {role: pin for role, pin in (usual | pins).items() if pin is not None},
                  readback="miso" if chip == "stled524" else "none")


def module_keys(name: str) -> list[tuple[str, str]]:
    """The keys of a module, after those of the one that it builds on."""
    text = "\n".join(path.read_text() for path in sorted(MODULES.glob("*.conf")))
    section = re.search(rf"^\[module {re.escape(name)}\]$(.*?)(?=^\[|\Z)", text, re.M | re.S)
    assert section, f"there is no module {name}"
    own = re.findall(r"^([\w-]+) *= *(.*?) *$", section[1], re.M)
    base = dict(own).get("module")
    return (module_keys(base) if base else []) + own


def module(name: str, bus: str = "", **pins: int | None) -> Wiring:
    """A module, with the pins that it names, and the usual ones for the rest."""
    every = module_keys(name)
    keys = dict(every)
    on_i2c = "i2c" in keys.get("device", "") or "address" in keys
    bus = bus or keys.get("bus") or ("i2c" if on_i2c else "spi4")
    node = keys.get("device", "i2c-1" if bus == "i2c" else "spidev0.0").removeprefix("/dev/")
    named = {role: keys[role] for role in LINES if role in keys}
    numbers = {role: int(found[0]) if (found := re.findall(r"GPIO(\d+)", line)) else None
               for role, line in named.items()}
    # A HAT has only the lines that it names.
    absent = dict.fromkeys(("dc", "reset") if "device" in keys else ())
    wiring = wire(keys["chip"], bus, node, **(absent | numbers | pins))
    wiring.module, wiring.cascade = name, keys.get("cascade", "")
    wiring.address = int(keys.get("address", "0x3c"), 0)
    wiring.spi_mode = int(keys.get("spi-mode", "0"))
    wiring.inverted = tuple(role for role, line in named.items()
                            if ("active-high" if role in ACTIVE_LOW else "active-low") in line)
    wiring.sim = tuple(value for key, value in every if key == "sim")
    return wiring


class Input:
    """A pin whose level the test sets. The board turns a change into an edge."""

    def __init__(self, board: Board, pin: int, level: bool) -> None:
        self.pin, self.level = pin, level
        board.listeners.append(self)

    def hear(self, event: Event) -> bytes:
        if event.kind not in ("sense", "watch"):
            return b"\xff" * event.reads()
        return (0xffffffff ^ (not self.level) << self.pin).to_bytes(4, "little")


class View(NamedTuple):
    """What the models show and measure."""

    rules: list[str]
    readings: dict[str, float]
    codes: list[int]
    image: Image.Image
    has_color: bool


class Panel:
    """A panel that is attached to the board. Calling it runs dispctl there, and judges the run."""

    def __init__(self, board: Board, judge: Path, wiring: Wiring) -> None:
        self.board, self.wiring = board, wiring
        self._judge = subprocess.Popen([str(judge), *wiring.judge_arguments()], text=True,
                                       stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self._judge.stdin and self._judge.stdout
        self._to, self._from = self._judge.stdin, self._judge.stdout
        self._lock = threading.Lock()
        for assignment in wiring.sim:
            self.control(assignment)
        self.size = self.look().image.size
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
        """Change the model or inject a fault, as --sim does."""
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
                    Image.frombytes("RGB", (width, height), bytes.fromhex(said["rgb"][0])),
                    said["color"] == ["1"])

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
                assert int(event.fields[1]) & SPI_MODE_BITS == self.wiring.spi_mode, event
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
        chance, chip = random.Random(seed), CHIPS[self.wiring.chip]
        top = chip.top_code
        codes = [chance.randint(0, top) for _ in range(self.size[0] * self.size[1])]
        if self.wiring.chip == "oled128":
            dots = [channel for code in codes for channel in rgb(code)]
        else:
            dots = [255 * (top - code if chip.is_lcd else code) // top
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

    def write_noise(self, seed: int, *arguments: object) -> Result:
        """As write_random(), for any glass: each dot, or each of its colours, is on or off."""
        chance, channels = random.Random(seed), 3 if self.look().has_color else 1
        noise = chance.randbytes(self.size[0] * self.size[1] * channels)
        image = two_levels(Image.frombytes("RGB" if channels == 3 else "L", self.size, noise))
        image.save(self.board.share / "noise.png")
        result = self("write-image", "--dither=none", *arguments, "noise.png")
        shown = two_levels(self.look().image)
        if "round=on" in self.wiring.sim:
            inside = (self.size[0] // 6, self.size[1] // 6, self.size[0] * 5 // 6,
                      self.size[1] * 5 // 6)
            image, shown = image.crop(inside), shown.crop(inside)
        wrong = ImageChops.difference(image, shown).getbbox()
        assert not wrong, f"the dots within {wrong} are not all right"
        return result


def two_levels(image: Image.Image) -> Image.Image:
    """Each colour of each dot as on or off, however bright the panel is."""
    middle = max(image.convert("RGB").tobytes()) // 2
    return image.convert("RGB").point(lambda value: 255 * (value > middle))


def rgb(code: int) -> list[int]:
    """An RGB565 code at eight bits a channel."""
    return [round(255 * (code >> shift & top) / top) for shift, top in ((11, 31), (5, 63), (0, 31))]


def transfers(events: list[Event]) -> list[Event]:
    return [event for event in events if event.kind in ("spi", "i2c")]
