#!/usr/bin/env python3
"""Usage: compile.py LIBRARY FILE PIPELINE FORMAT

Does what `sire-opt FILE -passes=PIPELINE -emit=FORMAT` does, by calling libsire through ctypes.
LIBRARY is the path of libsire.so. The library writes its own messages on standard error.
"""
import os
import sys
from ctypes import (CDLL, POINTER, Structure, byref, c_bool, c_char_p, c_int, c_size_t, c_uint,
                    c_uint32, c_void_p, string_at)

BAD_USAGE = 2


class Text(Structure):
    """sire_text"""
    _fields_ = [("bytes", c_void_p), ("length", c_size_t), ("capacity", c_size_t)]


def load(path: str) -> CDLL:
    sire = CDLL(os.path.abspath(path) if os.path.exists(path) else path)
    for name, result, *arguments in [
        ("sire_new_context", c_void_p),
        ("sire_read_user_settings", c_bool, c_void_p),
        ("sire_apply_settings", c_bool, c_void_p),
        ("sire_need_output", c_void_p, c_void_p, c_char_p),
        ("sire_parse_pipeline", c_void_p, c_void_p, c_char_p, c_uint32),
        ("sire_read_program", c_int, c_void_p, c_char_p, POINTER(c_void_p)),
        ("sire_stage_of", c_int, c_void_p),
        ("sire_stages_taken", c_uint, c_void_p),
        ("sire_plan_pipeline", c_void_p, c_void_p, c_int, c_uint),
        ("sire_run_pipeline", c_int, c_void_p, c_void_p),
        ("sire_emit", c_int, c_void_p, c_void_p, POINTER(Text)),
    ]:
        function = getattr(sire, str(name))
        function.restype, function.argtypes = result, arguments
    return sire


def compile_file(sire: CDLL, path: bytes, pipeline: bytes, form: bytes, out: Text) -> int:
    """Gives the exit code that sire-opt would."""
    context = sire.sire_new_context()
    if not (sire.sire_read_user_settings(context) and sire.sire_apply_settings(context)):
        return BAD_USAGE
    output = sire.sire_need_output(context, form)
    written = output and sire.sire_parse_pipeline(context, pipeline, 0)
    if not written:
        return BAD_USAGE
    program = c_void_p()
    status: int = sire.sire_read_program(context, path, byref(program))
    if status:
        return status
    planned = sire.sire_plan_pipeline(written, sire.sire_stage_of(program),
                                      sire.sire_stages_taken(output))
    if not planned:
        return BAD_USAGE
    return int(sire.sire_run_pipeline(planned, program) or sire.sire_emit(program, output, byref(out)))


def main() -> int:
    if len(sys.argv) != 5:
        print(__doc__, file=sys.stderr, end="")
        return BAD_USAGE
    try:
        sire = load(sys.argv[1])
    except (OSError, AttributeError) as error:
        print(f"error: cannot load libsire: {error}", file=sys.stderr)
        return BAD_USAGE
    path, pipeline, form = map(os.fsencode, sys.argv[2:])
    out = Text()
    status = compile_file(sire, path, pipeline, form, out)
    if status == 0:
        sys.stdout.buffer.write(string_at(out.bytes, out.length))
    return status


if __name__ == "__main__":
    sys.exit(main())
