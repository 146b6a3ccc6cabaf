"""dispctl mirror as its users run it: ffmpeg, Xvfb, signals and the service manager's socket."""

import ctypes
import fcntl
import json
import os
import re
import select
import signal
import socket
import struct
import subprocess
import time

import pytest
from PIL import Image

from holders import BLACK, BLUE, GREEN, PATIENCE, RED, WHITE, eventually, same

OLED = ("--chip", "oled128", "--device", "sim")
RAW = ("--source", "-", "--source-size", "128x128")


def flat(color):
    return bytes(color) * 128 * 128


def bars(size=128):
    picture = Image.new("RGB", (size, size), WHITE)
    picture.paste(RED, (0, 0, size // 2, size // 2))
    picture.paste(GREEN, (size // 2, 0, size, size // 2))
    picture.paste(BLUE, (0, size // 2, size // 2, size))
    return picture


def write_screen(path, picture):
    """Replace a file with the picture, as Xvfb would hold it at a depth of 24."""
    width, height = picture.size
    header = [100, 7, 2, 24, width, height, 0, 0, 32, 0, 32, 32, 4 * width, 4,
              0xff0000, 0xff00, 0xff, 8, 0, 0, width, height, 0, 0, 0]
    new = path.with_suffix(".new")
    new.write_bytes(struct.pack(">25I", *header) + picture.tobytes("raw", "BGRX"))
    new.replace(path)


class Daemon:
    """A running mirror, with its log."""

    def __init__(self, dispctl, arguments, **options):
        self.folder = dispctl.folder
        with open(self.folder / "log", "wb") as log:
            self.process = dispctl.start("mirror", *arguments, "--json", "--snapshot", "now.png",
                                         stderr=log, **options)

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def says(self, text, times=1):
        eventually(lambda: self.log.count(text) >= times or self.process.poll() is not None)
        assert self.log.count(text) >= times, self.log

    def signal(self, number, answer):
        self.says("mirroring")
        before = self.log.count(answer)
        self.process.send_signal(number)
        self.says(answer, before + 1)

    def counts(self):
        self.signal(signal.SIGUSR1, ", errors ")
        line = re.findall(r"frames \d.*", self.log)[-1]
        return {key: int(value) for key, value in re.findall(r"(\w+) (\d+)", line)}

    def picture(self):
        self.counts()
        return Image.open(self.folder / "now.png").convert("RGB")

    def shows(self, picture):
        eventually(lambda: same(self.picture(), picture))

    def finish(self, number=None):
        if number:
            self.process.send_signal(number)
        out, _ = self.process.communicate(timeout=PATIENCE)
        assert self.process.returncode == 0, self.log
        return json.loads(out)


@pytest.fixture
def processes():
    started = []
    yield started
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def daemon(dispctl, processes):
    def start(*arguments, **options):
        running = Daemon(dispctl, arguments, **options)
        processes.append(running.process)
        return running
    return start


@pytest.fixture
def screen(dispctl):
    write_screen(dispctl.folder / "screen", bars())
    return dispctl.folder / "screen"


# Raw frames


@pytest.mark.parametrize("name", """rgb24 bgr24 rgb0 bgr0 0rgb 0bgr rgba bgra argb abgr rgb565
    rgb565le rgb565be bgr565le bgr565be rgb555le rgb555be x2rgb10le x2bgr10le rgb48le rgb48be
    gray gray8 gray16le gray16be ya8""".split())
def test_formats_mean_what_ffmpeg_means(dispctl, name):
    picture = bars()
    if name.startswith(("gray", "ya")):
        picture = picture.convert("L").convert("RGB")
    else:
        picture.paste((48, 96, 192), (64, 64, 128, 128))
    frame = subprocess.run(
        ["ffmpeg", "-v", "error", "-f", "rawvideo", "-s", "128x128", "-pix_fmt", "rgb24", "-i",
         "-", "-pix_fmt", name, "-f", "rawvideo", "-"],
        input=picture.tobytes(), stdout=subprocess.PIPE, check=True).stdout
    shown = dispctl.snapshot("mirror", *OLED, *RAW, "--source-format", name, input=frame)
    for x in (0, 64):
        for y in (0, 64):
            mean = shown.crop((x, y, x + 64, y + 64)).resize((1, 1), Image.BOX).getpixel((0, 0))
            assert mean == pytest.approx(picture.getpixel((x, y)), abs=12)


def test_a_pipe_that_is_ahead_plays_every_frame_and_leaves_the_last(dispctl, daemon):
    video = subprocess.check_output(
        ["ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=size=128x128:rate=20:d=1",
         "-pix_fmt", "rgb24", "-f", "rawvideo", "-"])
    # All of it is in the pipe first, since a busy host can slow a producer until it seems live.
    reader, writer = os.pipe()
    fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, len(video))
    with open(writer, "wb") as pipe:
        pipe.write(video)
    with open(reader) as pipe:
        result = daemon(*OLED, *RAW, "--fps", 200, stdin=pipe).finish()
    assert [result[key] for key in ("frames", "shown", "dropped", "power")] == [20, 20, 0, "on"]
    Image.frombytes("RGB", (128, 128), video[-128 * 128 * 3:]).save(dispctl.folder / "last.png")
    assert same(Image.open(dispctl.folder / "now.png").convert("RGB"),
                dispctl.snapshot("write-image", *OLED, "--dither", "ordered", "last.png"))


def test_a_live_pipe_drops_stale_frames_but_never_the_last(daemon):
    running = daemon(*OLED, *RAW, "--fps", 1, stdin=subprocess.PIPE)
    for level in range(40):
        running.process.stdin.write(flat((6 * level, 0, 0) if level < 39 else GREEN))
        running.process.stdin.flush()
        time.sleep(0.03)
    result = running.finish()
    assert result["frames"] == result["shown"] + result["dropped"] == 40
    assert result["dropped"] > result["shown"]
    assert running.log.count("is live") == 1
    assert Image.open(running.folder / "now.png").convert("RGB").getcolors() == [(128 * 128, GREEN)]


def test_pace_overrides_the_guess(dispctl):
    frames = b"".join(flat((6 * level, 0, 0)) for level in range(20)) + flat(GREEN)
    options = ("mirror", *OLED, *RAW, "--pace")
    assert dispctl.json(*options, "all", "--fps", "500 Hz", input=frames)["dropped"] == 0
    assert dispctl.json(*options, "live", "--fps", 1, input=frames)["dropped"] > 0
    assert dispctl.snapshot("regdump", *OLED).getpixel((5, 5)) == GREEN


def test_a_transfer_that_a_retry_makes_good_is_counted(dispctl):
    result = dispctl.json("mirror", *OLED, *RAW, "--sim", "fail-after=5", input=flat(GREEN))
    assert (result["errors"], result["failed_transfers"]) == (0, 1)


def test_frames_counts_what_is_taken_from_a_file(dispctl):
    (dispctl.folder / "clip").write_bytes(flat(RED) + flat(RED) + flat(GREEN) + flat(BLUE))
    options = ("mirror", *OLED, "--source", "clip", "--source-size", "128x128", "--frames", 3)
    result = dispctl.json(*options)
    assert (result["frames"], result["shown"], result["errors"]) == (3, 2, 0)
    assert dispctl.snapshot(*options).getpixel((5, 5)) == GREEN


def test_a_short_last_frame_is_an_error_that_leaves_the_one_before(dispctl):
    result = dispctl("mirror", *OLED, *RAW, "--json", input=flat(BLUE) + bytes(100), status=2)
    assert "frame 2 has 100 of its 49152 bytes" in result.stderr
    assert json.loads(result.stdout)["frames"] == 1
    assert dispctl.snapshot("power", "on", *OLED).getpixel((5, 5)) == BLUE


@pytest.mark.parametrize("crop", ["64,0,64x32", "64x32+64+0", "64,0,64,32"])
def test_each_way_to_write_a_crop(dispctl, screen, crop):
    shown = dispctl.snapshot("mirror", *OLED, "--source", screen, "--frames", 1, "--crop", crop)
    assert shown.getbbox() == (0, 32, 128, 96)
    assert sorted(shown.getcolors()) == [(128 * 64, BLACK), (128 * 64, GREEN)]


@pytest.mark.parametrize("arguments, status, message", [
    ((*RAW, "--source-format", "yuv420p"), 2, "rgb24"),
    (("--source", "-"), 2, "raw frames do not say how large they are; give --source-size"),
    (RAW, 2, "held no frames"),
    (("--source", "-", "--source-size", "32000x32000"), 2, "over the limit"),
    (("--source", "-", "--source-size", "0x4"), 2, "--source-size"),
    ((*RAW, "--crop", "1,1,128x128"), 2, "outside the 128x128"),
    (("--source", "screen", "--crop", "100x100+29+0"), 2, "outside the 128x128"),
    (("--source", "screen", "--crop", "0,0,0x5"), 2, "not an area"),
    (("--source", "screen", "--crop", "0,0,5x99999999999999999999"), 2, "not an area"),
    (("--source", "screen", "--fps", "0"), 2, "--fps"),
    (("--source", "screen", "--snapshot", "screen"), 2, "overwrite the input"),
    (("--source", "."), 2, "Xvfb_screen0"),
    (("--source", "/dev/null"), 2, "not a framebuffer"),
    (("--source", "junk"), 2, "not an Xvfb screen"),
    (("--source", "missing"), 1, "No such file"),
    (("--source", "missing", "--source-size", "8x8"), 1, "No such file"),
    (("--source", "/dev/fb9999"), 1, "video="),
])
def test_bad_input_gets_one_message_and_sends_nothing(dispctl, screen, arguments, status, message):
    (dispctl.folder / "junk").write_bytes(b"junk" * 100)
    result = dispctl("mirror", *OLED, *arguments, status=status)
    assert message in result.stderr and result.stderr.count("\n") == 1
    assert not list(dispctl.folder.glob("state/*.state"))


def test_a_panel_that_never_works_ends_the_run(dispctl, screen):
    result = dispctl("mirror", "--chip", "ste2007", "--device", "sim", "--bus", "i2c",
                     "--sim", "absent=on", "--source", screen, status=1)
    assert result.stderr.count("tried again") == 1


# Screens


@pytest.mark.parametrize("depth", [8, 15, 16, 24, 30])
def test_a_real_program_in_a_real_xvfb(dispctl, daemon, processes, depth):
    ready, tell = os.pipe()
    processes.append(subprocess.Popen(
        ["Xvfb", "-displayfd", str(tell), "-nolisten", "tcp", "-noreset", "-nocursor", "-br",
         "-screen", "0", f"256x256x{depth}", "-fbdir", dispctl.folder],
        pass_fds=[tell], stderr=subprocess.DEVNULL))
    os.close(tell)
    with open(ready) as answer:
        display = ":" + answer.readline().strip()
    running = daemon(*OLED, "--source", "Xvfb_screen0")
    running.shows(Image.new("RGB", (128, 128)))

    logo = subprocess.Popen(["xlogo", "-display", display, "-geometry", "128x128+128+0",
                             "-bw", "0", "-bg", "red", "-fg", "blue"], stderr=subprocess.DEVNULL)
    processes.append(logo)
    eventually(lambda: {RED, BLUE} <= {color for _, color in running.picture().getcolors(9999)})
    assert running.picture().getbbox() == (64, 0, 128, 64)
    logo.terminate()
    running.shows(Image.new("RGB", (128, 128)))
    processes[0].terminate()
    running.says("waiting for the source")


def test_a_still_screen_costs_no_traffic_and_one_pixel_is_still_seen(daemon, screen):
    running = daemon(*OLED, "--source", screen)
    running.shows(bars())
    before = running.counts()
    eventually(lambda: running.counts()["frames"] > before["frames"] + 20)
    assert running.counts()["bytes"] == before["bytes"]
    with open(screen, "r+b") as file:
        file.seek(-4, os.SEEK_END)
        file.write(bytes(4))
    eventually(lambda: running.picture().getpixel((127, 127)) == BLACK)
    assert running.counts()["bytes"] - before["bytes"] < 20


def test_a_screen_may_shrink_go_and_come_back_at_another_size(daemon, screen):
    running = daemon(*OLED, "--source", screen)
    running.shows(bars())
    os.truncate(screen, 5000)
    running.says("waiting for the source")
    screen.unlink()
    running.shows(bars())
    write_screen(screen, bars(256).rotate(90))
    running.shows(bars().rotate(90))
    assert running.finish(signal.SIGTERM)["errors"] == 1
    assert [running.log.count(text) for text in ("waiting for", "is back", "256x256")] == [1, 1, 1]


# Signals


@pytest.mark.parametrize("number, options, power", [
    (signal.SIGTERM, (), "off"), (signal.SIGINT, (), "off"),
    (signal.SIGTERM, ("--keep",), "on"), (signal.SIGQUIT, (), "on")])
def test_signals_that_end_it(daemon, screen, number, options, power):
    running = daemon(*OLED, "--source", screen, *options)
    running.shows(bars())
    result = running.finish(number)
    assert (result["power"], result["simulator"]["readings"]["lit"]) == (power, power == "on")
    assert f"bytes {result['bytes']}, errors 0" in running.log.splitlines()[-1]


def test_a_signal_ends_a_wait_for_a_silent_pipe(daemon):
    running = daemon(*OLED, *RAW, stdin=subprocess.PIPE)
    running.process.stdin.write(flat(RED) + bytes(10))
    running.process.stdin.flush()
    running.shows(Image.new("RGB", (128, 128), RED))
    running.process.terminate()
    assert running.process.wait(PATIENCE) == 0


class Config:
    def __init__(self, folder, **base):
        self.path = folder / "panel.conf"
        self.base = {"device": "sim", "source": "screen", "state-dir": "state", **base}
        self.write()

    def write(self, **changes):
        keys = {**self.base, **changes}
        self.path.write_text("[panel desk]\n" + "".join(f"{k} = {v}\n" for k, v in keys.items()))

    def reload(self, running, answer="is reloaded", **changes):
        self.write(**changes)
        running.signal(signal.SIGHUP, answer)


def test_a_reload_takes_up_settings_modes_wiring_and_chips(dispctl, daemon, screen):
    config = Config(dispctl.folder, chip="oled128")
    running = daemon("--config", config.path, "--flip", "x")
    flipped = bars().transpose(Image.FLIP_LEFT_RIGHT)
    running.shows(flipped)
    config.reload(running, rotate=90)
    running.shows(flipped.rotate(-90))
    config.reload(running, speed="1M", crop="0,0,8x8")
    running.shows(Image.new("RGB", (128, 128), RED))
    for mode, levels in ("gray4", 3), ("mono", 2):
        config.reload(running, chip="st75161", mode=mode, dither="none", tone="raw")
        eventually(lambda: len(running.picture().getcolors()) == levels + (mode == "gray4"))
    assert running.finish(signal.SIGTERM)["mode"] == "mono"


@pytest.mark.parametrize("change", [
    {"rotate": 45}, {"nonsense": 1}, {"crop": "0,0,999x9"}, {"source": "missing"},
    {"size": "500x500"}, {"device": "./spidev-missing", "dc": "GPIO25"},
    {"chip": "ste2007", "bus": "i2c", "sim": "absent=on"}], ids=str)
def test_a_broken_config_leaves_the_old_one_running(dispctl, daemon, screen, change):
    config = Config(dispctl.folder, chip="oled128")
    running = daemon("--config", config.path)
    running.shows(bars())
    config.reload(running, "keeping the old configuration", **change)
    write_screen(screen, bars().rotate(180))
    running.shows(bars().rotate(180))
    assert running.finish(signal.SIGTERM)["chip"] == "oled128"


def test_a_reload_keeps_its_place_in_a_pipe(dispctl, daemon):
    config = Config(dispctl.folder, chip="oled128")
    running = daemon("--config", config.path, *RAW, stdin=subprocess.PIPE)
    running.process.stdin.write(bars().tobytes())
    running.process.stdin.flush()
    running.shows(bars())
    config.reload(running, rotate=180)
    running.shows(bars().rotate(180))
    running.process.stdin.write(flat(BLUE)[:1000])
    running.process.stdin.flush()
    config.reload(running)
    running.process.stdin.write(flat(BLUE)[1000:])
    assert running.finish()["frames"] == 2
    assert Image.open(running.folder / "now.png").convert("RGB").getcolors() == [(128 * 128, BLUE)]


def test_thermal_shutdown_while_running(dispctl, daemon, screen):
    config = Config(dispctl.folder, chip="stled524", fit="stretch")
    running = daemon("--config", config.path)
    eventually(lambda: running.counts()["shown"])
    before = running.picture()
    config.reload(running, sim="fault=thermal")
    running.says("thermal shutdown")
    assert running.picture().getbbox() is None
    config.reload(running, sim="fault=none")
    running.says("recovered")
    assert before.getbbox() and same(running.picture(), before)


# The service manager


@pytest.fixture(params=["path", "abstract"])
def manager(request, tmp_path_factory):
    """A socket, and the environment that names it."""
    path = str(tmp_path_factory.mktemp("s") / "notify")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(path if request.param == "path" else "\0" + path)
        listener.settimeout(PATIENCE)
        yield listener, {"NOTIFY_SOCKET": path if request.param == "path" else "@" + path,
                         "WATCHDOG_USEC": "150000"}


def heard_before(listener, last):
    return list(iter(lambda: listener.recv(4096).decode(), last))


def test_readiness_watchdog_reload_and_stop(daemon, screen, manager):
    listener, env = manager
    running = daemon(*OLED, "--source", screen, env=env)
    heard_before(listener, "READY=1")
    assert same(running.picture(), bars())
    for _ in range(5):
        heard_before(listener, "WATCHDOG=1")
    running.process.send_signal(signal.SIGHUP)
    heard = "\n".join(heard_before(listener, "READY=1"))
    assert re.search(r"RELOADING=1\nMONOTONIC_USEC=\d+\n(?s:.*)STATUS=the config", heard)
    running.process.terminate()
    heard_before(listener, "STOPPING=1")
    assert running.finish()["power"] == "off"


def test_a_watchdog_for_another_process_is_left_alone(dispctl, screen, manager):
    listener, env = manager
    dispctl("mirror", *OLED, "--source", screen, "--frames", 5, env={**env, "WATCHDOG_PID": "1"})
    heard = heard_before(listener, "STOPPING=1")
    assert "READY=1" in heard and "WATCHDOG=1" not in heard


def test_no_ping_is_sent_for_a_thread_that_hangs(daemon, screen, manager):
    seize, interrupt, detach, any_child = 0x4206, 0x4207, 17, 0x40000000
    ptrace = ctypes.CDLL(None).ptrace
    listener, env = manager
    running = daemon(*OLED, "--source", screen, env=env)
    heard_before(listener, "READY=1")
    pid = running.process.pid
    thread = int(os.listdir(f"/proc/{pid}/task")[-1])
    if ptrace(seize, thread, None, None):
        pytest.skip("this system does not let a process stop its child's thread")
    try:
        ptrace(interrupt, thread, None, None)
        os.waitpid(thread, any_child)
        eventually(lambda: not (select.select([listener], [], [], 1)[0] and listener.recv(4096)))
    finally:
        ptrace(detach, thread, None, None)
    heard_before(listener, "WATCHDOG=1")
    assert running.counts()["shown"] == 1


def test_at_keeps_the_rest_of_the_screen(dispctl):
    dispctl("clear", *OLED, "--background", "blue")
    patch = ("mirror", *OLED, "--source", "-", "--source-size", "8x4")
    wanted = Image.new("RGB", (128, 128), BLUE)
    wanted.paste(RED, (3, 5, 11, 9))
    assert same(dispctl.snapshot(*patch, "--at", "3,5", input=bytes(RED) * 32), wanted)
    assert "--at" in dispctl(*patch, "--at", "128,0", status=2).stderr
