"""Bad input gets one clear error, sends nothing and loses nothing."""

import json
import shlex

import pytest
from PIL import Image

CASES = [
    ("write-image missing.png", "missing.png"),
    ("write-image empty.png", "empty.png"),
    ("write-image cut.png", "cut.png"),
    ("write-image words.png", "words.png"),
    ("write-image", "needs FILE"),
    ("write-image ok.png ok.png", "unexpected argument"),
    ("write-image ok.png --dither floyd", "auto, none, ordered, floyd-steinberg, atkinson"),
    ("write-image ok.png --ditter none", "did you mean --dither"),
    ("write-image ok.png --dith none", "no option '--dith'"),
    ("write-image ok.png --at 160,0", "159,159"),
    ("write-image ok.png --background mauvish", "--background"),
    ("write-image ok.png --snapshot no/folder.png", "no/folder.png"),
    ("write-image ok.png --snapshot ok.png", "overwrite the input"),
    ("clear --chip st7516", "stv8105, ste2007, oled128, stled524, st75161"),
    ("clear --chip ssd1306-128x64", "give it as --module"),
    ("clear --chip oled128 --bus i2c", "spi4, 8080, 6800"),
    ("clear --chip stv8105 --device /dev/i2c-77", "spi4, 8080"),
    ("clear --device /dev/spidev77.0", "--dc"),
    ("clear --device spidev0.0", "/dev/spidevB.C"),
    ("clear --device sim:../up", "letters, digits"),
    ("clear --speed 13M", "--overclock"),
    ("clear --bus i2c --address 0x78", "0x3c to 0x3f"),
    ("clear --mode gray16", "gray4, mono"),
    ("clear --size 161x8", "160x160"),
    ("clear --rotate 45", "0, 90, 180, 270"),
    ("clear --cascade 2", "cannot be cascaded"),
    ("clear --int GPIO4", "no such pin"),
    ("clear --dc GPIO4 --reset GPIO4", "two pins"),
    ("clear --reset GPIO4,active-lo", "active-low, active-high"),
    ("clear --sim weather=fine", "bufsiz"),
    ("set invert=on vop=18.04", "7 to 18 V"),
    ("set invert=on vop=18 contrast=60", "18.12 V"),
    ("set vop", "KEY=VALUE"),
    ("set brightness=50", "contrast"),
    ("power down", "on, sleep, off"),
    ("scroll --direction sideways", "left, right, up, down"),
    ("scroll --rate 0", "--rate"),
    ("scroll --detach", "cannot scroll by itself"),
    ("scroll --fixed-top 80 --fixed-bottom 80", "leave nothing"),
    ("scroll --image cut.png", "cut.png"),
    ("scroll --chip oled128 --detach --gap 3", "no gap"),
    ("effect zigzag", "no effects"),
    ("effect --chip oled128 sparkle", "zigzag, random"),
    ("effect --chip oled128 fade-scroll --direction down", "left, right or up"),
    ("effect --chip stled524 wave --once", "--once"),
    ("text hello --font missing.ttf", "missing.ttf"),
    ("scroll --chip oled128 --detach --rate 1900", "0.04 to 1000"),
    ("scroll --chip stled524 --detach --rate 100", "0.92 to 78"),
    ("scroll --chip stled524 --detach --rate 0.7", "0.92 to 78"),
    ("set --chip ste2007 partial=33 partial-start=64", "past the 68 lines"),
    ("set --chip ste2007 lines=49 partial=25 partial-start=32", "past the 49 lines"),
    ("scroll --chip stled524 --detach --text 'Hello world'", "longer than the screen"),
    ("effect --chip oled128 --sleep-after 5", "effect none --sleep-after 5"),
    ("effect --chip oled128 none --sleep-after 5min", "'5min' is not valid"),
    ("effect --chip oled128 zigzag --interval 300", "'300' is not valid"),
    ("effect --chip stled524 wave --sleep-after 5", "no use for --sleep-after"),
    ("set rotate=90", "--rotate to each command, or put 'rotate = 90'"),
    ("clear --set size=8x8", "--size"),
    ("regdump --ram ram.png", "I2C"),
    ("send 'cmd a7' 'line vpp 1'", "event:2"),
    ("send 'frame 00'", "cmd and data"),
    ("convert ok.png", "-o FILE"),
    ("convert ok.png -o out.h --name 'a;b'", "C identifier"),
    ("convert ok.png -o out.JPG", "--format raw"),
    ("convert cut.png -o words.png", "cut.png"),
]


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*")
            if path.is_file() and path.suffix != ".lock"}


@pytest.mark.parametrize("command, hint", CASES)
def test_it_is_refused(dispctl, command, hint):
    Image.effect_noise((200, 200), 60).save(dispctl.folder / "ok.png")
    (dispctl.folder / "cut.png").write_bytes((dispctl.folder / "ok.png").read_bytes()[:9000])
    (dispctl.folder / "empty.png").write_bytes(b"")
    (dispctl.folder / "words.png").write_text("not a picture\n")
    panel = ("--chip", "st75161", "--device", "sim")
    dispctl("test-pattern", *panel, "--trace", "trace.txt")
    before = files(dispctl.folder)
    name, *rest = shlex.split(command)
    result = dispctl(name, *panel, "--trace", "trace.txt", *rest, status=2)
    assert hint in result.stderr and result.stderr.count("\n") == 1 and result.stdout == ""
    assert files(dispctl.folder) == before


def test_the_simulator_is_never_a_fallback(dispctl):
    assert "--device" in dispctl("clear", "--chip", "ste2007", status=2).stderr
    result = dispctl("clear", "--chip", "ste2007", "--device", dispctl.folder / "i2c-9", status=1)
    assert "i2c-9 does not exist" in result.stderr and "i2c-dev" in result.stderr


def test_sim_is_refused_for_a_real_panel_whatever_the_config_holds(dispctl):
    (dispctl.folder / "a.conf").write_text("chip = ste2007\ndevice = ./i2c-9\nsnapshot = a.png\n")
    error = dispctl("clear", "-c", "a.conf", "--sim", "absent=on", status=2).stderr
    assert "--sim is only for a simulated panel" in error


@pytest.mark.parametrize("words", ["clear --ditter none", "claer", "otp-burn --serial"])
def test_a_bad_command_line_still_gives_json(dispctl, words):
    result = dispctl(*words.split(), "--json", status=2)
    assert json.loads(result.stdout) == {"status": 2, "error": result.stderr[len("dispctl: "):-1]}
    assert dispctl("text", "--ditter", "--", "--json", status=2).stdout == ""


def test_only_an_options_bare_name_is_refused_as_a_value(dispctl):
    scroll = "scroll", "--chip", "ste2007", "--device", "sim", "--steps", 0, "--text"
    assert "join them with =" in dispctl(*scroll, "--quiet", status=2).stderr
    for text in "--at=home", "--help", "--none":
        assert dispctl.snapshot(*scroll, text) == dispctl.snapshot(*scroll, "x", f"--text={text}")


def test_a_name_stays_text_in_an_error(dispctl):
    name = 'a"\\\x1b[2J\n.png'
    arguments = ("write-image", name, "--chip", "ste2007", "--device", "sim")
    assert "\\x1b[2J\\x0a" in dispctl(*arguments, status=2).stderr
    assert dispctl.json(*arguments, status=2)["error"].startswith(name[:3])
