"""One board for the whole session, renewed for each test."""

import os
from pathlib import Path

import pytest

from board import Board
from kernel import BoardError
from panels import Panel

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DISPCTL_BUILD", ROOT / "build")).resolve()
JUDGE = BUILD / "tests/board/judge"
# To try a build for another Debian release: its tree, and its program.
GUEST_ROOT = Path(os.environ.get("DISPCTL_BOARD_ROOT", "/"))
PROGRAM = Path(os.environ.get("DISPCTL_BOARD_PROGRAM", BUILD / "dispctl"))


class Machine:
    """Boots on first use, and again only after a test has had to stop a board that hung."""

    def __init__(self):
        self.board = None
        self.failure = None

    def close(self):
        if self.board:
            self.board.__exit__()

    def boot(self):
        self.close()
        self.board = board = Board(GUEST_ROOT)
        board.boot()
        board.install(PROGRAM)
        # An empty config of the user's hides any that the host has.
        board.shell("export XDG_CONFIG_HOME=/run/config TMPDIR=/run/scratch; "
                    "mkdir -p /run/config/dispctl; : >/run/config/dispctl/dispctl.conf")

    def get(self):
        if self.failure:
            pytest.fail(self.failure, pytrace=False)
        if not self.board or not self.board.alive():
            try:
                self.boot()
            except BoardError as error:
                self.failure = str(error)
                return self.get()
        return self.board


@pytest.fixture(scope="session")
def machine():
    machine = Machine()
    for program in (PROGRAM, JUDGE):
        if not program.exists():
            machine.failure = f"{program} is missing; build it, or set DISPCTL_BUILD"
    yield machine
    machine.close()


@pytest.fixture
def board(machine):
    board = machine.get()
    board.renew()
    return board


@pytest.fixture
def attach(board):
    """Attaches a panel to the board."""
    panels = []

    def attach(wiring):
        panels.append(Panel(board, JUDGE, wiring))
        return panels[-1]

    yield attach
    for panel in panels:
        panel.close()


@pytest.fixture
def nobody(board):
    """The prefix that runs a command as another user. The nodes' modes are put back afterwards."""
    board.shell("mkdir -m 1777 /run/scratch")
    yield "setpriv --reuid=65534 --regid=65534 --clear-groups"
    if board.alive():
        board.shell("set -- /dev/spidev* /dev/i2c-* /dev/gpiochip*; chown 0:0 $*; chmod 600 $*")
