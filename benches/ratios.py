#!/usr/bin/env python3
"""Turns the output of `cargo bench` into ratios: polytypic's fastest time over each rival's.

    cargo bench --bench traversals | benches/ratios.py [CHART.svg]

If a benchmark appears several times in the input, its fastest time counts.
"""

import re
import sys

UNITS: dict[str, float] = {"ps": 1e-3, "ns": 1, "µs": 1e3, "ms": 1e6, "s": 1e9}
ROW = re.compile(r"^((?:[│ ]  )*)[├╰]─ (\S+)\s+(?:([\d.]+) (ps|ns|µs|ms|s)\b)?")
Case = tuple[str, ...]


def read(lines: list[str]) -> dict[Case, dict[str, float]]:
    """The times in nanoseconds, by case and then by rival."""
    times: dict[Case, dict[str, float]] = {}
    path: list[str] = []
    for row in filter(None, map(ROW.match, lines)):
        path[len(row[1]) // 3 :] = [row[2]]
        if row[3]:
            rival = len(path) - (2 if path[-1].isdigit() else 1)
            rivals = times.setdefault((*path[:rival], *path[rival + 1 :]), {})
            rivals[path[rival]] = min(float(row[3]) * UNITS[row[4]], rivals.get(path[rival], float("inf")))
    return times


def chart(times: dict[Case, dict[str, float]]) -> str:
    """Bars for the five-variant type with `Box` children at 100,000 nodes, relative to hand-written code."""
    left, scale, y, parts = 90, 90, 34, []
    for (_, operation, _), rivals in [(case, r) for case, r in times.items() if case[::2] == ("box5", "100000")]:
        parts.append(f'<text x="{left - 8}" y="{y + 11}" text-anchor="end">{operation}</text>')
        for rival in sorted(rivals.keys() - {"hand"}, key=lambda name: name != "polytypic"):
            ratio, colour = rivals[rival] / rivals["hand"], "#2b6cb0" if rival == "polytypic" else "#a0aec0"
            parts.append(f'<rect x="{left}" y="{y}" width="{ratio * scale:.0f}" height="13" fill="{colour}"/>')
            parts.append(f'<text x="{left + max(ratio, 1) * scale + 6:.0f}" y="{y + 11}">{ratio:.2f} {rival}</text>')
            y += 15
        y += 7
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="720" height="{y}" font-family="sans-serif" font-size="12">',
            '<rect width="100%" height="100%" fill="white"/>',
            '<text x="8" y="18">Time relative to hand-written recursion (dashed line); shorter is better</text>',
            *parts,
            f'<path d="M{left + scale} 28V{y}" stroke="black" stroke-dasharray="3"/>',
            "</svg>\n",
        ]
    )


def main() -> None:
    times = read(sys.stdin.read().splitlines())
    for case, rivals in times.items():
        if (ours := rivals.get("polytypic")) is not None:
            ratios = "  ".join(f"{rival} {ours / time:.3g}" for rival, time in sorted(rivals.items()) if rival != "polytypic")
            print(f"{' '.join(case):28}{ours:12.0f} ns  {ratios}")
        else:
            print(f"{' '.join(case):28}", "  ".join(f"{rival} {time:.0f} ns" for rival, time in rivals.items()))
    if len(sys.argv) > 1:
        with open(sys.argv[1], "w", encoding="utf-8") as file:
            file.write(chart(times))


if __name__ == "__main__":
    main()
