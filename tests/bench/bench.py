"""Measures the release build against a real Mosquitto and the paced simulator, and prints Markdown."""

import argparse
import resource
import subprocess
import time

import console
import editing
import latency
import metrics
import scale
from bench_rig import stolen_seconds

from parts import ROOT


def through_esphome(scale: float) -> None:
    subprocess.run([ROOT / "scripts/with-esphome", ROOT / "tests/bench/firmware.py", str(scale)], check=True)


PARTS = {
    "latency": latency.commands,
    "paho": latency.paho_share,
    "esphome": through_esphome,
    "scale": scale.many_displays,
    "console": console.costs,
    "metrics": metrics.costs,
    "editing": editing.costs,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--quick", action="store_true", help="a tenth of the samples and the time")
    options = parser.parse_args()
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"there is no part {unknown.pop()}")
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    started, stolen = time.perf_counter(), stolen_seconds()
    for name in options.parts or PARTS:
        PARTS[name](0.1 if options.quick else 1)
        print(flush=True)
    took = time.perf_counter() - started
    print(f"It took {took:.0f} s, in which the machine's host kept {(stolen_seconds() - stolen) / took:.0%} of a core.")


if __name__ == "__main__":
    main()
