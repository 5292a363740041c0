"""Usage: interrupt.py SIGNAL COMMAND... Runs the command as if the signal came while it writes.

sire-opt holds signals back while it writes, so one that is held back from the start looks the same.
"""
import os
import signal
import sys

number = signal.Signals[sys.argv[1]]
signal.signal(number, signal.SIG_DFL)
signal.pthread_sigmask(signal.SIG_BLOCK, [number])
os.kill(os.getpid(), number)
os.execv(sys.argv[2], sys.argv[2:])
