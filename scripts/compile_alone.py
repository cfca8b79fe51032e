"""Checks that each of the given C++ files compiles by itself, which a unity build does not show.

The standard library's headers take most of that time, so they are precompiled. A missing #include of one of
them is therefore found only with --strict.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tidy import compiler_flags, job_count

FIRST_INCLUDE = re.compile(r'^#include (?:"(.*)"|<)', re.MULTILINE)
STANDARD_INCLUDE = re.compile(r"^#include <[a-z_]+>", re.MULTILINE)


def without_proved_headers(files: list[Path]) -> list[Path]:
    """A header that is the first line of some source is compiled by itself there."""
    firsts = (FIRST_INCLUDE.search(file.read_text()) for file in files if file.suffix == ".cpp")
    proved = {Path(root, first[1]) for first in firsts if first and first[1] for root in ("src", "include")}
    return [file for file in files if file not in proved]


def precompile_standard_headers(files: list[Path], compiler: list[str], folder: Path) -> list[str]:
    """Gives the flags that use them."""
    header = folder / "standard.hpp"
    lines = {line for file in files for line in STANDARD_INCLUDE.findall(file.read_text())}
    header.write_text("\n".join(sorted(lines)) + "\n")
    subprocess.run([*compiler, "-xc++-header", header, "-o", f"{header}.gch"], check=True)
    return ["-include", str(header)]


def compiles(file: Path, compiler: list[str]) -> bool:
    command = [*compiler, "-fsyntax-only", "-w", "-xc++", str(file)]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode:
        print(f"{file} does not compile by itself:\n{done.stdout}", flush=True)
    return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="relative to the repository's root")
    parser.add_argument("--strict", action="store_true", help="precompile nothing")
    arguments = parser.parse_args()
    compiler = [os.environ.get("CXX", "c++"), *compiler_flags(Path("build/compile_commands.json"))]
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(job_count()) as pool:
        if not arguments.strict:
            compiler += precompile_standard_headers(arguments.files, compiler, Path(scratch))
        clean = list(pool.map(lambda file: compiles(file, compiler), without_proved_headers(arguments.files)))
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
