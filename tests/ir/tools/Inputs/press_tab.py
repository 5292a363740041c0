"""Usage: press_tab.py SHELL SETUP LINE... Types each line and a tab, and prints what it became."""
import os
import pty
import re
import sys

shell, setup, *lines = sys.argv[1:]
child, terminal = pty.fork()
if child == 0:
    flags = ["--norc"] if shell == "bash" else ["-f"]
    os.execvpe(shell, [shell, *flags], {**os.environ, "TERM": "dumb", "INPUTRC": os.devnull})


def answer(keys: str) -> str:
    os.write(terminal, keys.encode())
    shown = b""
    while not (found := re.search(rb"<<(?!%s)(.*)>>\r", shown)):
        shown += os.read(terminal, 4096)
    return found[1].decode()


# Ctrl-T shows the line as it stands.
answer(
    setup
    + {
        "bash": r"""; bind -x '"\C-t": printf "<<%s>>\n" "$READLINE_LINE"'""",
        "zsh": r"""; show() { printf '<<%s>>\n' "$BUFFER" }; zle -N show; bindkey -e '^T' show""",
    }[shell]
    + r"; printf '<<%s>>\n' ready" + "\n"
)
for line in lines:
    print(answer(f"\x15{line}\t\x14"), flush=True)
os.close(terminal)
os.waitpid(child, 0)
