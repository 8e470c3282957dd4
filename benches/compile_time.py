#!/usr/bin/env python3
"""Times `cargo check` of a mutually recursive tree with `Regular`, and with serde's two derives.

Also times a user's cold debug build, and counts its dependencies.
"""

import os
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RIVALS: dict[str, tuple[str, str]] = {
    "polytypic": (f'polytypic = {{ path = "{ROOT}" }}', "polytypic::Regular"),
    "serde": ('serde = { version = "1", features = ["derive"] }', "serde::Serialize, serde::Deserialize"),
}


def tree(types: int, derive: str) -> str:
    """Half structs and half enums, all in one group. One enum in five also holds itself."""
    # With either derive, the compiler's drop check needs this to get round a ring of 200 types.
    items: list[str] = ['#![recursion_limit = "4096"]\n']
    for i in range(types):
        a, b, c = (f"T{(i * step + 1) % types}" for step in (1, 7, 13))
        if i % 2:
            body = f"struct T{i} {{ name: String, line: u32, first: Box<{a}>, rest: Vec<{b}>, last: Option<Box<{c}>> }}"
        else:
            own = "Self" if i % 10 == 0 else a
            body = f"enum T{i} {{ A, B(i64), C(Box<{a}>), D(Box<{own}>, Vec<{b}>), E {{ flag: bool, inner: Option<Box<{c}>> }} }}"
        items.append(f"#[derive({derive})]\npub {body}\n")
    return "".join(items)


def cargo(folder: Path, *arguments: str) -> tuple[float, str]:
    start = time.perf_counter()
    environment = {**os.environ, "CARGO_INCREMENTAL": "0"}
    done = subprocess.run(["cargo", *arguments, "-q"], cwd=folder, env=environment, check=True, stdout=subprocess.PIPE, text=True)
    return time.perf_counter() - start, done.stdout


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for name, (dependency, _) in RIVALS.items():
            folder = Path(scratch, name)
            (folder / "src").mkdir(parents=True)
            (folder / "Cargo.toml").write_text(f'[package]\nname = "user"\nedition = "2024"\n[dependencies]\n{dependency}\n')
            (folder / "src/lib.rs").write_text("")
            crates = {line.split()[0] for line in cargo(folder, "tree", "--prefix=none", "--edges=no-dev")[1].splitlines()}
            print(f"{name}: {len(crates) - 1} crates, cold build {cargo(folder, 'build')[0]:.1f} s")
        for types in (50, 100, 200):
            best = dict.fromkeys(RIVALS, float("inf"))
            for _ in range(4):
                for name, (_, derive) in RIVALS.items():
                    Path(scratch, name, "src/lib.rs").write_text(tree(types, derive))
                    best[name] = min(best[name], cargo(Path(scratch, name), "check")[0])
            print(f"{types} types: polytypic {best['polytypic']:.2f} s, serde {best['serde']:.2f} s, ratio {best['polytypic'] / best['serde']:.2f}")


if __name__ == "__main__":
    main()
