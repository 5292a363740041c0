"""Runs a command on a pseudo-terminal, and prints what it wrote, with ESC for the escape byte."""
import os
import subprocess
import sys

ours, theirs = os.openpty()
with subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL, stdout=theirs, stderr=theirs):
    os.close(theirs)
    try:
        while chunk := os.read(ours, 4096):
            sys.stdout.buffer.write(chunk.replace(b"\x1b", b"ESC").replace(b"\r", b""))
    except OSError:  # how Linux says that the other end has closed
        pass
