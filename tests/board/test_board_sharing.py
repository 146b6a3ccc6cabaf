"""Two panels on one D/C line and one reset line."""

import json
from dataclasses import replace

import pytest

from panels import wire

FIRST = wire("ste2007", "spi4", "spidev0.0")
SECOND = replace(wire("st75161", "spi4", "spidev0.1"), names={"reset": "0:24", "dc": "vboard:25"})


def lit(panel):
    return panel.look().readings["lit"]


def sharing(panel):
    findings = json.loads(panel("doctor", "--json").stdout)["findings"]
    return [finding["text"] for finding in findings if finding["check"] == "sharing"]


def test_only_init_resets_a_running_neighbour_and_marks_it(attach):
    first, second = attach(FIRST), attach(SECOND)
    first.write_random(1)
    shown = first.look().codes
    assert not second.levels(second.write_random(2).events, "reset")
    assert sharing(first) == [
        f"--{line} is shared with panel-spidev0.1" for line in ("dc GPIO25", "reset GPIO24")]
    assert not second.levels(second("power", "off").events, "reset")
    assert first.look().codes == shown and not lit(second)

    assert second.levels(second("init").events, "reset") == "01"
    assert not lit(first)
    assert not first.levels(first("power", "on").events, "reset")
    assert first.look().codes == shown and lit(second)

    # The last panel to go off may hold the line low.
    first("power", "off")
    assert second.levels(second("power", "off").events, "reset") == "0"


def test_doctor_sees_it_in_the_config_file_before_either_has_run(board):
    (board.share / "two.conf").write_text("".join(
        f"[panel {name}]\n" + "".join(f"{key} = {value}\n" for key, value in wiring.keys().items())
        for name, wiring in (("a", FIRST), ("b", SECOND))))
    assert "--reset 0:24 is shared with panel-spidev0.0" in (
        board.run("dispctl doctor --config=two.conf").stdout)


def test_commands_that_start_together_take_turns(attach, board):
    panels = [attach(FIRST), attach(SECOND)]
    pictures = [panel.random_picture(1) for panel in panels]
    for number, (image, _) in enumerate(pictures):
        image.save(board.share / f"{number}.png")
    jobs = [panel.start("write-image", "--tone=raw", "--dither=none", f"{number}.png")
            for number, panel in enumerate(panels)]
    for panel, job in zip(panels, jobs):
        panel.finish(job)
    assert [panel.look().codes for panel in panels] == [codes for _, codes in pictures]
    assert panels[0].levels(board.events, "reset") == "101"


def test_a_command_gets_its_turn_beside_one_that_never_rests(attach, board):
    first, second = attach(FIRST), attach(SECOND)
    # Another state folder, so that only the locks can tell of it.
    scroll = first.start("scroll", "--text=Hello", "--rate=1000", "--state-dir=/run/scratch")
    board.poll(lambda: lit(first), "the first panel to light")
    for result in second("init"), second.write_random(1):
        assert not second.levels(result.events, "reset")
    shown, since = second.look().codes, len(board.events)
    assert "shared with another panel" in sharing(second)[-1]
    assert "needs the line to itself" in second(
        "otp-burn", "--vpp=GPIO22", "--extb=GPIO23", "--value=vop-offset=1", "--serial=1",
        "--commit", "--yes", "--verify-with=true", "--log=/run/scratch/log", status=3).stderr
    board.await_events(lambda: len(board.events) > since + 100, "the scroll to go on")
    first.finish(scroll, "TERM")
    assert second.look().codes == shown and lit(first)


@pytest.mark.parametrize("command", [("init",), ("power", "off")], ids=" ".join)
def test_a_command_that_stays_keeps_no_neighbour_dark(attach, board, command):
    first = attach(wire("ste2007", "i2c", "i2c-1"))
    second = attach(replace(wire("st75161", "i2c", "i2c-1"), address=0x3d))
    board.set(release_floats=True)
    holder = first.start(*command, "--hold", "--json")
    board.await_output(holder, '"status"')
    second.write_random(1)
    assert lit(first) == (command == ("init",))
    first.finish(holder, "KILL", status=137)
    second.write_random(2)
