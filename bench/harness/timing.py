"""Timing for the Python peers, by the method of timing.ts."""

import os
import time

now = time.process_time if os.environ.get("BENCH_CPU_TIME") else time.perf_counter


def measure(work, samples=9, batch_seconds=0.05):
    """The seconds that one call of `work` takes, once for each sample."""

    def time_batch(calls):
        start = now()
        for _ in range(calls):
            work()
        return now() - start

    calls = 1
    while time_batch(calls) < batch_seconds:
        calls *= 2
    return [time_batch(calls) / calls for _ in range(samples)]
