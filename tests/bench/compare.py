"""usage: compare.py [ROW]...

Times this build and the last release in turn, and prints how many times as fast this build is.
`make bench` runs it. Run it on an idle machine.

  BUILD             the build folder (default: build)
  EQLAB_RELEASE     the program to compare with (default: what tools/build-release builds)
  EQLAB_TEST_DATA   the recordings; simulated ones stand in for those that are missing
  EQLAB_BENCH_DIR   a folder in which the inputs are kept for the next time (default: none)
"""
import csv
import math
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import namedtuple
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BUILD", ROOT / "build")).resolve()
DATA = Path(os.environ.get("EQLAB_TEST_DATA", ROOT / "../shared/data")).resolve()

Cost = namedtuple("Cost", "time cpu peak_mb")


class Side:
    """One of the two programs. It works in a folder of its own, with its own cache."""

    def __init__(self, program, folder):
        self.program = Path(program).resolve()
        self.folder = folder
        self.cache = folder / "cache"
        folder.mkdir()

    def shipped(self, name):
        for folder in self.program.parent, self.program.parent.parent:
            if (folder / "share/eqlab/scenarios").is_dir():
                return folder / "share/eqlab/scenarios" / name
        sys.exit(f"{self.program} has no scenarios beside it")

    def run(self, *words):
        """The wall seconds, the CPU seconds with those of gnuplot, and the peak memory."""
        measured = self.folder / "time"
        command = ["time", "-f", "%U %S %M", "-o", measured, self.program, *words]
        began = time.perf_counter()
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True,
                              env={**os.environ, "EQLAB_CACHE": str(self.cache)})
        wall = time.perf_counter() - began
        if done.returncode != 0:
            sys.exit(f"{self.program} {words[0]} failed:\n{done.stdout}{done.stderr}")
        user, system, peak_kib = map(float, measured.read_text().split())
        return Cost(wall, user + system, peak_kib * 1024 / 1e6)


class Inputs:
    """The files that both programs read. Each is made when it is first asked for."""

    def __init__(self, folder, release):
        self.folder = folder
        self.release = release
        folder.mkdir(parents=True, exist_ok=True)

    def made(self, name, make):
        path, draft = self.folder / name, self.folder / f"{name}.draft"
        if not path.exists():
            shutil.rmtree(draft, ignore_errors=True)
            make(draft)
            draft.rename(path)
            os.sync()
        return path

    def simulated(self, name, *flags):
        return self.made(name, lambda to: self.release.run("simulate", "quickstart", "-o", to,
                                                           *flags))

    def tracks(self):
        real = DATA / "independent/run1"
        return real if real.is_dir() else self.simulated("tracks")

    def images(self, level):
        source = DATA / "recordings/MH_01_images"
        if not source.is_dir():
            source = self.simulated("rendered", "--images", "--set", "trajectory.duration_s=29.95")
        return self.made(f"png{level}", lambda to: copy_as_png(source, to, level))

    def poses(self):
        return self.made("poses", write_million_poses)


def copy_as_png(source, target, level):
    camera = target / "mav0/cam0"
    (camera / "data").mkdir(parents=True)
    for part in "imu0", "state_groundtruth_estimate0", "cam0/sensor.yaml":
        (target / "mav0" / part).symlink_to(source / "mav0" / part)
    subprocess.run([BUILD / "tests/bench/eqlab_bench_png", source, camera / "data", str(level)],
                   check=True)
    stamps = sorted(int(image.stem) for image in (camera / "data").iterdir())
    (camera / "data.csv").write_text("#timestamp [ns],filename\n" +
                                     "".join(f"{stamp},{stamp}.png\n" for stamp in stamps))


def write_million_poses(folder):
    """A figure of eight at 200 Hz, and an estimate of it that wanders by some centimetres."""
    folder.mkdir()
    for name, error in ("truth", 0), ("estimate", 0.05):
        with open(folder / f"{name}.tum", "w") as file:
            for i in range(1_000_000):
                t = i / 200
                off = error * math.sin(t / 70)
                x, y, z = 4 * math.sin(t / 4) + off, 2 * math.sin(t / 2), math.cos(t / 3) - off
                half_yaw = t / 8 + off / 10
                file.write(f"{1.4e9 + t:.6f} {x:.6f} {y:.6f} {z:.6f} 0.000000 0.000000 "
                           f"{math.sin(half_yaw):.9f} {math.cos(half_yaw):.9f}\n")


def frame(*flags, in_this_build=None):
    def measure(side, inputs):
        words = "--filter", "msceqf", *flags
        if in_this_build and side is not inputs.release:
            words = "--filter", in_this_build
        cost = side.run("replay", inputs.tracks(), "-o", "frame", "--overwrite", "--no-report",
                        "--init", "truth", *words)
        with open(side.folder / "frame/runs.csv") as table:
            frame_us = float(next(csv.DictReader(table))["filter_us_per_frame"])
        return Cost(frame_us, frame_us, cost.peak_mb)
    return measure


def replay(*flags, cached=False, level=0):
    def measure(side, inputs):
        words = "replay", inputs.images(level), "-o", "replay", "--overwrite"
        if cached:
            side.run(*words, "--no-report")
        else:
            shutil.rmtree(side.cache, ignore_errors=True)
        return side.run(*words, *flags)
    return measure


def grid(*flags):
    """Each runs its own scenario, in which the filters do the same work."""
    def measure(side, _):
        return side.run("run", side.shipped("paper/failure_grid.lua"), "--filter", "msceqf",
                        "--filter", "msckf", "-o", "grid", "--overwrite", *flags)
    return measure


def report(side, inputs):
    if not (side.folder / "quickstart").exists():
        scenario = inputs.release.shipped("quickstart.lua")
        side.run("run", scenario, "-o", "quickstart", "--no-report")
    return side.run("report", "quickstart")


def evaluate(*flags):
    def measure(side, inputs):
        poses = inputs.poses()
        return side.run("eval", poses / "estimate.tum", "--truth", poses / "truth.tum", *flags)
    return measure


def start(side, _):
    return side.run("--version")


Row = namedtuple("Row", "work unit rounds measure")
ROWS = {
    "frame": Row("msceqf, a frame", "us", 61, frame()),
    "landmarks": Row("the same with 50 landmarks", "us", 31, frame("--set", "landmarks=50")),
    "auto": Row("msceqf-auto against that", "us", 31,
                frame("--set", "landmarks=50", in_this_build="msceqf-auto")),
    "replay": Row("replay of 600 PNG images", "s", 5, replay()),
    "cached": Row("the same, cached", "s", 5, replay(cached=True)),
    "replay-bare": Row("replay, --no-report", "s", 5, replay("--no-report")),
    "cached-bare": Row("the same, cached", "s", 5, replay("--no-report", cached=True)),
    "deflated": Row("replay of compressed PNG", "s", 5, replay(level=1)),
    "report": Row("report on the quickstart", "s", 5, report),
    "eval": Row("eval of a million poses", "s", 1, evaluate()),
    "start": Row("--version", "s", 9, start),
    "grid": Row("failure_grid, 2 of 6 runs", "s", 3, grid("--runs", "2")),
}
ROWS_ON_REQUEST = {"whole-grid": Row("paper/failure_grid", "s", 3, grid())}
ALL_ROWS = {**ROWS, **ROWS_ON_REQUEST}
LINE = "{:<12} {:<27} {:>10} {:>10} {:>6} {:>12} {:>7} {:>12}"


def compare(name, release, build, inputs):
    """Each ratio is of two runs that follow each other, so a change of load hits both alike."""
    row = ALL_ROWS[name]
    pairs = []
    for turn in range(row.rounds):
        order = (release, build) if turn % 2 == 0 else (build, release)
        costs = {side: row.measure(side, inputs) for side in order}
        pairs.append((costs[release], costs[build]))
    old, new = (Cost(*map(statistics.median, zip(*costs))) for costs in zip(*pairs))
    ratios = [before.time / after.time for before, after in pairs]
    print(LINE.format(name, row.work, f"{old.time:.4g} {row.unit}", f"{new.time:.4g} {row.unit}",
                      f"{statistics.median(ratios):.2f}",
                      f"{min(ratios):.2f}-{max(ratios):.2f}" if row.rounds > 1 else "once",
                      f"{old.cpu / new.cpu:.2f}" if new.cpu > 0.05 else "-",
                      f"{old.peak_mb:.0f}, {new.peak_mb:.0f}"), flush=True)


def print_program_overhead(build):
    """The release runs no outside programs, so this row has no ratio."""
    print("\neqlab's own time for an outside program:", flush=True)
    subprocess.run([ROOT / "tests/bench/program_overhead", build.program], check=True)


def release_program():
    if "EQLAB_RELEASE" in os.environ:
        return os.environ["EQLAB_RELEASE"]
    prefix = subprocess.run([ROOT / "tools/build-release"], stdout=subprocess.PIPE, text=True,
                            check=True).stdout.strip()
    return f"{prefix}/bin/eqlab"


def main(names):
    if not set(names) <= {*ALL_ROWS, "program"}:
        sys.exit(f"{__doc__}\nThe rows are: {' '.join(ALL_ROWS)} program")
    with tempfile.TemporaryDirectory() as scratch:
        release = Side(release_program(), Path(scratch, "release"))
        build = Side(BUILD / "eqlab", Path(scratch, "build"))
        kept = Path(os.environ.get("EQLAB_BENCH_DIR", Path(scratch, "inputs"))).resolve()
        inputs = Inputs(kept, release)
        print(f"{build.program} against {release.program}, on {len(os.sched_getaffinity(0))} cores "
              f"with a load of {os.getloadavg()[0]:.1f}.\nThe ratios are the release's time over "
              "this build's, and all figures are medians.\n")
        print(LINE.format("row", "work", "release", "this build", "ratio", "its range", "of CPU",
                          "peak MB"))
        for name in names or [*ROWS, "program"]:
            if name == "program":
                print_program_overhead(build)
            else:
                compare(name, release, build, inputs)


if __name__ == "__main__":
    main(sys.argv[1:])
