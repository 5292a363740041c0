"""Writes the bytes that its arguments spell. `5w` is a 64-bit word; anything else is hex."""
import sys

for argument in sys.argv[1:]:
    if argument.endswith("w"):
        sys.stdout.buffer.write(int(argument[:-1], 0).to_bytes(8, "little"))
    else:
        sys.stdout.buffer.write(bytes.fromhex(argument))
