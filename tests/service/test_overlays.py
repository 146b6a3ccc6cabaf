"""Drawings above a moving picture, drawings for a time, and several marquees on one panel."""

import signal
import subprocess

import pytest

from holders import BLACK, BLUE, GREEN, RED, WHITE, eventually, picture, same, stop

TOP = ("--fixed-bottom", 88)  # rows 0 to 39
BOTTOM = ("--fixed-top", 88)


def places(panel):
    return [(overlay["x"], overlay["y"]) for overlay in panel.status()["overlays"]]


def test_an_overlay_stays_above_a_mirror_until_it_is_replaced_or_cleared(panel):
    mirror = panel.mirror()
    panel.fill(RED, 4, 4, 40, 20)
    panel.fill(WHITE, 100, 100, 8, 8)
    panel.feed(mirror, picture(GREEN))
    assert same(panel.look(), picture(GREEN, (RED, 4, 4, 40, 20), (WHITE, 100, 100, 8, 8)))
    panel.fill(BLUE, 4, 4, 10, 10)
    assert same(panel.look(), picture(GREEN, (BLUE, 4, 4, 10, 10), (WHITE, 100, 100, 8, 8)))
    assert "overlay   10x10 at 4,4\n" in panel("status").stdout
    panel("clear", "--overlays")
    assert same(panel.look(), picture(GREEN)) and not places(panel)


def test_the_whole_screen_over_a_mirror_says_how_to_remove_it(panel):
    mirror = panel.mirror()
    assert "dispctl clear --overlays" in panel("clear", "--background", "red").stderr
    panel.feed(mirror, picture(GREEN))
    assert same(panel.look(), picture(RED))
    panel("clear", "--overlays")
    assert same(panel.look(), picture(GREEN))


def test_a_timed_overlay_gives_way_to_what_is_underneath_by_then(panel):
    mirror = panel.mirror()
    panel.fill(WHITE, 0, 0, 8, 8)
    panel.fill(RED, 0, 0, 16, 16, "--for", 3600)
    assert same(panel.look(), picture(BLUE, (RED, 0, 0, 16, 16)))
    assert 3000 < panel.status()["overlays"][1]["seconds_left"] <= 3600
    panel.feed(mirror, picture(GREEN))
    panel.fill(RED, 0, 0, 20, 20, "--for", "50ms")
    panel.shows(picture(GREEN, (WHITE, 0, 0, 8, 8)))


def test_for_with_no_holder_waits_and_restores(panel):
    panel("clear", "--background", "blue")
    assert same(panel.dispctl.snapshot("clear", "--for", "50ms", *panel.options), picture(BLACK))
    assert same(panel.look(), picture(BLUE))

    # Meanwhile it is the holder, and a signal cuts the wait short.
    notice = panel.hold("clear", "--background", "red", "--at", "0,0", "--box", "16x16",
                        "--for", 3600)
    panel.fill(GREEN, 8, 8, 16, 16)
    assert same(panel.look(), picture(BLUE, (GREEN, 8, 8, 16, 16), (RED, 0, 0, 16, 16)))
    stop(notice, signal.SIGINT)
    assert same(panel.look(), picture(BLUE, (GREEN, 8, 8, 16, 16)))


@pytest.mark.parametrize("served", [False, True], ids=["alone", "served"])
def test_no_wake_keeps_the_picture_for_the_morning(panel, served):
    panel("clear", "--background", "blue")
    if served:
        panel.hold("serve")
    panel("power", "sleep")
    panel(*panel.marquee(GREEN, *BOTTOM), "--steps", 2, "--rate", 100, "--no-wake")
    panel.fill(RED, 0, 0, 8, 8, "--no-wake")
    panel.fill(WHITE, 20, 0, 8, 8, "--no-wake", "--for", "20ms")
    eventually(lambda: not places(panel))
    assert not panel.lit()
    panel("power", "on")
    assert same(panel.look(), picture(BLUE, (GREEN, 0, 88, 128, 40), (RED, 0, 0, 8, 8)))


def test_resend_repairs_a_chip_under_a_holder(panel):
    panel.mirror()
    panel.fill(RED, 0, 0, 8, 8, "--sim", "power-cycle=on", status=None)
    assert not panel.lit()
    sent = panel.dispctl.trace("clear", "--at", "0,0", "--box", "8x8", "--resend", *panel.options)
    assert "line reset 0" not in sent
    assert same(panel.look(), picture(BLUE, (BLACK, 0, 0, 8, 8)))


@pytest.mark.parametrize("direction", ["left", "up"])
def test_a_drawing_is_an_overlay_only_where_the_scroll_moves(panel, direction):
    scroll = panel.hold(*panel.marquee(BLUE, "--fixed-top", 32, "--direction", direction))
    panel.fill(RED, 0, 0, 20, 10)
    panel.fill(WHITE, 50, 24, 20, 20)
    assert places(panel) == [(50, 24)]
    # This one is in the fixed edge, but must not go beneath the overlay.
    panel.fill(GREEN, 52, 20, 8, 8)
    still = (BLACK, 0, 0, 128, 32), (RED, 0, 0, 20, 10)
    assert same(panel.look(), picture(BLUE, *still, (WHITE, 50, 24, 20, 20), (GREEN, 52, 20, 8, 8)))
    panel("clear", "--overlays")
    assert same(panel.look(), picture(BLUE, *still)) and scroll.poll() is None


def test_an_overlay_stands_still_while_the_start_address_had_been_moving(panel):
    picture(BLUE, (GREEN, 0, 0, 128, 64)).save(panel.folder / "halves.png")
    panel("write-image", "halves.png")
    panel.hold("scroll", "--direction", "up", "--rate", 60)
    panel.fill(RED, 8, 8, 16, 16)
    seen = set()

    def has_moved():
        now = panel.look()
        assert same(now.crop((8, 8, 24, 24)), picture(RED, size=(16, 16)))
        assert dict((color, count) for count, color in now.getcolors())[RED] == 256
        seen.add(now.tobytes())
        return len(seen) > 3
    eventually(has_moved)


@pytest.mark.parametrize("served", [False, True], ids=["alone", "served"])
def test_a_whole_screen_ends_a_scroll(panel, served):
    if served:
        panel.hold("serve")
    scroll = (panel.join if served else panel.hold)(*panel.marquee(BLUE))
    panel.fill(WHITE, 0, 0, 8, 8)
    panel("clear", "--background", "green", "--for", "20ms")
    panel.shows(picture(BLUE, (WHITE, 0, 0, 8, 8)))
    assert scroll.poll() is None
    assert not panel("clear", "--background", "red").stderr
    stop(scroll, None)
    assert same(panel.look(), picture(RED))


def test_a_large_answer_arrives_though_its_request_ends_the_holder(panels):
    panel = panels(("--chip", "st7796"))
    scroll = panel.hold("scroll", "--direction", "up", "--rate", 0.1)
    assert panel.dispctl.snapshot("clear", *panel.options).size == (320, 480)
    stop(scroll, None)


def test_a_new_marquee_takes_the_place_of_the_old_beneath_its_overlay(panel):
    panel.hold("serve")
    old = panel.join(*panel.marquee(BLUE))
    panel.fill(WHITE, 0, 0, 8, 8)
    panel.join(*panel.marquee(GREEN))
    stop(old, None)
    assert same(panel.look(), picture(GREEN, (WHITE, 0, 0, 8, 8)))


@pytest.mark.parametrize("served", [False, True], ids=["alone", "served"])
def test_a_refused_marquee_leaves_the_old_one_running(panel, served):
    if served:
        panel.hold("serve")
    old = (panel.join if served else panel.hold)(*panel.marquee(BLUE))
    panel.fill(WHITE, 0, 0, 8, 8)
    refusal = panel(*panel.marquee(GREEN, "--detach", "--fixed-top", 8), status=2)
    assert "by itself" in refusal.stderr
    assert panel.holder().get("feeds") == 1 and places(panel) == [(0, 0)]
    assert same(panel.look(), picture(BLUE, (WHITE, 0, 0, 8, 8))) and old.poll() is None


def test_a_refused_marquee_does_not_change_the_mode(panels):
    panel = panels(("--chip", "st75161"))
    panel("text", "--at", "0,0", "kept")
    old = panel.hold(*panel.marquee(BLACK, *BOTTOM))
    shown = panel.look()
    assert "by itself" in panel("scroll", "--detach", "--set", "mode=mono", status=2).stderr
    assert panel.holder().get("feeds") == 1
    stop(old)
    panel("power", "on")  # which resends the picture that is wanted
    assert same(panel.look(), shown)


@pytest.mark.parametrize("number", [None, signal.SIGINT, signal.SIGKILL],
                         ids=["stays", "leaves", "is killed"])
def test_two_marquees_and_a_clock(panel, number):
    first = panel.hold(*panel.marquee(RED, *TOP))
    second = panel.join(*panel.marquee(GREEN, *BOTTOM))
    both = (RED, 0, 0, 128, 40), (GREEN, 0, 88, 128, 40)
    panel.fill(WHITE, 40, 56, 48, 16)
    assert panel.holder()["feeds"] == 2 and not places(panel)
    assert same(panel.look(), picture(BLACK, *both, (WHITE, 40, 56, 48, 16)))
    if number:
        stop(first, number, 0 if number == signal.SIGINT else -number)
        eventually(lambda: panel.holder().get("pid") == second.pid)
        assert panel.holder()["feeds"] == 1
    panel.fill(BLUE, 40, 56, 48, 16)
    # What a killed holder showed was never saved.
    rows = (0, 40 if number == signal.SIGKILL else 0, 128, 128)
    assert same(panel.look().crop(rows), picture(BLACK, *both, (BLUE, 40, 56, 48, 16)).crop(rows))
    panel("scroll", "--stop")
    stop(second, None)
    assert number or stop(first, None)
    assert not panel.holder()


def test_a_marquee_over_a_mirror_goes_with_its_command(panel):
    mirror = panel.mirror()
    for end in lambda: panel("scroll", "--stop"), lambda: marquee.kill():
        marquee = panel.join(*panel.marquee(GREEN, *BOTTOM))
        assert same(panel.look(), picture(BLUE, (GREEN, 0, 88, 128, 40)))
        end()
        marquee.wait(60)
        panel.shows(picture(BLUE))
    assert mirror.poll() is None


def test_a_log_has_its_own_area_until_scroll_stop(panel):
    panel.mirror()
    log = panel.join("text", "--follow", "--at", "0,64", "--box", "128x64", stdin=subprocess.PIPE)
    log.stdin.write(b"one\n")
    log.stdin.flush()
    eventually(lambda: WHITE in [color for _, color in panel.look().getcolors(9999)])
    assert same(panel.look().crop((0, 0, 128, 64)), picture(BLUE, size=(128, 64)))
    panel("scroll", "--stop")
    assert log.wait(60) == 0 and same(panel.look(), picture(BLUE))


def test_an_animation_shares_the_panel_until_a_whole_screen_ends_it(panel):
    frames = [picture(color, size=(16, 16)) for color in (RED, GREEN)]
    frames[0].save(panel.folder / "a.gif", save_all=True, append_images=frames[1:], loop=0,
                   duration=70)
    if panel("write-image", "a.gif", "--at", "8,8", "--box", "16x16", status=None).returncode:
        pytest.skip("this build reads no GIF")
    scroll = panel.hold(*panel.marquee(BLUE, *BOTTOM))
    play = panel.join("play", "a.gif", "--at", "8,8", "--box", "16x16")
    for color in RED, GREEN:
        panel.shows(picture(BLACK, (BLUE, 0, 88, 128, 40), (color, 8, 8, 16, 16)))
    panel("clear")
    stop(play, None)
    stop(scroll, None)
    assert same(panel.look(), picture(BLACK))


@pytest.mark.parametrize("command", ["mirror", "serve"])
def test_overlays_and_settings_survive_a_fault_and_a_reload(panel, command):
    config = panel.folder / "own.conf"
    config.write_text("state-dir = state\n")
    if command == "mirror":
        holder = panel.mirror("--config", config)
    else:
        holder = panel.hold("serve", "--config", config)
        panel("clear", "--background", "blue")
    panel.fill(RED, 0, 0, 8, 8, "--for", 3600)
    panel("set", "brightness=60")
    shown = panel.look()

    def reload(text):
        config.write_text(f"state-dir = state\n{text}\n")
        holder.send_signal(signal.SIGHUP)
        eventually(lambda: b"configuration" in holder.stderr.readline())

    panel.fill(RED, 0, 0, 8, 8, "--for", 3600, "--resend", "--sim", "power-cycle=on", "--sim",
               "fail-count=12", status=1)
    for step in "fault", "", "speed = 1M", "nonsense = 1":
        if step != "fault":
            reload(step)
        panel.shows(shown)
        assert panel("get", "brightness").stdout == "60\n" and places(panel) == [(0, 0)]

    panel("power", "sleep")
    reload("speed = 2M")
    assert not panel.lit()
    panel("power", "on")
    assert same(panel.look(), shown)
