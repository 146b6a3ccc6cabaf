"""Boxes, colours, adjustments, transparent backgrounds and bars, as a user runs them."""

import pytest
from PIL import Image, ImageChops, ImageStat

OLED = ["--module", "ssd1306-128x64", "--device", "sim"]
COLOR = ["--chip", "oled128", "--device", "sim"]
RED, BLUE, BLACK, WHITE = (255, 0, 0), (0, 0, 255), (0, 0, 0), (255, 255, 255)


@pytest.fixture
def icon(dispctl):
    """A black square of 4 pixels, in the middle of 8 transparent ones."""
    image = Image.new("RGBA", (8, 8))
    image.paste((0, 0, 0, 255), (2, 2, 6, 6))
    image.save(dispctl.folder / "icon.png")
    return "icon.png"


def other_than(image, color):
    """The bounding box of the dots that have another colour."""
    return ImageChops.difference(image, Image.new("RGB", image.size, color)).getbbox()


def test_an_icon_that_cannot_be_seen_gets_a_warning_with_remedies(dispctl, icon):
    for command in (["write-image"], ["convert", "-o", "out.bin"]):
        warning = dispctl(*command, icon, *OLED).stderr
        assert all(word in warning for word in ("icon.png", "--color", "--background"))
        for remedy in (["--color", "white"], ["--background", "white"], ["--negate"]):
            assert dispctl(*command, icon, *OLED, *remedy).stderr == ""


def test_an_icon_lies_over_the_screen_in_its_colour(dispctl, icon):
    dispctl("clear", *COLOR, "--background", "blue")
    shown = dispctl.snapshot("write-image", icon, *COLOR, "--at", "10,20", "--box", "16x16",
                             "--color", "red", "--background", "none")
    assert other_than(shown, BLUE) == (14, 24, 22, 32)
    assert sorted(shown.getcolors()) == [(64, RED), (128 * 128 - 64, BLUE)]


def test_a_caption_lies_over_the_screen(dispctl):
    dispctl("clear", *COLOR, "--background", "blue")
    shown = dispctl.snapshot("text", "Hi", *COLOR, "--font", "builtin", "--background", "none")
    assert {color for _, color in shown.getcolors()} == {BLUE, WHITE}


def test_a_config_files_colour_is_for_text_alone(dispctl):
    Image.new("RGB", (8, 8), BLUE).save(dispctl.folder / "blue.png")
    (dispctl.folder / "test.conf").write_text("color = red\nstate-dir = state\n")
    shown = dispctl.snapshot("write-image", "blue.png", *COLOR, "-c", "test.conf")
    assert other_than(shown, BLUE) is None


def test_a_box_is_redrawn_whole_and_the_rest_is_kept(dispctl):
    Image.new("RGB", (300, 300), RED).save(dispctl.folder / "red.png")
    dispctl("clear", *COLOR, "--background", "blue")
    shown = dispctl.snapshot("write-image", "red.png", *COLOR, "--at", "4,8", "--box", "40x20")
    assert other_than(shown, BLUE) == (4, 8, 44, 28)
    assert other_than(shown.crop((4, 8, 44, 28)), BLACK) == (10, 0, 30, 20)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_turned_photograph_fills_its_box(dispctl, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    size = (60, 30) if orientation < 5 else (30, 60)
    Image.new("L", size, 255).save(dispctl.folder / "photo.jpg", exif=exif)
    shown = dispctl.snapshot("write-image", "photo.jpg", *OLED, "--at", "5,7", "--box", "40x30")
    assert shown.getbbox() == (5, 12, 45, 32)


def test_fit_whole_keeps_pixels_square(dispctl):
    board = Image.frombytes("L", (21, 21), bytes(255 * (1 - i % 2) for i in range(21 * 21)))
    board.save(dispctl.folder / "code.png")
    shown = dispctl.snapshot("write-image", "code.png", *OLED, "--fit", "whole")
    expected = board.resize((63, 63), Image.NEAREST)
    assert shown.crop(shown.getbbox()).convert("L").tobytes() == expected.tobytes()


@pytest.mark.parametrize("options, lit", [
    ("", 0.051),
    ("--gamma 2", 0.216),
    ("--negate", 0.521),
    ("--threshold 20%", 1),
    ("--gamma 2 --threshold 60", 0),
])
def test_adjustments_change_the_share_of_lit_dots(dispctl, options, lit):
    Image.new("L", (128, 64), 64).save(dispctl.folder / "dark.png")
    shown = dispctl.snapshot("write-image", "dark.png", *OLED, *options.split())
    assert ImageStat.Stat(shown).mean[0] / 255 == pytest.approx(lit, abs=0.01)


def test_normalize_reaches_black_and_white(dispctl):
    Image.frombytes("L", (2, 1), bytes([40, 70])).save(dispctl.folder / "dull.png")
    shown = dispctl.snapshot("write-image", "dull.png", *OLED, "--normalize")
    assert (shown.getbbox(), other_than(shown, WHITE)) == ((64, 0, 128, 64), (0, 0, 64, 64))


def test_mirror_adjusts_its_frames(dispctl):
    shown = dispctl.snapshot("mirror", *OLED, "--source", "-", "--source-size", "2x1", "--negate",
                             "--source-format", "gray", input=b"\x00\xff")
    assert shown.getbbox() == (0, 0, 64, 64)


@pytest.mark.parametrize("options, cleared", [
    ("--at 3,5 --box 10x9", (3, 5, 13, 14)),
    ("--at 3,5 --box 10x9 --background none", (3, 5, 13, 14)),
    ("--at 100,50", (100, 50, 128, 64)),
    ("--box 8x4", (60, 30, 68, 34)),
])
def test_clear_takes_an_area(dispctl, options, cleared):
    dispctl("clear", *OLED, "--background", "white")
    shown = dispctl.snapshot("clear", *OLED, *options.split())
    assert other_than(shown, WHITE) == cleared
    assert shown.crop(cleared).getbbox() is None


@pytest.mark.parametrize("direction, filled", [
    ("right", (20, 60)), ("left", (100, 60)), ("up", (60, 100)), ("down", (60, 20)),
])
def test_a_bar_grows_its_way_and_replaces_the_last(dispctl, direction, filled):
    place = [*COLOR, "--at", "10,10", "--box", "100x100", "--color", "red"]
    dispctl("bar", 100, *place)
    shown = dispctl.snapshot("bar", "25%", *place, "--direction", direction)
    assert shown.getbbox() == (10, 10, 110, 110)
    assert [dot for dot in [(20, 60), (100, 60), (60, 100), (60, 20), (60, 60)]
            if shown.getpixel(dot) == RED] == [filled]


def test_a_coloured_bar_is_solid_on_a_mono_panel(dispctl):
    plain = dispctl.snapshot("bar", 40, *OLED)
    assert plain.getbbox() and dispctl.snapshot("bar", 40, *OLED, "--color", "blue") == plain


@pytest.mark.parametrize("chip", ["ssd1306", "ssd1327"])
def test_coloured_text_is_legible_on_a_panel_without_colour(dispctl, chip):
    text = "text", "Hi", "--chip", chip, "--device", "sim"
    plain = dispctl.snapshot(*text)
    assert plain.getbbox() and dispctl.snapshot(*text, "--color", "blue") == plain
    assert dispctl.snapshot(*text, "--color", "gray") != plain


@pytest.mark.parametrize("command, message", [
    ("bar 101", "from 0 to 100"),
    ("bar half", "'half'"),
    ("bar 5 --at 128,0", "off the 128x64 screen"),
    ("clear --at 0,64", "off the 128x64 screen"),
    ("clear --box 0x4", "--box"),
    ("write-image icon.png --gamma 0", "--gamma"),
    ("write-image icon.png --threshold 101", "--threshold"),
    ("write-image icon.png --color none", "not a colour"),
])
def test_bad_input_is_refused(dispctl, icon, command, message):
    assert message in dispctl(*command.split(), *OLED, status=2).stderr
