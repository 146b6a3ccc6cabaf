"""Each command on each chip, and on each serial bus."""

import json
from dataclasses import replace

import pytest
from PIL import Image

from panels import transfers, wire

WIRINGS = [
    wire("stv8105", "spi4", "spidev0.0"),
    wire("oled128", "spi4", "spidev0.0"),
    wire("stled524", "spi", "spidev0.0"),
    replace(wire("ste2007", "spi3", "spidev0.0"), readback="3wire"),
    replace(wire("st75161", "spi4", "spidev0.0"), readback="miso"),
    wire("st75161", "i2c", "i2c-1")]
SETTING = {"stv8105": "brightness=40", "oled128": "brightness=40", "stled524": "brightness=40",
           "ste2007": "contrast=70", "st75161": "contrast=70"}
# Each chip's own command for "display off".
DARKEN = {"stv8105": ["cmd 10 00"], "oled128": ["cmd 02", "data 00"], "ste2007": ["cmd ae"],
          "stled524": ["frame 00 00 00"], "st75161": ["cmd 30 ae"]}


def name(wiring):
    return f"{wiring.chip}-{wiring.bus}-{wiring.nodes[0]}-{wiring.readback}"


def rolled(codes, width, right, down):
    height = len(codes) // width
    return [codes[(y - down) % height * width + (x - right) % width]
            for y in range(height) for x in range(width)]


@pytest.mark.parametrize("wiring", WIRINGS, ids=name)
def test_every_command(attach, dispctl, wiring):
    panel = attach(wiring)

    def as_simulated(*command):
        """The pins must give what the same command gives on the simulator."""
        result = panel(*command)
        report = dispctl.json(*command, "--chip", wiring.chip, "--bus", wiring.bus, "-d", "sim",
                              "--snapshot", "twin.png")
        view = panel.look()
        assert view.image.tobytes() == Image.open(dispctl.folder / "twin.png").tobytes(), command
        assert view.readings == pytest.approx(report["simulator"]["readings"]), command
        return result

    as_simulated("init")
    as_simulated("text", "Hi", "--font=builtin")
    assert any(panel.look().codes)
    as_simulated("test-pattern")
    pattern = panel.look()
    panel("scroll", "--direction=up", "--steps=3", "--rate=200")
    dispctl("scroll", "--direction=up", "--steps=3", "--rate=200", "--chip", wiring.chip,
            "--bus", wiring.bus, "-d", "sim")
    assert panel.look().codes == rolled(pattern.codes, panel.size[0], 0, -3)
    as_simulated("set", SETTING[wiring.chip], "invert=on")
    assert panel.look().image.tobytes() != pattern.image.tobytes()
    as_simulated("power", "sleep")
    assert not panel.look().readings["lit"]
    as_simulated("clear")
    assert panel.look().readings["lit"]
    assert "MISMATCH" not in panel("regdump").stdout
    panel("send", *DARKEN[wiring.chip])
    assert not panel.look().readings["lit"]


@pytest.mark.parametrize("chip, bus, node, inverted", [
    ("st75161", "spi4", "spidev0.0", ()), ("ste2007", "i2c", "i2c-1", ("supply", "backlight")),
    ("oled128", "spi4", "spidev1.0", ("reset",))])
def test_power_keeps_the_order_of_supply_reset_and_backlight(attach, chip, bus, node, inverted):
    panel = attach(replace(wire(chip, bus, node, supply=22, backlight=18), inverted=inverted))

    def story(events):
        """Edges as the chip sees them, with each run of transfers as "bus"."""
        roles = {str(panel.wiring.pins[role]): role for role in ("supply", "reset", "backlight")}
        told = []
        for event in events:
            if event.kind == "gpio" and (role := roles.get(event.fields[0])):
                told.append(f"{role} {int(event.fields[1]) ^ (role in inverted)}")
            elif transfers([event]) and told[-1:] != ["bus"]:
                told.append("bus")
        return told

    first = story(panel.write_random(1).events)
    assert first == ["supply 1", "backlight 0", "reset 1", "reset 0", "reset 1", "bus",
                     "backlight 1"]
    shown = panel.look().codes
    assert story(panel("power", "off").events) == ["backlight 0", "bus", "reset 0", "supply 0"]
    assert panel("regdump").events == []
    # No pin of a chip may be driven high before its supply is.
    assert story(panel("power", "on").events) == ["supply 1", "reset 1", "reset 0", "reset 1",
                                                  "bus", "backlight 1"]
    assert panel.look().codes == shown


def registers(panel, *arguments):
    dump = json.loads(panel("regdump", "--json", *arguments).stdout)["registers"]
    return {register["name"]: register for register in dump}


@pytest.mark.parametrize("wiring", [
    replace(wire("st75161", bus, node), readback=readback) for bus, node, readback in [
        ("spi4", "spidev0.0", "miso"), ("spi4", "spidev0.0", "3wire"),
        ("spi3", "spidev0.0", "miso"), ("spi3", "spidev1.0", "3wire"),
        ("i2c", "i2c-1", "none"), ("i2c", "i2c-4", "none")]], ids=name)
def test_regdump_reads_the_chip_and_not_the_saved_state(attach, wiring):
    panel = attach(wiring)
    panel("init", "--set=vop=13.88")
    vop = registers(panel)["VOP"]
    assert (vop["source"], vop["bytes"]) == ("read", [257 % 64, 257 // 64])


def test_regdump_shows_a_chip_that_has_lost_its_registers(attach):
    panel = attach(wire("stled524", "spi", "spidev0.0"))
    panel("init")
    panel.control("power-cycle=on")
    assert "MISMATCH" in panel("regdump").stdout


@pytest.mark.parametrize("chip, bus, node", [
    ("stled524", "spi", "spidev0.0"), ("st75161", "i2c", "i2c-2")])
def test_ram_is_read_back(attach, board, chip, bus, node):
    panel = attach(wire(chip, bus, node))
    panel.write_random(1)
    panel("regdump", "--ram=ram.png")
    read = Image.open(board.share / "ram.png").convert("L").getdata()
    shown = panel.look().image.convert("L").getdata()
    assert max(abs(a - b) for a, b in zip(read, shown, strict=True)) <= 1


def test_send_reads(attach):
    panel = attach(wire("stled524", "spi", "spidev1.0"))
    assert panel("send", "frame 00 21 5a", "frame 01 21", "read 00").stdout == "read 5a\n"


def test_the_judge_objects_to_a_broken_rule(attach):
    with pytest.raises(AssertionError, match="no register to write at 02h"):
        attach(wire("stled524", "spi", "spidev0.0"))("send", "frame 00 02 00")


def test_the_stled524_scrolls_with_its_engine(attach):
    panel = attach(wire("stled524", "spi", "spidev0.0"))
    panel.write_random(1)
    before = panel.look().codes
    result = panel("scroll", "--direction=left", "--steps=29", "--rate=78", "--json")
    assert "scroll engine" in result.stdout
    assert panel.look().codes == rolled(before, 24, -29, 0)


@pytest.mark.parametrize("chip, bus, effect", [("oled128", "spi4", "multi-scroll"),
                                               ("stled524", "spi", "breathe")])
def test_an_effect_runs_in_the_chip_until_it_is_stopped(attach, board, chip, bus, effect):
    panel = attach(wire(chip, bus, "spidev0.0"))
    panel.write_random(1)
    still = panel.look().image.tobytes()
    panel("effect", effect)
    pictures, events = set(), len(board.events)

    def has_moved():
        board.shell(":")  # which tells the judge the time
        pictures.add(panel.look().image.tobytes())
        return len(pictures) >= 3

    board.poll(has_moved, "the picture to move")
    assert len(board.events) == events
    panel("effect", "--stop")
    assert panel.look().image.tobytes() == still
