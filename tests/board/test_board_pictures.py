"""Pictures arrive dot for dot through the kernel's drivers, on every bus of every chip."""

from dataclasses import replace

import pytest

from panels import transfers, wire

SPI_BUSES = [("stv8105", "spi4"), ("ste2007", "spi4"), ("ste2007", "spi3"), ("oled128", "spi4"),
             ("stled524", "spi"), ("st75161", "spi4"), ("st75161", "spi3")]
WIRINGS = [(chip, bus, "spidev0.0") for chip, bus in SPI_BUSES]
# The other controllers and adapters: 9-bit words, and each kind of limit.
WIRINGS += [("ste2007", "spi3", "spidev1.1"), ("st75161", "spi3", "spidev1.1"),
            ("ste2007", "spi3", "spidev3.0"), ("ste2007", "spi4", "spidev3.0")]
WIRINGS += [("ste2007", "i2c", f"i2c-{n}") for n in (1, 2, 3, 4)]
WIRINGS += [("st75161", "i2c", f"i2c-{n}") for n in (1, 5)]


def sizes(events):
    return [len(event.fields[-1]) // 2 for event in transfers(events)]


@pytest.mark.parametrize("chip, bus, node", WIRINGS)
def test_a_picture_arrives_and_a_second_causes_no_reset(attach, chip, bus, node):
    panel = attach(wire(chip, bus, node))
    first = panel.write_random(1)
    assert panel.levels(first.events, "reset") == "101"
    resets = panel.look().readings["resets"]

    second = panel.write_random(2)
    assert panel.levels(second.events, "reset") == ""
    assert panel.look().readings["resets"] == resets
    if bus == "spi3":
        word_sizes = {event.fields[3] for event in transfers(second.events)}
        assert word_sizes == {"9" if node == "spidev1.1" else "8"}
    if bus == "i2c":
        # Each adapter is used to its limit. The first has none, and the STE2007's pages are short.
        limit = {"i2c-2": 32, "i2c-3": 33, "i2c-4": 2, "i2c-5": 61}.get(node)
        assert max(sizes(second.events)) == limit if limit else max(sizes(second.events)) > 96


def test_messages_fill_bufsiz_or_max_transfer(attach):
    panel = attach(wire("oled128", "spi4", "spidev0.0"))
    assert max(sizes(panel.write_random(1).events)) == 4096
    assert max(sizes(panel.write_random(2, "--max-transfer=1000").events)) == 1000


def test_the_clock_is_the_one_asked_for_whatever_mode_was_left(attach, board):
    # SPI_IOC_WR_MODE: mode 3 outlives the program that set it.
    board.shell("""perl -e 'open F, "+<", "/dev/spidev0.2" and ioctl F, 0x40016b01, $_ = "\\3" """
                """or die'""")
    result = attach(wire("ste2007", "spi4", "spidev0.2")).write_random(1, "--speed=1.5M")
    assert {(event.fields[1], event.fields[2]) for event in transfers(result.events)} == {
        ("0", "1500000")}


def test_words_are_packed_on_request(attach):
    result = attach(wire("ste2007", "spi3", "spidev1.0")).write_random(1, "--pack-9bit")
    assert {event.fields[3] for event in transfers(result.events)} == {"8"}


def test_with_no_select_the_clock_idles_high_before_the_reset(attach):
    panel = attach(replace(wire("ste2007", "spi4", "spidev0.3"), spi_mode=3, has_select=False))
    assert "clock" in [event.kind for event in panel.write_noise(1).events]
    panel.write_noise(2)


def test_only_pixels_are_overclocked(attach):
    panel = attach(replace(wire("oled128", "spi4", "spidev0.0"), sim=("max-speed=30M",)))
    events = transfers(panel.write_noise(1, "--speed=30M", "--overclock").events)
    assert {event.fields[2] for event in events} == {"10000000", "30000000"}
    fast = sum(sizes([event for event in events if event.fields[2] == "30000000"]))
    assert fast and fast % (128 * 128 * 2) == 0, "whole frames, and nothing else"


def select_periods(events):
    """How many bytes went in each."""
    periods = [0]
    for event in events:
        if event.kind == "spi":
            periods[-1] += len(event.fields[-1]) // 2
        elif event.kind == "cs" or (event.kind == "gpio" and event.fields[0] == "5"):
            periods.append(0)
    return [size for size in periods if size]


@pytest.mark.parametrize("selects", [[], [5]], ids=["native", "gpio"])
def test_select_modes(attach, selects):
    panel = attach(replace(wire("ste2007", "spi4", "spidev0.0"), selects=selects))
    by_byte = select_periods(panel.write_random(1, "--select=byte").events)
    assert set(by_byte) == {1}
    by_message = panel.write_random(2, "--select=message").events
    assert select_periods(by_message) == sizes(by_message)
    panel("init", "--select=hold")  # other wiring starts from a reset, with waits between selects
    held = panel.write_random(3, "--select=hold").events
    assert select_periods(held) == [sum(sizes(held))]
    assert held[-1].kind != "spi" and held[-1].fields[1] == "1", "the select was left low"


@pytest.mark.parametrize("wiring", [
    wire("stv8105", "spi4", "spidev0.0 spidev0.1"),
    replace(wire("stv8105", "spi4", "spidev0.0"), selects=[2, 3, 4, 5]),
    wire("stled524", "spi", "spidev1.0 spidev1.1 spidev1.2", sync=6),
    replace(wire("stled524", "spi", "spidev2.0", sync=6), selects=[2, 3], inverted=("cs",)),
], ids=["stv8105-devices", "stv8105-cs", "stled524-devices", "stled524-cs"])
def test_a_cascade_is_one_picture(attach, wiring):
    panel = attach(wiring)
    panel.write_random(1)
    panel.write_random(2)


def test_a_gpio_select_spares_the_chip_on_the_native_one(attach, board):
    native = attach(wire("ste2007", "spi3", "spidev0.0"))
    native.write_random(1)
    shown = native.look().codes
    attach(replace(wire("ste2007", "spi3", "spidev0.0", reset=23), selects=[5])).write_random(2)
    assert native.look().codes == shown
    # And the next program to use the node finds its select working.
    events = board.run("printf '\\0' >/dev/spidev0.0").events
    assert [event.kind for event in events] == ["cs", "spi", "cs"]


@pytest.mark.parametrize("chip, bus, selects", [
    ("stv8105", "8080", [5]), ("oled128", "8080", [5]), ("oled128", "6800", []),
    ("st75161", "8080", []), ("st75161", "6800", [5])])
def test_a_small_picture_on_a_parallel_bus(attach, board, chip, bus, selects):
    panel = attach(replace(wire(chip, bus, "gpiochip0"), selects=selects))
    image, codes = panel.random_picture(1)
    image.crop((8, 4, 24, 16)).save(board.share / "small.png")
    panel("write-image", "--tone=raw", "--dither=none", "--fit=none", "--at=8,4", "small.png")
    width = panel.size[0]
    assert panel.look().codes == [code if 8 <= at % width < 24 and 4 <= at // width < 16 else 0
                                  for at, code in enumerate(codes)]
    if chip != "stv8105":
        dump = panel("regdump").stdout
        assert " read " in dump and "MISMATCH" not in dump


@pytest.mark.parametrize("chip, bus, node, after", [
    ("stv8105", "spi4", "spidev0.0", 31), ("oled128", "spi4", "spidev0.0", 9),
    ("stled524", "spi", "spidev0.0", 2), ("ste2007", "spi3", "spidev1.0", 0),
    ("st75161", "spi3", "spidev0.0", 1), ("st75161", "i2c", "i2c-2", 50),
    ("ste2007", "i2c", "i2c-3", 7)])
def test_a_failed_transfer_is_retried(attach, board, chip, bus, node, after):
    panel = attach(wire(chip, bus, node))
    panel("init")
    board.set(fail_count=2, fail_after=after)
    events = panel.write_random(1).events
    assert [event.kind for event in events].count("fault") == 2
    assert panel.levels(events, "reset") == ""


def test_retries_are_bounded_and_the_next_command_recovers(attach, board):
    panel = attach(wire("st75161", "spi4", "spidev0.0"))
    panel("init")
    board.set(fail_count=1000, fail_after=3)
    result = panel("test-pattern", status=1)
    assert "/dev/spidev0.0: transfer failed: Input/output error" in result.stderr
    assert 2 <= [event.kind for event in result.events].count("fault") <= 10
    board.set(fail_after=-1)
    panel.write_random(1)
