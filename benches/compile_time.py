#!/usr/bin/env python3
"""Times `cargo check` of a syntax tree with `Regular`, with `Walk`, and with serde's two derives.

Also times a user's cold debug build, and counts its dependencies.
"""

import os
import random
import resource
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DEPENDENCIES: dict[str, str] = {
    "polytypic": f'polytypic = {{ path = "{ROOT}" }}',
    "serde": 'serde = { version = "1", features = ["derive"] }',
}
# For each rival, its dependency and its derives.
RIVALS: dict[str, tuple[str, str]] = {
    "nothing": ("serde", ""),
    "serde": ("serde", "serde::Serialize, serde::Deserialize"),
    "Regular": ("polytypic", "polytypic::Regular"),
    "Walk": ("polytypic", "polytypic::Walk"),
}
ROUNDS = 6


def tree(types: int, derive: str) -> str:
    """A tree shaped as a parser's is, all in one recursive group.

    It has one enum of 1,000 keywords. Of every 50 types, one is an enum of 60 variants with named fields, and the
    rest are structs, small enums and enums of flags. Each large enum holds itself, as one other type in five does.
    """
    rng = random.Random(types)

    def field(owner: int, holds_itself: bool) -> str:
        # Only a later type is held by value, so that sizes are finite.
        other, later = rng.randrange(types), rng.randrange(owner + 1, types + 1)
        plain = ["bool", "String", "Option<String>", "Option<u64>", "Ident", "Vec<Ident>", "Keyword"]
        nested = [f"Box<T{other}>", f"Vec<T{other}>", f"Option<Box<T{other}>>", f"Option<Vec<T{other}>>"]
        by_value = [f"Option<T{later}>"] if later < types and later % 50 else []
        return rng.choice(plain + nested + by_value + ["Option<Box<Self>>", "Vec<Self>"] * holds_itself)

    def fields(owner: int, count: int, holds_itself: bool) -> str:
        return ", ".join(f"f{i}: {field(owner, holds_itself)}" for i in range(count))

    def variants(owner: int, count: int, holds_itself: bool) -> str:
        return ", ".join(f"V{i} {{ {fields(owner, rng.randint(1, 5), holds_itself)} }}" for i in range(count))

    bodies: list[str] = [
        "struct Ident { text: String, line: u32 }",
        f"enum Keyword {{ {', '.join(f'K{i}' for i in range(1000))} }}",
    ]
    for i in range(types):
        own = i % 5 == 0
        if i % 50 == 0:
            bodies.append(f"enum T{i} {{ Own(Box<Self>), {variants(i, 59, own)} }}")
        elif i % 3 == 0:
            bodies.append(f"struct T{i} {{ {'own: Vec<Self>, ' * own}{fields(i, rng.randint(2, 10), own)} }}")
        elif i % 3 == 1 or own:
            bodies.append(f"enum T{i} {{ Empty, {'Own(Box<Self>), ' * own}{variants(i, rng.randint(1, 4), own)} }}")
        else:
            bodies.append(f"enum T{i} {{ {', '.join(f'V{j}' for j in range(rng.randint(2, 6)))} }}")
    # With any derive, the compiler's drop check needs the higher limit to get round a group of 200 types.
    head = '#![recursion_limit = "4096"]\n#![allow(dead_code)]\n'
    return head + "".join(f"#[derive({derive})]\npub {body}\n" for body in bodies)


def cargo(folder: Path, *arguments: str) -> tuple[float, str]:
    """The CPU time that a command takes, and its output."""

    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start, environment = used(), {**os.environ, "CARGO_INCREMENTAL": "0"}
    done = subprocess.run(["cargo", *arguments, "-q"], cwd=folder, env=environment, check=True, stdout=subprocess.PIPE, text=True)
    return used() - start, done.stdout


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for name, dependency in DEPENDENCIES.items():
            folder = Path(scratch, name)
            (folder / "src").mkdir(parents=True)
            (folder / "Cargo.toml").write_text(f'[package]\nname = "user"\nedition = "2024"\n[dependencies]\n{dependency}\n')
            (folder / "src/lib.rs").write_text("")
            crates = {line.split()[0] for line in cargo(folder, "tree", "--prefix=none", "--edges=no-dev")[1].splitlines()}
            print(f"{name}: {len(crates) - 1} crates, cold build {cargo(folder, 'build')[0]:.1f} s")
            cargo(folder, "check")
        for types in (100, 200):
            best = dict.fromkeys(RIVALS, float("inf"))
            for _ in range(ROUNDS):
                for name, (dependency, derive) in RIVALS.items():
                    Path(scratch, dependency, "src/lib.rs").write_text(tree(types, derive))
                    best[name] = min(best[name], cargo(Path(scratch, dependency), "check")[0])
            added = {name: time - best["nothing"] for name, time in best.items() if name != "nothing"}
            figures = (f"{name} adds {time:.2f} s, ratio {time / added['serde']:.2f}" for name, time in added.items())
            print(f"{types} types: {'; '.join(figures)}")


if __name__ == "__main__":
    main()
