"""E-paper on the real kernel, where a refresh takes its time and BUSY has edges."""

import pytest

from panels import module, transfers

SSD1680 = module("waveshare-2.13-epaper-v4")
UC8151 = module("waveshare-2.9d-epaper")


def assert_asleep(panel):
    readings = panel.look().readings
    assert (readings["deep-sleep"], readings["lit"]) == (1, 0)


def start_refresh(panel):
    """Returns once the chip has been told to refresh."""
    job = panel.start("clear", "--background=black")
    panel.board.await_events(lambda: any(
        event.fields[-1] == "20" for event in transfers(panel.board.events[job.first_event:])),
        "the refresh to start")
    return job


@pytest.mark.parametrize("wiring", [SSD1680, UC8151], ids=["ssd1680", "uc8151"])
def test_a_refresh_is_waited_for_on_the_edge(attach, wiring):
    panel = attach(wiring)
    kinds = [event.kind for event in panel.write_noise(1).events]
    assert_asleep(panel)
    assert kinds.count("sense") < 40, "the line is not polled"


def test_a_signal_waits_until_the_panel_sleeps(attach):
    panel = attach(SSD1680)
    panel.finish(start_refresh(panel), "TERM", status=143)
    assert_asleep(panel)
    assert all(panel.look().codes)
    assert panel("clear", "--background=black").events == [], "the state was saved"


def test_the_command_after_a_killed_one_lets_its_refresh_end(attach):
    panel = attach(SSD1680)
    panel.finish(start_refresh(panel), "KILL", status=137)
    panel("power", "sleep")
    assert_asleep(panel)


def test_a_stuck_busy_is_named(attach):
    panel = attach(SSD1680)
    panel.control("stuck-busy=on")
    error = panel("clear", status=1).stderr
    assert "--busy GPIO24: the line stayed high" in error
    assert "opposite polarity" in error and "--supply" in error
    assert_asleep(panel)


def test_doctor_does_not_mind_lines_that_float(attach, board):
    panel = attach(SSD1680)
    board.set(release_floats=1)
    panel("power", "sleep")
    assert "No problem was found" in panel("doctor").stdout
