"""play and text --follow, alone and through a holder."""

import json
import os
import pty
import select
import signal
import subprocess
import time

import pytest
from PIL import Image, ImageChops

from holders import BLUE, GREEN, PATIENCE, RED, WHITE, eventually

OLED = ("--chip", "oled128", "--device", "sim")
MONO = ("--module", "ssd1306-128x64", "--device", "sim")
FOLLOW = ("text", "--follow", "--font", "builtin")


def colors(picture):
    return {color for _, color in picture.getcolors(1 << 16)}


def other_than(picture, color):
    return ImageChops.difference(picture, Image.new("RGB", picture.size, color)).getbbox()


def screen(dispctl, panel=OLED):
    return dispctl.snapshot("status", *panel)


def animate(dispctl, frames, name="a.gif", **options):
    frames = [Image.new("RGB", (16, 16), f) if isinstance(f, tuple) else f for f in frames]
    frames[0].save(dispctl.folder / name, save_all=True, append_images=frames[1:], duration=20,
                   lossless=True, **options)
    return name


@pytest.fixture
def start(dispctl):
    """Starts a command that stays."""
    processes = []

    def run(*arguments):
        processes.append(dispctl.start(*arguments, "--json", stdin=subprocess.PIPE, bufsize=0))
        return processes[-1]

    yield run
    for process in processes:
        process.kill()
        process.wait()


def hold(dispctl, start):
    """Starts a holder, which prints its report and then takes requests."""
    process = start("set", "contrast+=0", "--hold", *OLED)
    process.stdout.readline()
    return process


@pytest.fixture(params=["direct", "forwarded"])
def blue(request, dispctl, start):
    dispctl("clear", "--background", "blue", *OLED)
    if request.param == "forwarded":
        hold(dispctl, start)


def result(process):
    """Of a command that ends by itself, even while its input is open."""
    assert process.wait(PATIENCE) == 0, process.stderr.read()
    return json.loads(process.stdout.read())


@pytest.mark.parametrize("name", ["a.gif", "a.webp"])
def test_the_last_frame_stays(dispctl, blue, name):
    animate(dispctl, [RED, WHITE, GREEN], name, loop=0)
    assert dispctl.json("play", name, "--loops", 2, *OLED)["frames"] == 6
    assert colors(screen(dispctl)) == {GREEN}


def test_the_file_says_how_often_it_plays(dispctl):
    assert dispctl.json("play", animate(dispctl, [RED, GREEN]), *OLED)["frames"] == 2
    thrice = animate(dispctl, [RED, GREEN], "a.webp", loop=3)
    assert dispctl.json("play", thrice, *OLED)["frames"] == 6


def test_a_still_picture_is_shown(dispctl):
    Image.new("RGB", (4, 4), RED).save(dispctl.folder / "a.png")
    assert colors(dispctl.snapshot("play", "a.png", "--loops", 0, *OLED)) == {RED}


def test_an_animation_keeps_to_its_box(dispctl, blue):
    dispctl("play", animate(dispctl, [RED, GREEN]), "--at", "8,4", "--box", "40x20", *OLED)
    shown = screen(dispctl)
    assert other_than(shown, BLUE) == (8, 4, 48, 24)
    assert shown.getpixel((28, 14)) == GREEN


def test_a_sprite_leaves_no_trail(dispctl, blue):
    frames = [Image.new("RGBA", (16, 4)) for _ in range(4)]
    for index, frame in enumerate(frames):
        frame.paste((*RED, 255), (4 * index, 0, 4 * index + 4, 4))
    dispctl("play", animate(dispctl, frames, "a.webp", loop=1), "--at", "10,10", "--fit", "none",
            "--background", "none", *OLED)
    assert other_than(screen(dispctl), BLUE) == (22, 10, 26, 14)


def test_what_is_still_does_not_shimmer(dispctl):
    grey = Image.new("L", (128, 64), 120)
    marked = grey.copy()
    marked.paste(255, (0, 0, 5, 5))
    shown = [dispctl.snapshot("play", animate(dispctl, frames), *MONO)
             for frames in ([grey, marked], [marked, grey])]
    assert len(colors(shown[1])) == 2
    assert ImageChops.difference(*shown).getbbox() == (0, 0, 5, 5)


def test_time_is_kept_by_dropping_frames(dispctl, start):
    player = start("play", animate(dispctl, [RED, GREEN], loop=0), *OLED)
    eventually(lambda: colors(screen(dispctl)) == {GREEN})
    player.send_signal(signal.SIGSTOP)
    time.sleep(0.3)
    player.send_signal(signal.SIGCONT)
    screen(dispctl)
    dispctl("scroll", "--stop", *OLED)
    assert result(player)["dropped"] >= 10


@pytest.mark.parametrize("ender", [("clear", "--background", "white"), ("scroll", "--stop"), None],
                         ids=["drawing", "stop", "signal"])
def test_an_endless_animation_is_ended_with_status_0(dispctl, blue, start, ender):
    player = start("play", animate(dispctl, [RED, GREEN], loop=0), *OLED)
    eventually(lambda: colors(screen(dispctl)) == {GREEN})
    if ender:
        dispctl(*ender, *OLED)
    else:
        player.terminate()
    result(player)
    assert colors(screen(dispctl)) in ([{WHITE}] if "clear" in (ender or ()) else [{RED}, {GREEN}])


def test_what_cannot_be_played_sends_nothing(dispctl):
    name = animate(dispctl, [RED, GREEN])
    assert "e-paper" in dispctl("play", name, "--chip", "ssd1680", "-d", "sim", status=2).stderr
    assert "off the" in dispctl("play", name, "--at", "128,0", *OLED, status=2).stderr
    path = dispctl.folder / name
    path.write_bytes(path.read_bytes()[:-12])
    assert name in dispctl("play", name, *OLED, status=2).stderr
    assert dispctl.json("status", *OLED)["power"] == "uninitialised"


def test_lines_show_as_they_arrive_at_the_bottom_left_of_their_box(dispctl, blue, start):
    log = start(*FOLLOW, "--at", "8,60", "--box", "100x40", *OLED)
    log.stdin.write(b"\033[38;2;255;0;0mone\n")
    eventually(lambda: RED in colors(screen(dispctl)))
    log.stdin.write(b"\033[38;2;0;255;0mtwo")
    eventually(lambda: {RED, GREEN} <= colors(screen(dispctl)))
    log.stdin.close()
    result(log)
    shown = screen(dispctl)
    assert other_than(shown, BLUE) == (8, 60, 108, 100)
    left, top, _, bottom = shown.crop((8, 60, 108, 100)).getbbox()
    assert left == 0 and top > 16 and bottom > 36


def test_a_log_outlasts_its_holder(dispctl, start):
    holder = hold(dispctl, start)
    log = start(*FOLLOW, *OLED)
    log.stdin.write(b"one\n")
    eventually(lambda: screen(dispctl).getbbox())
    holder.terminate()
    holder.wait(PATIENCE)
    log.stdin.write(b"two\n")
    log.stdin.close()
    result(log)
    assert screen(dispctl) == dispctl.snapshot(*FOLLOW, *OLED, input=b"one\ntwo\n")


def test_a_flood_of_text_does_not_shut_other_commands_out(dispctl):
    with subprocess.Popen(["yes"], stdout=subprocess.PIPE) as flood:
        log = dispctl.start(*FOLLOW, *MONO, "--json", stdin=flood.stdout)
        try:
            eventually(lambda: len(colors(screen(dispctl, MONO))) == 2)
            dispctl("clear", *MONO)
            result(log)
        finally:
            log.kill()


@pytest.mark.parametrize("extra, word", [(["log.txt"], "STRING"), (["--for", "1s"], "--for")])
def test_follow_refuses_what_it_would_ignore(dispctl, extra, word):
    assert word in dispctl(*FOLLOW, *extra, *OLED, status=2).stderr


def test_a_pipe_that_stays_open_gets_a_hint_on_a_terminal(dispctl):
    terminal, stderr = pty.openpty()
    text = dispctl.start("text", *OLED, stdin=subprocess.PIPE, stderr=stderr)
    hinted = select.select([terminal], [], [], PATIENCE)[0] and os.read(terminal, 200)
    text.communicate(b"late\n", timeout=PATIENCE)
    os.close(terminal)
    os.close(stderr)
    assert b"--follow" in hinted and text.returncode == 0
    assert screen(dispctl).getbbox()
