"""The examples that are about sharing a panel, with and without a holder."""

import re
import subprocess

import pytest
from PIL import Image

from holders import eventually

PANEL = ("--module", "ssd1306-128x64", "--device", "sim")


def holder(dispctl):
    return dispctl.json("status", *PANEL)["holder"]


@pytest.fixture(params=["alone", "under serve"])
def example(dispctl, request):
    """Starts an example, and ends whatever is left running."""
    started = []

    def start(name, *arguments):
        started.append(subprocess.Popen([dispctl.root / "examples" / name, *arguments, *PANEL],
                                        cwd=dispctl.folder, env=dispctl.env, text=True,
                                        stdin=subprocess.PIPE, stdout=subprocess.DEVNULL))
        return started[-1]

    if request.param == "under serve":
        started.append(dispctl.start("serve", "--quiet", *PANEL))
        eventually(lambda: holder(dispctl))
    yield start
    for process in reversed(started):
        process.terminate()
        process.communicate(timeout=60)


def lit(dispctl):
    return dispctl.snapshot("status", *PANEL).convert("L").point(lambda value: 255 * (value > 0))


def test_now_playing(dispctl, example):
    script = example("now-playing")
    # A stream with no length, and then a song whose names a shell or an option parser would spoil.
    print("||Radio|\n200|200|--help $(x)|A | long title, which has to move", file=script.stdin,
          flush=True)
    eventually(lambda: lit(dispctl).getpixel((120, 59)) and
               (holder(dispctl) or {}).get("feeds") == 1)
    title, rest = (0, 0, 128, 32), (0, 32, 128, 64)
    first = lit(dispctl)
    eventually(lambda: lit(dispctl).crop(title) != first.crop(title))
    assert first.crop((0, 32, 128, 48)).getbbox() and lit(dispctl).crop(rest) == first.crop(rest)
    script.stdin.close()
    script.stdin = None
    assert script.wait(60) == 0
    assert not (holder(dispctl) or {}).get("feeds")


def test_night_dimming(dispctl, example):
    unit = (dispctl.root / "examples/night-dimming@.service").read_text()
    settings = re.search(r"ExecStart=\S+/night-dimming (.*) --panel %i", unit)[1].split()
    date = dispctl.folder / "date"
    dispctl.env["PATH"] = f"{dispctl.folder}:{dispctl.env['PATH']}"
    for hour, brightness in ("22", 5), ("07", 100), ("06", 5), ("21", 100):
        date.write_text(f"#!/bin/sh\necho {hour}\n")
        date.chmod(0o755)
        assert example("night-dimming", *settings).wait(60) == 0
        assert dispctl.json("get", "brightness", *PANEL)["settings"] == \
            {"brightness": pytest.approx(brightness, abs=0.5)}


def test_night_dimmings_units_verify(dispctl):
    for unit in dispctl.root.glob("examples/night-dimming@.*"):
        (dispctl.folder / unit.name).write_text(
            unit.read_text().replace("/usr/local/bin", str(unit.parent)))
    result = subprocess.run(["systemd-analyze", "verify", "./night-dimming@desk.timer",
                             "./night-dimming@desk.service"], cwd=dispctl.folder,
                            capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


def test_pillow_frames(dispctl, example):
    assert example("pillow-frames.py", "4", "--snapshot=last.png").wait(60) == 0
    assert Image.open(dispctl.folder / "last.png").getbbox() == (6, 6, 23, 23)
