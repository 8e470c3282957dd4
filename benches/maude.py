#!/usr/bin/env python3
"""Races the `rewrite` example against Maude: `benches/maude.py [FILE.rec ..]`.

Each figure is of a whole process, with start-up and printing: the least CPU time, and the least peak memory, of several
runs. It needs `maude` and GNU `time`.
"""

import re
import resource
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ROUNDS = 5
NAME = re.compile(r"""[\w'"]+""")
HEADING = re.compile(r"SORTS|CONS|OPNS|VARS|RULES|EVAL|END-SPEC")


def sections(file: Path, found: dict[str, list[str]], included: set[Path]) -> dict[str, list[str]]:
    """The lines under each heading, after those of the files that this one includes."""
    if file not in included:
        included.add(file)
        heading = ""
        for line in filter(None, (re.sub("#.*", "", line).strip() for line in file.read_text("latin-1").splitlines())):
            if line.startswith("REC-SPEC"):
                for name in NAME.findall(line)[3:]:
                    sections(file.with_name(f"{name.lower()}.rec"), found, included)
            elif HEADING.fullmatch(line):
                heading = line
            else:
                found[heading].append(line)
    return found


def translate(file: Path, names: dict[str, str]) -> str:
    """A Maude program for the same system. Each name becomes a number, so that none means anything to Maude."""

    def renamed(text: str) -> str:
        return NAME.sub(lambda name: " " + names.setdefault(name[0], f"n{len(names)}"), text)

    def equation(rule: str) -> str:
        sides, *conditions = map(renamed, re.split(r"\s(?:if|and-if)\s", rule))
        test = " /\\ ".join(condition.replace("=", " ==").replace("<>", " =/=") for condition in conditions)
        return f"ceq {sides} if {test}" if test else f"eq {sides}"

    system = sections(file, defaultdict(list), set())
    spaced = [renamed(line).replace(":", " : ").replace("->", " -> ") for line in system["CONS"] + system["OPNS"]]
    module = [
        *(f"sorts {renamed(line)}" for line in system["SORTS"]),
        *(f"op {line}" for line in spaced),
        *("vars " + renamed(line).replace(":", " :") for line in system["VARS"]),
        *(equation(rule).replace("->", " =") for rule in system["RULES"]),
    ]
    declarations = "".join(f"{line} .\n" for line in module)
    reductions = "".join(f"reduce {renamed(term)} .\n" for term in system["EVAL"])
    return f"fmod SYSTEM is\n{declarations}endfm\n{reductions}quit\n"


def run(command: list[str], stdin: str) -> tuple[float, int, str]:
    """Seconds, KiB and output."""
    with tempfile.NamedTemporaryFile("r") as memory:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        timed = ["time", "--format=%M", f"--output={memory.name}", *command]
        output = subprocess.run(timed, input=stdin, text=True, stdout=subprocess.PIPE, check=True).stdout
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, int(memory.read()), output


def race(file: Path) -> float:
    names: dict[str, str] = {}
    program = translate(file, names)
    # Maude prints by native recursion.
    maude = ["sh", "-c", "ulimit -s unlimited; exec maude -no-banner -no-wrap -batch"]
    example = [str(ROOT / "target/release/examples/rewrite"), str(file)]
    ours, theirs = zip(*((run(example, ""), run(maude, program)) for _ in range(ROUNDS)))

    expected = [term.replace(" ", "") for term in re.findall(r"^result \w+: (.*)", theirs[0][2], re.MULTILINE)]
    if [NAME.sub(lambda name: names[name[0]], term) for term in ours[0][2].split()] != expected:
        sys.exit(f"{file}: the normal forms differ")
    time, memory = (min(one[at] for one in ours) / min(one[at] for one in theirs) for at in (0, 1))
    print(f"{file.stem:20} time {time:.2f}   memory {memory:.2f}   (Maude: {min(theirs)[0]:.2f} s)", flush=True)
    return time


def main() -> None:
    build = ["cargo", "build", "--quiet", "--release", "--example", "rewrite", "--target-dir", "target"]
    subprocess.run(build, cwd=ROOT, check=True)
    files = [Path(file) for file in sys.argv[1:]] or [ROOT / "examples/data/quicksort.rec"]
    print(f"{'geometric mean':20} time {statistics.geometric_mean([race(file) for file in files]):.2f}")


if __name__ == "__main__":
    main()
