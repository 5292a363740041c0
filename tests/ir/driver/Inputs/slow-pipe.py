"""Runs a command on a non-blocking pipe, which it reads only once that is full."""
import fcntl
import os
import select
import subprocess
import sys

read_end, write_end = os.pipe()
fcntl.fcntl(write_end, fcntl.F_SETPIPE_SZ, 4096)
os.set_blocking(write_end, False)
child = subprocess.Popen(sys.argv[1:], stdout=write_end)
while child.poll() is None and select.select([], [write_end], [], 0)[1]:
    pass
os.close(write_end)
with os.fdopen(read_end, "rb") as pipe:
    sys.stdout.buffer.write(pipe.read())
sys.exit(child.wait())
