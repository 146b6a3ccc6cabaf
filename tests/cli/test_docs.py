"""The docs say what the code does."""

import re


def settings_rows(chip):
    return [f"| `{row['name']}` | {row['values']} | {row['default']} | {row['help']} |"
            for row in chip["settings"]]


def test_each_chips_page_has_its_table_of_settings(dispctl):
    """A family shares a page, whose title names its chips."""
    pages = [path.read_text().splitlines() for path in dispctl.root.glob("docs/chips/*.md")]
    for chip in dispctl.json("info")["chips"]:
        lines = [line for page in pages if chip["chip"] in page[0].lower() for line in page]
        missing = "\n".join(row for row in settings_rows(chip) if row not in lines)
        assert not missing, f"put this in the page of {chip['chip']}:\n{missing}"


def test_every_page_is_in_the_readme_and_every_link_leads_somewhere(dispctl):
    pages = [dispctl.root / "README.md", *sorted((dispctl.root / "docs").rglob("*.md"))]
    for page in pages:
        for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
    for page in pages[1:]:
        assert f"({page.relative_to(dispctl.root)})" in pages[0].read_text()


def test_a_layer_includes_only_the_layers_below_it(dispctl):
    below = {"base": "", "image": "base", "bus": "base wire", "sim": "base image wire",
             "chips": "base bus image wire", "panel": "base bus chips image sim wire",
             "otp": "base bus chips image panel text wire",
             "sources": "base image panel text",
             "service": "base config image panel request sources",
             "text": "base image"}
    below["config"] = "base chips panel service text"
    below["doctor"] = "base bus config panel service sources text"
    for layer, allowed in below.items():
        for path in (dispctl.root / "src" / layer).rglob("*.[ch]"):
            included = set(re.findall(r"#include <dispctl/(\w+)\.h>", path.read_text()))
            assert included <= {layer, *allowed.split()}, path
