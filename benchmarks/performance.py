"""Measures time, peak RSS and disk through the installed commands, and prints them as Markdown.

Results accumulate in WORK/performance.json. A step that is there is not run again, so a stopped
benchmark carries on, and parts can be run at different times. Leave the machine otherwise idle.
"""

import platform
import shlex
import sys
from functools import partial
from pathlib import Path

import joblib
from suite import generated, parts
from suite.bench import Bench
from suite.command import Parts, absolute, new_parser, run_parts
from suite.ledger import Ledger
from suite.original import original_toy, original_yeast
from suite.scaling_plot import draw_scaling
from suite.summary import summary

from sprint_stream.core.version import VERSION

PARTS: Parts = {
    "toy": ("index the toy set", parts.toy),
    "yeast": ("run yeast, then score it again from its index", parts.yeast),
    "yeast-searches": ("the search that auto did not pick", parts.yeast_searches),
    "yeast-one-thread": ("buckets and scoring on one thread", parts.yeast_one_thread),
    "yeast-avx2": ("buckets with AVX2 forced", partial(parts.backend, "yeast", "avx2")),
    "yeast-portable": ("buckets in portable code", partial(parts.backend, "yeast", "portable")),
    "yeast-additions": ("fifty additions of two proteins, then scoring", parts.yeast_additions),
    "human": ("index and score human in 1 GB", parts.human),
    "human-questions": ("score, partners, explain and SQL", parts.human_questions),
    "human-add": ("the search for 200 added proteins", parts.human_add),
    "human-learned": ("rank all pairs by the learned ranker", parts.human_learned),
    "human-hsp-file": ("export the HSPs as text, and import them", parts.human_hsp_file),
    "human-512mb": ("index and score human in 512 MB", parts.human_512mb),
    "human-scan": ("index human by the scan", parts.human_scan),
    "human-avx2": ("buckets with AVX2 forced", partial(parts.backend, "human", "avx2")),
    "samples": ("1/16, 1/8 and 1/4 of human in 512 MB, for the plot", parts.samples),
    "sample-scan": ("scan 1/4 of human: a sixteenth of the work of human-scan", parts.sample_scan),
    "string": ("read a generated STRING file of 12 million rows", parts.string),
    "nasty": (
        "titins, isoforms, runs of a letter",
        partial(parts.stress, "nasty", generated.nasty),
    ),
    "short": ("200,000 short proteins", partial(parts.stress, "short", generated.short)),
    "large": ("ten times yeast's residues", partial(parts.stress, "large", generated.large)),
    "original-toy": ("both of the original's programs beside ours", original_toy),
    "original-yeast": ("the original's scoring beside ours, from our HSPs", original_yeast),
}


def processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(models, platform.processor() or platform.machine())


def main() -> int:
    parser = new_parser(__doc__, PARTS)
    parser.add_argument("--threads", type=int, default=min(2, joblib.cpu_count()))
    parser.add_argument(
        "--scale", type=float, default=1.0, help="a share of each input, for a trial"
    )
    parser.add_argument("--original", type=absolute, help="the folder of the original's programs")
    parser.add_argument("--plot", type=absolute, help="draw time and memory by size into this file")
    parser.add_argument(
        "--stress-flags",
        type=shlex.split,
        default=[],
        help="flags for indexing the generated proteomes, such as '--t-hit 22 --t-sim 50'",
    )
    options = parser.parse_intermixed_args()

    (options.work / "inputs").mkdir(parents=True, exist_ok=True)
    ledger = Ledger(options.work / "performance.json")
    settings = {
        "sprint-stream": VERSION,
        "processor": processor(),
        "threads": options.threads,
        "scale": options.scale,
    }
    if ledger.once("settings", lambda: settings) != settings and not options.print:
        parser.error(f"{ledger.path} was made with {ledger['settings']}. Choose another --work.")

    status = 0
    if not options.print:
        names = options.parts or [n for n in PARTS if options.original or "original" not in n]
        if options.again:
            ledger.forget(names)
        bench = Bench(
            ledger,
            options.work,
            options.data,
            options.scale,
            options.threads,
            options.original,
            options.stress_flags,
        )
        status = run_parts(names, PARTS, ledger, bench)
    print(summary(ledger.values()))
    if options.plot:
        draw_scaling(ledger.values(), options.plot)
    return status


if __name__ == "__main__":
    sys.exit(main())
