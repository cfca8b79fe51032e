"""Runs clang-tidy on the given C++ files, a whole folder at a time.

Most of clang-tidy's time goes to the headers, so the files of a folder are joined into one and the
findings are mapped back. They are joined as text because some checks pass over an included file.
"""

import argparse
import bisect
import itertools
import json
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nanobind

ENTRY_POINT = re.compile(r"\b(int main|BENCHMARK_MAIN|NB_MODULE)\(")
FUZZER = "LLVMFuzzerTestOneInput"  # renamed in each file, so that the fuzzers can share a group
FOLDER_DEPTH = 2  # src/formats/matpower goes with src/formats


def compiler_flags(database: Path) -> list[str]:
    """Every include path and definition of the build, which also serve the files that it leaves out."""
    flags = {}
    for entry in json.loads(database.read_text()):
        for word in shlex.split(entry["command"].replace("-isystem ", "-isystem")):
            if word.startswith(("-I", "-isystem", "-D")) and word not in ("-DNDEBUG", "-DNB_BUILD"):
                flags[word.partition("=")[0]] = word
    binding = [f"-isystem{nanobind.include_dir()}", f"-isystem{sysconfig.get_path('include')}"]
    return ["-std=c++20", "-fopenmp-simd", *flags.values(), *binding]


def job_count() -> int:
    return int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or len(os.sched_getaffinity(0)))


def group_by_folder(files: list[Path]) -> list[list[Path]]:
    """The largest group comes first. Two programs' entry points never share a group."""
    groups: dict[tuple[Path, int], list[Path]] = defaultdict(list)
    programs: dict[Path, int] = defaultdict(int)
    for file in sorted(files):
        folder = Path(*file.parent.parts[:FOLDER_DEPTH])
        if ENTRY_POINT.search(file.read_text()):
            groups[folder, programs[folder]].append(file)
            programs[folder] += 1
        else:
            groups[folder, 0].append(file)
    return sorted(groups.values(), key=lambda group: -sum(file.stat().st_size for file in group))


def tidy(group: list[Path], flags: list[str]) -> bool:
    """Prints the findings under the files' own names and lines, and tells whether there were none."""
    started = time.monotonic()
    texts = [file.read_text().replace(FUZZER, f"fuzz_{file.stem}") + "\n" for file in group]
    lines_before = [0, *itertools.accumulate(text.count("\n") for text in texts)]

    def original_place(match: re.Match[str]) -> str:
        line = int(match[1])
        index = min(bisect.bisect_left(lines_before, line), len(group)) - 1
        return f"{group[index]}:{line - lines_before[index]}"

    with tempfile.TemporaryDirectory() as scratch:
        joined = Path(scratch, "joined.cpp")
        joined.write_text("".join(texts))
        beside = sorted({f"-iquote{file.parent.resolve()}" for file in group})
        command = ["clang-tidy", "--quiet", "--config-file=.clang-tidy", str(joined), "--", *flags, *beside]
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    findings = re.sub(rf"{re.escape(str(joined))}:(\d+)", original_place, done.stdout)
    heading = f"{os.path.commonpath(group)}: {len(group)} files, {time.monotonic() - started:.0f} s"
    print(f"{heading}\n{findings}" if done.returncode else heading, flush=True)
    return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="relative to the repository's root")
    files = parser.parse_args().files
    flags = compiler_flags(Path("build/compile_commands.json"))
    with ThreadPoolExecutor(job_count()) as pool:
        clean = list(pool.map(lambda group: tidy(group, flags), group_by_folder(files)))
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
