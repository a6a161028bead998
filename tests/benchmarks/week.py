"""Time a simulated CSV file at 100 Hz, all the way to a timeline: ``week.py [DAYS]``.

To compare with another commit, run this file again with PYTHONPATH set to a checkout of it.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

START = pd.Timestamp("2024-05-13", tz="UTC")


def write(path, days):
    """Repeat three hours of random samples, each moving in its own way, under advancing times."""
    rng, hours = np.random.default_rng(0), []
    for axis in range(3):
        acc = np.eye(3)[axis] + rng.normal(0, 0.05 * (axis + 1), (360_000, 3))
        hours.append([f"{x:.4f},{y:.4f},{z:.4f}\n" for x, y, z in acc])
    with path.open("w") as file:
        file.write("time,x,y,z\n")
        for hour in range(24 * days):
            times = START.timestamp() + 3600 * hour + np.arange(360_000) / 100
            rows = zip(times.tolist(), hours[hour % 3], strict=True)
            file.write("".join([f"{t:.2f},{row}" for t, row in rows]))


def measure(path, days):
    import lar_core as lar
    from data_generators import read_recording

    starts = START + pd.to_timedelta(np.arange(24 * min(days, 3)), "h")
    diary = pd.DataFrame({"start": starts, "end": starts + pd.Timedelta("1h")})
    diary["activity"] = np.resize(["a", "b", "c"], len(diary))
    marks = [time.process_time()]
    recording = read_recording(path)
    marks.append(time.process_time())
    frames = lar.frame_recording(recording)
    marks.append(time.process_time())
    timeline = lar.DiaryModel().fit(frames, diary).timeline(frames)
    marks.append(time.process_time())
    assert len(timeline) == 24 * days
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6  # kilobytes, on Linux
    steps = "reading {:.1f} s, frames {:.1f} s, fit and timeline {:.1f} s".format(*np.diff(marks))
    print(
        f"{path.stat().st_size / 1e9:.2f} GB: {steps}; {marks[-1] - marks[0]:.1f} s, {peak:.2f} GB"
    )


if __name__ == "__main__":
    length = int(sys.argv[1]) if sys.argv[1:] else 7
    with tempfile.TemporaryDirectory() as folder:
        for step in write, measure:  # each in a process of its own, for its peak memory
            process = multiprocessing.Process(target=step, args=(Path(folder, "a.csv"), length))
            process.start()
            process.join()
            if process.exitcode:
                sys.exit(process.exitcode)
