"""The Wayland pipeline of docs/mirror.md, on a headless sway."""

import os
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from PIL import Image

NOBODY = 65534
HEADLESS = {"WLR_BACKENDS": "headless", "WLR_RENDERER": "pixman", "WLR_LIBINPUT_NO_DEVICES": "1"}


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def start():
    """Starts a process group, which ends with the test."""
    started = []

    def start(command, **options):
        started.append(subprocess.Popen(command, start_new_session=True, stdin=subprocess.DEVNULL,
                                        **options))
        return started[-1]

    yield start
    for process in reversed(started):
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@pytest.fixture
def runtime():
    """Not under pytest's folder, which only its owner can enter."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def test_wf_recorder_into_mirror(dispctl, runtime, start):
    (runtime / "config").write_text(
        "xwayland disable\noutput HEADLESS-1 mode 320x240 bg #ff0000 solid_color\n")
    env = {**dispctl.env, **HEADLESS, "XDG_RUNTIME_DIR": str(runtime)}
    user = {} if os.geteuid() else {"user": NOBODY, "group": NOBODY}  # sway refuses root
    if user:
        os.chown(runtime, NOBODY, NOBODY)
    start(["sway", "-c", runtime / "config"], env=env, cwd=runtime, **user)
    eventually(lambda: list(runtime.glob("wayland-?")) and list(runtime.glob("sway-ipc.*")))
    env["WAYLAND_DISPLAY"] = next(runtime.glob("wayland-?")).name
    env["SWAYSOCK"] = str(next(runtime.glob("sway-ipc.*")))
    subprocess.run(["swaymsg", "-q", "nop"], env=env, check=True)

    with open(dispctl.folder / "xdg/dispctl/dispctl.conf", "a") as config:
        config.write("[panel desk]\nchip = oled128\ndevice = sim\n")
    page = (dispctl.root / "docs" / "mirror.md").read_text()
    record, mirror = re.search(r"^    (wf-recorder .*) \|\n +dispctl (.*)", page, re.M).groups()
    recorder = start(record, shell=True, env=env, stdout=subprocess.PIPE)
    with dispctl.start(*mirror.split(), "--snapshot", "now.png", "--quiet",
                       stdin=recorder.stdout) as running:
        def shows(color):
            running.send_signal(signal.SIGUSR1)
            assert any(b", errors " in line for line in running.stderr)
            picture = Image.open(dispctl.folder / "now.png").convert("RGB")
            return picture.crop((0, 16, 128, 112)).getcolors() == [(128 * 96, color)]

        try:
            assert b"mirroring standard input: 320x240" in running.stderr.readline()
            eventually(lambda: shows((255, 0, 0)))
            subprocess.run(["swaymsg", "output * bg #0000ff solid_color"], env=env, check=True)
            eventually(lambda: shows((0, 0, 255)))
        finally:
            running.kill()
