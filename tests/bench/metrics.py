"""How long a scrape of 1,000 displays delays a command, and how long the command line takes with so many."""

import subprocess
import time

from bench_rig import Rig, heading, p50, row
from scale import fleet

from parts import PROGRAM, free_port

LIMIT_MS = 50


def costs(scale: float) -> None:
    with Rig() as rig:
        port = free_port()
        bridge = rig.bridge(fleet(rig, "d", 1000), port)
        # A bad value is answered with no exchange, so the time is the bridge's own and the broker's.
        topic = "dell2mqtt/dp4317q_0"
        client = rig.client(f"{topic}/result")
        time.sleep(5)

        def command() -> float:
            return client.time(f"{topic}/brightness/set", "1000", "/result")

        quiet: list[float] = []
        scraped, scrapes = [], []
        for _ in range(int(100 * scale)):
            started = time.perf_counter()
            curl = subprocess.Popen(["curl", "-fso", rig.folder / "metrics", f"http://127.0.0.1:{port}/metrics"])
            while curl.poll() is None:
                scraped.append(command())
            assert curl.returncode == 0
            scrapes.append(time.perf_counter() - started)
            time.sleep(0.2)
            quiet += [command() for _ in range(len(scraped) - len(quiet))]

        heading("a command among 1000 displays", "samples", "median, ms", "slowest, ms")
        for name, times in (("with no scrape", quiet), ("during a scrape", scraped)):
            row(name, len(times), f"{p50(times):.1f}", f"{max(times) * 1000:.1f}")
        size = (rig.folder / "metrics").stat().st_size / 1e6
        print(f"\nA scrape has {size:.1f} MB, and takes {p50(scrapes):.0f} ms at the median.\n")

        heading("with 1000 displays", "s")
        for words in (["status"], ["set", "all", "brightness=5"], ["set", "dp4317q_0", "brightness=6"]):
            started = time.perf_counter()
            line = [str(PROGRAM), *words, "--config", f"{bridge.id}.yaml"]
            subprocess.run(line, cwd=rig.folder, stdout=subprocess.DEVNULL, check=True)
            row(f"dell2mqtt {' '.join(words)}", f"{time.perf_counter() - started:.1f}")
        assert max(scraped) * 1000 - p50(quiet) <= LIMIT_MS, f"a scrape delayed a command by over {LIMIT_MS} ms"
