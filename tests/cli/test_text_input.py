"""Traces, events and text to draw are read however an editor has saved them."""

import pytest

LCD = ("--chip", "ste2007", "--device", "sim")
SAVERS = {
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "cp1252": lambda text: text.encode("cp1252"),
}
saved = pytest.mark.parametrize("save", SAVERS.values(), ids=SAVERS)


@saved
def test_a_trace_is_read_to_its_end(dispctl, save):
    trace = "# dispctl trace 1: chip=ste2007 bus=spi4\n# für\ncmd\u00a0e3\ncmd a9 00\n"
    result = dispctl.json("decode", "-", input=save(trace), status=1)
    assert result["chip"] == "ste2007"
    assert [rule["line"] for rule in result["rules_broken"]] == [4]


@saved
def test_send_takes_every_event(dispctl, save):
    dispctl("init", *LCD)
    assert dispctl.trace("send", *LCD, input=save("# für\ncmd a7\ndelay 5\n"))[-2:] == [
        "cmd a7", "delay 5"]


@saved
def test_drawn_text_keeps_its_curly_quotes(dispctl, save):
    text = "\u201cA\u201d\nB"
    shown = dispctl.snapshot("text", *LCD, input=save(text))
    assert shown == dispctl.snapshot("text", text, *LCD)
    assert shown != dispctl.snapshot("text", '"A"\nB', *LCD)


@pytest.mark.parametrize("command", [("decode", "-"), ("send", *LCD), ("text", *LCD)])
def test_binary_input_is_refused(dispctl, command):
    assert "not a text file" in dispctl(*command, input=b"cmd\0\0\1", status=2).stderr
