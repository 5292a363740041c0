"""Usage: textmate.py GRAMMAR FILE. Prints the scope of each token, by TextMate's rules."""
import json
import re
import sys
from pathlib import Path
from typing import Any

grammar = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
line = Path(sys.argv[2]).read_text(encoding="utf-8").rstrip()


def scan(scope: dict[str, Any], at: int) -> int:
    """Gives the place where the scope ends."""
    rules = [grammar["repository"][r["include"][1:]] if "include" in r else r for r in scope["patterns"]]
    while at < len(line):
        if end := re.compile(scope.get("end", "$")).match(line, at):
            return end.end()
        start, at = at, at + 1
        for rule in rules:
            if found := re.compile(rule.get("match") or rule["begin"]).match(line, start):
                at = scan(rule, found.end()) if "begin" in rule else found.end()
                print(rule["name"], line[start:at])
                break
    return at


scan(grammar, 0)
