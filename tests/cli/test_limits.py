"""Each parser takes what is within its stated limit and refuses the rest, in 256 MiB of memory."""

import os
import resource
import struct
import subprocess
import zlib

import pytest

KIB, MIB, GIB = 1 << 10, 1 << 20, 1 << 30
PANEL = ["--chip", "ste2007", "--device", "sim"]
BURN = ["otp-burn", "--chip", "stv8105", "--device", "sim", "--vpp", "a", "--serial", "1",
        "--value", "brightness-a=1", "--value", "brightness-b=1", "--log"]
# Not a measure of speed: it ends a parser that would read an endless input for ever.
CPU_SECONDS = 60


@pytest.fixture
def capped(dispctl):
    """Runs with the cap, checks the status, and returns standard error."""
    # AddressSanitizer reserves terabytes of addresses.
    sanitized = b"__asan_init" in dispctl.program.read_bytes()

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        if not sanitized:
            resource.setrlimit(resource.RLIMIT_AS, (256 * MIB, 256 * MIB))

    def run(*arguments, status=2, **options):
        process = dispctl.start(*arguments, preexec_fn=cap, stdout=subprocess.DEVNULL, **options)
        error = process.communicate()[1].decode()
        assert process.returncode == status, error
        return error
    return run


@pytest.fixture
def file(dispctl):
    """Writes the input, perhaps with a hole after it up to a size."""
    def write(data, size=None):
        path = dispctl.folder / "input"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        os.truncate(path, size or path.stat().st_size)
        return path
    return write


def padded(text, size):
    return text + "#" * (size - len(text))


@pytest.mark.parametrize("make, limit, complaint", [
    (lambda n: padded("chip = ste2007\n", n), 256 * KIB, "limit of 256 KiB"),
    (lambda n: "".join(f"[panel {i}]\n" for i in range(n)), 64, "more than 64 panels"),
    (lambda n: f"[panel {'a' * n}]", 40, "1 to 40 bytes"),
    (lambda n: "set = invert=on\n" * n, 256, "more than 256 keys"),
    (lambda n: "font=".ljust(n, "a") + " # comment", 2046, "longer than 2046 bytes"),
])
def test_config(capped, file, make, limit, complaint):
    capped("info", "--chip", "ste2007", "--config", file(make(limit)), status=0)
    assert complaint in capped("info", "--chip", "ste2007", "--config", file(make(limit + 1)))


@pytest.mark.parametrize("make, limit, complaint", [
    (lambda n: padded("delay 1\n", n), 64 * MIB, "limit of 65536 KiB"),
    (lambda n: "cmd 30 5c\ndata" + " 00" * n, 65536, "more than 65536 bytes"),
])
def test_trace(capped, file, make, limit, complaint):
    capped("decode", "--chip", "st75161", file(make(limit)), status=0)
    assert complaint in capped("decode", "--chip", "st75161", file(make(limit + 1)))


def test_text(capped, file):
    with open(file("a " * (32 * KIB))) as text:
        capped("text", *PANEL, stdin=text, status=0)
    assert "limit" in capped("text", *PANEL, "a" * (64 * KIB + 1))


@pytest.mark.parametrize("arguments, complaint", [
    (["init", "--config", "-"], "limit of 256 KiB"),
    (["decode", "-"], "limit of 65536 KiB"),
    (["send", *PANEL], "limit of 65536 KiB"),
    (["text", *PANEL], "limit of 64 KiB"),
])
def test_endless_input(capped, arguments, complaint):
    with open("/dev/zero") as zeros:
        assert complaint in capped(*arguments, stdin=zeros)


def test_otp_log(capped, file):
    capped(*BURN, file("{".ljust(16 * KIB - 1) + "\n"), status=0)
    assert "longer than 16384 bytes" in capped(*BURN, file("{".ljust(16 * KIB) + "\n"))
    assert "limit of 1 GiB" in capped(*BURN, file("{}\n", GIB + 1))
    assert "not a regular file" in capped(*BURN, "/dev/zero")


@pytest.mark.parametrize("suffix", ["state", "model"])
def test_oversized_state_is_passed_over_and_replaced(dispctl, capped, suffix):
    dispctl("init", *PANEL)
    [path] = (dispctl.folder / "state").glob("*." + suffix)
    os.truncate(path, 64 * GIB)
    capped("set", *PANEL, "invert=on", status=0)
    assert path.stat().st_size < MIB


def png_header(width, height, interlaced=False):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, interlaced)
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT" + zlib.compress(b"\0"))


@pytest.mark.parametrize("header, complaint", [
    pytest.param(b"P5 20000 10001 255\n", "200 megapixels", id="pnm-area"),
    pytest.param(b"P5 1000001 1 255\n", "1000000", id="pnm-side"),
    pytest.param(b"P5 #", "64 KiB", id="pnm-comment"),
    pytest.param(b"P7\n#", "64 KiB", id="pam-comment"),
    pytest.param(png_header(20000, 10001), "200 megapixels", id="png-area"),
    pytest.param(png_header(12000, 12000, interlaced=True), "192 MiB", id="png-memory"),
])
def test_picture(capped, file, header, complaint):
    assert complaint in capped("write-image", *PANEL, file(header, 64 * GIB))


def test_mirror_sources(capped, file):
    screen = struct.pack(">25I", 100, 7, 2, 24, 32768, 1, 0, 0, 32, 0, 32, 32, 4 * 32768, 4,
                         0xff0000, 0xff00, 0xff, *[0] * 8)
    assert "32768x1" in capped("mirror", *PANEL, "--source", file(screen, MIB))
    assert "limit of 256 MiB" in capped("mirror", *PANEL, "--source=-", "--source-size=9500x9500")
    assert "not an Xvfb screen" in capped("mirror", *PANEL, "--source", file("GIF89a", 8 * GIB))


def test_reads_of_send(capped, file):
    for count, status in (256 * KIB, 0), (256 * KIB + 1, 2):
        with open(file("cmd db\nline dc 0\n" + "read 00\n" * count)) as events:
            error = capped("send", *PANEL, "--bus", "i2c", stdin=events, status=status)
    assert "limit of 256 KiB" in error
