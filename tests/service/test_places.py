"""Text replaces the last text at the same place, from one process to the next and in a holder."""

import random

import pytest
from PIL import Image

from holders import eventually

OLED = ("--chip", "oled128", "--device", "sim")
NONE = ("--background", "none")


def text(words, at="4,50", *options):
    return ("text", "--font", "builtin", "--font-size", 14, *(("--at", at) if at else ()), words,
            *options)


PHOTO = ("write-image", "photo.png")
BOX = ("clear", "--at", "50,52", "--box", "20x8", "--background", "red")
LONG, SHORT = text("Temp 21.5"), text("9.5")

# Each is two series of commands that must end in the same picture.
CASES = {
    "shorter": ([LONG, SHORT], [SHORT]),
    "empty": ([LONG, text("")], []),
    "after a box": ([text("A", "4,50", "--box", "100x30"), SHORT], [SHORT]),
    "transparent": ([(*LONG, *NONE), (*SHORT, *NONE, "--smooth", "on")],
                    [(*SHORT, *NONE, "--smooth", "on")]),
    "captions": ([text("Top", None, *NONE, "--valign", "top"), text("Old title", None, *NONE),
                  text("New", None, *NONE)],
                 [text("New", None, *NONE), text("Top", None, *NONE, "--valign", "top")]),
    "another place": ([text("Other", "4,10"), LONG, SHORT], [SHORT, text("Other", "4,10")]),
    "a later drawing stays": ([LONG, BOX, SHORT], [BOX, SHORT]),
    "later text stays": ([LONG, text("Top", "50,56"), SHORT], [text("Top", "50,56"), SHORT]),
    "covered text stays erased": ([LONG, text("Top", "50,56"), SHORT, text("", "50,56")], [SHORT]),
    "a new screen": ([LONG, ("clear",), SHORT], [("clear",), SHORT]),
    "init": ([text("     "), ("init",), SHORT], [("init",), SHORT]),
    "turned": ([(*LONG, "--rotate", 90), (*SHORT, "--rotate", 90)], [(*SHORT, "--rotate", 90)]),
}


@pytest.fixture(autouse=True)
def photo(dispctl):
    noise = random.Random(1).randbytes(128 * 128 * 3)
    Image.frombytes("RGB", (128, 128), noise).save(dispctl.folder / "photo.png")


@pytest.fixture
def holder(dispctl):
    with dispctl.start(*PHOTO, "--hold", "--json", *OLED) as process:
        process.stdout.readline()
        yield
        process.kill()


def after(dispctl, commands):
    for command in [PHOTO, *commands]:
        dispctl(*command, *OLED, "--quiet")
    return dispctl.snapshot("status", *OLED)


@pytest.mark.parametrize("case", CASES)
def test_across_processes(dispctl, case):
    assert after(dispctl, CASES[case][0]) == after(dispctl, CASES[case][1])


@pytest.mark.parametrize("case", ["shorter", "transparent", "a later drawing stays", "init"])
def test_in_a_holder(dispctl, holder, case):
    assert after(dispctl, CASES[case][0]) == after(dispctl, CASES[case][1])


def test_what_a_scroll_has_moved_is_not_erased(dispctl):
    scroll = ("scroll", "--steps", 3, "--rate", 1000)
    unknown = after(dispctl, [LONG, scroll, text("", "0,0")])
    assert after(dispctl, [LONG, scroll, text("")]) == unknown


def test_a_notice_hides_the_old_text_and_then_gives_it_back(dispctl, holder):
    short, long = after(dispctl, [SHORT]), after(dispctl, [LONG])
    assert dispctl.snapshot(*SHORT, "--for", "10min", *OLED) == short
    assert dispctl.snapshot("clear", "--overlays", *OLED) == long
    assert dispctl.snapshot(*SHORT, *OLED) == short


def test_text_that_was_an_overlay_is_replaced(dispctl, holder):
    short = after(dispctl, [("clear",), SHORT])
    dispctl("clear", *OLED)
    with dispctl.start("scroll", *OLED) as scroll:
        try:
            eventually(lambda: dispctl.json("status", *OLED)["holder"]["feeds"])
            dispctl(*LONG, *OLED)
            dispctl("scroll", "--stop", *OLED)
        finally:
            scroll.kill()
    assert dispctl.snapshot(*SHORT, *OLED) == short
