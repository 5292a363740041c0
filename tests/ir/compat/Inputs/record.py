"""Usage: record.py BUILD_DIR. Records today's ABI, flags and passes as the baseline. Needs clang."""
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator

HERE = Path(__file__).resolve().parent
INCLUDE = HERE.parents[3] / "include"
PROGRAMS = ["sire-opt", "sire-gen", "sire-reduce", "sire-update-checks"]
# Only the library allocates these, or they state their own size, so fields may be added at the end.
MAY_GROW = set("""sire_block sire_counter sire_expr sire_fn sire_global sire_instr sire_item
                  sire_jet sire_op_info sire_pass sire_print_options sire_program sire_run
                  sire_source sire_ssa sire_var sire_version""".split())
MAY_CHANGE = {"SIRE_LIMIT_COUNT", "SIRE_OP_COUNT", "SIRE_SWITCH_COUNT"}

Node = dict[str, Any]


def output_of(*command: str | Path, stdin: str = "") -> str:
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE, text=True, check=True).stdout


def fields_of(record: Node, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Gives each field's path and type. A type with no name is declared just before its field."""
    inner: Node = {}
    for node in record.get("inner", []):
        if node["kind"] == "RecordDecl":
            inner = node
        elif node["kind"] == "FieldDecl" and node.get("name") != "library":
            kind = node["type"]["qualType"]
            if "(unnamed" in kind or "(anonymous" in kind:
                yield from fields_of(inner, prefix + node["name"] + "." if "name" in node else prefix)
            else:
                yield prefix + node["name"], kind


def facts_of(node: Node, following: Node) -> Iterator[tuple[str, str]]:
    """Gives lines of abi.def, each with the C expression whose value takes the place of its %d."""
    name = str(node.get("name") or following.get("name", ""))
    if node["kind"] == "EnumDecl":
        for each in (each["name"] for each in node["inner"] if each["kind"] == "EnumConstantDecl"):
            if each.startswith("SIRE_") and each not in MAY_CHANGE:
                yield f"VALUE({each}, %d)", each
    if not name.startswith("sire_"):
        return
    if node["kind"] == "FunctionDecl" and node.get("storageClass") != "static":
        yield f"FUNCTION({name}, {node['type']['qualType']})", "0"
    elif node["kind"] == "TypedefDecl" and "(" in node["type"]["qualType"]:
        yield f"TYPE({name}, {node['type']['qualType']})", "0"
    elif node["kind"] == "EnumDecl" and "name" in node or node.get("completeDefinition"):
        if name not in MAY_GROW:
            yield f"VALUE(sizeof({name}), %d)", f"sizeof({name})"
        for path, kind in fields_of(node):
            yield f"FIELD({name}, {path}, %d, {kind})", f"offsetof({name}, {path})"


def abi() -> str:
    header = "#include <sire/cfg.h>\n#include <sire/host.h>\n"
    clang = ["clang", "-std=c11", f"-I{INCLUDE}", "-xc", "-"]
    tree = output_of(*clang, "-fsyntax-only", "-Xclang", "-ast-dump=json", stdin=header)
    nodes = json.loads(tree)["inner"]
    facts = [fact for pair in zip(nodes, [*nodes[1:], {}]) for fact in facts_of(*pair)]
    body = "".join(f'printf("{line}\\n", (int)({value}));' for line, value in facts)
    with tempfile.TemporaryDirectory() as directory:
        program = f"{directory}/facts"
        output_of(*clang, "-w", "-o", program, stdin=f"{header}#include <stdio.h>\nint main(){{{body}}}")
        text = output_of(program).replace("struct __va_list_tag *", "va_list")
    return re.sub(r" __attribute__\(\(\w+\)\)", "", text)


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    (HERE / "abi.def").write_text("/* Written by record.py. */\n" + abi())
    for program in PROGRAMS:
        (HERE / f"{program}.flags").write_text(output_of(build / program, "-list-flags"))
    passes = re.findall(r"^  ([a-z]\S*)", output_of(build / "sire-opt", "-print-passes"), re.MULTILINE)
    (HERE / "passes.txt").write_text("".join(name + "\n" for name in passes))


if __name__ == "__main__":
    main()
