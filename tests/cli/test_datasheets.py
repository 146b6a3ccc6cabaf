"""The bytes on the bus against the datasheets' worked examples."""

from PIL import Image

LEDS = ("--chip", "stled524", "--device", "sim")


def frames(trace):
    return [bytes.fromhex(line[6:]) for line in trace if line.startswith("frame")]


def writes(trace):
    """What an STLED524 is told, less the reads."""
    return [frame for frame in frames(trace) if frame[0] % 2 == 0]


def words(trace):
    """A byte or a delay at a time, however the lines were folded."""
    return [f"{line.split()[0]} {word}" for line in trace for word in line.split()[1:]
            if not line.startswith("line")]


def save_columns(dispctl, columns):
    picture = Image.new("L", (24, 5))
    picture.putdata([columns[x][y] for y in range(5) for x in range(24)])
    picture.save(dispctl.folder / "leds.png")


def test_stled524_table_55_then_tables_60_and_61(dispctl):
    edge, inside = [255] * 5, [255, 0, 0, 0, 255]
    save_columns(dispctl, [edge] + [inside] * 22 + [edge])
    table_55 = bytes.fromhex("ff04" * 5 + "ff04000000000000ff04" * 22 + "ff04" * 5)
    dispctl("convert", "leds.png", "--chip", "stled524", "--set", "slope=1.456", "-o", "ram")
    assert (dispctl.folder / "ram").read_bytes() == table_55
    first = writes(dispctl.trace("write-image", "leds.png", *LEDS, "--set", "slope=1.456"))
    assert first[-2:] == [b"\x02\x00" + table_55, bytes([0, 0, 1, 1])]
    second = writes(dispctl.trace("write-image", "leds.png", *LEDS))
    assert second == [b"\x04\x00" + table_55, bytes([0, 0, 1, 2])]


def test_stled524_table_56(dispctl):
    half = [0x00, 0xAA, 0xAA, 0xC3, 0xC3, 0xD2, 0xD2, 0xE1, 0xE1, 0xF0, 0xF0, 0xFF]
    levels = half + half[::-1]
    save_columns(dispctl, [[level] * 5 for level in levels])
    dispctl("convert", "leds.png", "--chip", "stled524", "--tone", "raw", "-o", "ram")
    assert (dispctl.folder / "ram").read_bytes() == b"".join(bytes([x, 0]) * 5 for x in levels)


def test_stled524_table_57_has_a_slope_for_each_digit(dispctl):
    save_columns(dispctl, [[255] * 5] * 24)
    slopes = ",".join(["1.456"] * 8 + ["2.184"] * 8 + ["4.367"] * 8)
    delays = ",".join(["0"] * 96 + ["75"] * 24)
    dispctl("convert", "leds.png", "--chip", "stled524", "--set", f"slope={slopes}",
            "--set", f"slope-delay={delays}", "-o", "ram")
    ram = (dispctl.folder / "ram").read_bytes()
    assert (ram[0x15], ram[0x51], ram[0xAB], ram[0xB3]) == (0x04, 0x08, 0x0C, 0x0F)


def test_stled524_tables_62_to_70(dispctl):
    def after(*settings):
        dispctl("init", *LEDS)
        return [frame.hex(" ") for frame in writes(dispctl.trace("set", *settings, *LEDS))]

    assert after("slope=1.456")[0] == "00 20 08"
    assert after("pwm=128") == after("brightness=50") == ["00 20 02 80"]
    dispctl("init", *LEDS)
    scroll = writes(dispctl.trace("scroll", "--direction", "up", "--rate", 12.3, "--gap", 2,
                                  "--detach", *LEDS))
    assert [frame.hex(" ") for frame in scroll[-3:-1]] == ["00 30 13 40", "00 20 24"]
    assert scroll[-1].hex(" ") in ("00 01 01", "00 01 02")


def test_stled524_table_71(dispctl):
    dispctl("init", *LEDS, "--cascade", 3)
    registers = dispctl.json("regdump", *LEDS, "--cascade", 3)["registers"]
    clocks = [(entry["source"], entry["bytes"][0] & 7) for entry in registers
              if entry["address"] == 0x10]
    assert clocks == [("read", 0b101), ("read", 0b111), ("read", 0b110)]


def test_st75161_initialisation_is_that_of_10_3_2(dispctl):
    Image.new("L", (160, 160), 0).save(dispctl.folder / "black.png")
    example = """cmd 31 d7|data 9f|cmd e0|data 00|delay 10000|cmd e3|delay 20000|cmd e1 30 94 ae
        |delay 50000|cmd 20|data 0b|cmd 81|data 36 04|cmd 31 20
        |data 00 00 00 17 17 17 00 00 1d 00 00 1d 1d 1d 00 00|cmd 32|data 00 01 02|cmd 51|data fb
        |cmd 30 f0|data 11|cmd ca|data 00 9f 00|cmd bc|data 00|cmd a6 31 40 30 77 15|data 00 9f
        |cmd 5c|data {icons}|cmd 76 30 75|data 00 27|cmd 5c|data {clear}
        |cmd 30 15|data 00 9f|cmd 75|data 00 27|cmd 5c|data {image}|cmd af"""
    expected = example.format(icons="00 " * 160, clear="00 " * 6400, image="ff " * 6400)
    trace = dispctl.trace("write-image", "black.png", "--chip", "st75161", "--device", "sim")
    assert trace[:3] == ["line reset 0", "delay 10000", "line reset 1"]
    assert words(trace[4:]) == words(expected.split("|"))


def test_ste2007_powers_up_in_the_order_of_6_1(dispctl):
    trace = words(dispctl.trace("init", "--chip", "ste2007", "--device", "sim"))
    sent = [word for word in trace if not word.startswith("delay")]
    assert sent == words(["cmd e2 24 90 a4 2f b0 10 00", "data " + "00 " * 864, "cmd af"])


def burn_phase(dispctl, *arguments):
    plan = dispctl.json("otp-burn", "--device", "sim", "--vpp", "A", "--vpp-settle", "7ms",
                        *arguments)["plan"]
    return [step["event"] for step in plan if step["phase"] == "burn"]


def test_stv8105_burn_is_that_of_11_3(dispctl):
    assert burn_phase(dispctl, "--chip", "stv8105", "--value", "brightness-a=70", "--value",
                      "brightness-b=33")[2:-1] == [
        "cmd 01 46", "cmd 02 21", "cmd f3 00", "line vpp 1", "delay 7000", "cmd f5 01",
        "delay 100000", "line vpp 0", "delay 7000", "cmd f2 f2"]


def test_st75161_burn_is_that_of_10_3_2(dispctl):
    steps = burn_phase(dispctl, "--chip", "st75161", "--extb", "B", "--value", "vop-offset=-3")
    assert steps[:3] == ["line extb 0", "line vpp 1", "delay 7000"]
    assert steps[-3:] == ["line vpp 0", "delay 7000", "line extb 1"]
    assert words(steps[3:-3]) == words(
        """cmd 30 ae|delay 50000|cmd 39 d6|data 10|cmd 31 f0|data 0d 0d 0d 0d|cmd e4|data 99|cmd e5
        |data 0f|cmd e0|data 20|delay 100000|cmd e2|delay 100000|cmd e1 30""".split("|"))
