"""Prints the data in a report, found as a browser would find it, and any reference to a file."""
import json
import sys
from html.parser import HTMLParser


class Reader(HTMLParser):
    in_data = False
    data = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.in_data = ("id", "data") in attrs
        if {"src", "href"} & {name for name, _ in attrs}:
            sys.exit(f"<{tag}> refers to another file")

    def handle_endtag(self, tag: str) -> None:
        self.in_data = False

    def handle_data(self, data: str) -> None:
        self.data += data if self.in_data else ""


reader = Reader()
with open(sys.argv[1], encoding="utf-8") as page:
    reader.feed(page.read())
report = json.loads(reader.data)
print("pipeline", report["pipeline"])
for step in report["steps"]:
    print("step", step["name"], step["stage"], step["nodes"], "nodes")
    for _, name, text, removed, added in step["changes"]:
        print(name, "removed", removed, "added", added, "lines", len(text.splitlines()))
