# SPDX-License-Identifier: MIT
"""Refreshes the tables of a page, which shows only some rows of the benchmark's."""

import re
import sys

TABLE = r"((?:\|.*\n)+)"


def label(row: str) -> str:
    return row.split("|")[1].strip()


def choose_rows(title: str, old: str, new: str) -> str:
    """The new table, less the rows whose first cell the old one lacks."""
    labels = {label(row) for row in old.splitlines()[2:]}
    header, rule, *rows = new.splitlines(keepends=True)
    for missing in labels - set(map(label, rows)):
        sys.exit(f"the page has a row '{missing}' that '{title}' lacks; rename or remove it")
    chosen = [header, rule, *(row for row in rows if label(row) in labels)]
    return re.sub(r"-{4,}", "---", re.sub(" +", " ", "".join(chosen)))


def refresh(page: str, results: str) -> str:
    """A table on the page follows the line `<!-- bench/run: TITLE -->` and a blank line."""
    for title, new in re.findall(rf"### (.*)\n\n{TABLE}", results):
        old = re.search(rf"<!-- bench/run: {re.escape(title)} -->\n\n{TABLE}", page)
        if old:
            page = page[:old.start(1)] + choose_rows(title, old[1], new) + page[old.end(1):]
    return page
