"""Measures the release build against a real Mosquitto and the paced simulator, and prints Markdown."""

import argparse
import resource

import console
import footprint
import latency

PARTS = {
    "latency": latency.commands,
    "paho": latency.paho_share,
    "idle": footprint.one_display,
    "scale": footprint.many_displays,
    "console": console.costs,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--quick", action="store_true", help="a tenth of the samples and the time")
    options = parser.parse_args()
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"there is no part {unknown.pop()}")
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    for name in options.parts or PARTS:
        PARTS[name](0.1 if options.quick else 1)
        print(flush=True)


if __name__ == "__main__":
    main()
