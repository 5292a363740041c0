"""Types at the prompt of a command on a pseudo-terminal, and fails unless it answers as it should."""
import os
import pty
import select
import sys

PATIENCE = 120
DIALOGUE = [
    (b"", b"sir> "),
    (b"@dou\t(\\21)\r", b"42\r\nsir> "),
    (b"\x1b[A\x1b[D0\r", b"420\r\nsir> "),
    (b"@list_fold\t", b"@list_foldl  @list_foldr"),
    (b"\x03", b"\r\nsir> "),
    (b"fn @spin(%n) {\r", b"   | "),
    (b"@spin(%n) }\r", b"sir> "),
    (b"@trace(\\1, @spin(\\0))\r", b"trace: 1"),
    (b"\x03", b"was interrupted"),
    (b"", b"sir> "),
    (b":profile @trace(\\2, @spin(\\0))\r", b"trace: 2"),
    (b"\x03", b":profile was interrupted\r\nsir> "),
    (b"@double(\\4)\r", b"8\r\nsir> "),
]

child, terminal = pty.fork()
if child == 0:
    os.execvpe(sys.argv[1], sys.argv[1:], {**os.environ, "TERM": "vt100"})
seen = b""
for keys, answer in DIALOGUE:
    os.write(terminal, keys)
    while answer not in seen:
        if not select.select([terminal], [], [], PATIENCE)[0]:
            sys.exit(f"after {keys!r}, waited for {answer!r} but got {seen!r}")
        seen += os.read(terminal, 4096)
    seen = seen.partition(answer)[2]
os.write(terminal, b":quit\r")
sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
