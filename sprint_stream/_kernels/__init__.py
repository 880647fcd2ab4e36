"""The inner loops: arrays and ranges in, arrays out. No files, and no Python objects in loops.

Searching
    `lanes` holds the method in C form, and `diagonal.pxd` is the exact, scalar statement of what
    an HSP is. `buckets` sorts positions by spaced-mer; `bucket_search` and `scan` are the two
    searches. Both ask the vector code in `lanes_c` for candidates, in 8-bit arithmetic that may
    pass too much but never too little, and let `diagonal.pxd` decide. So every instruction set
    finds the same HSPs, and no sum can overflow unnoticed.

Scoring and ranking
    `pieces` counts and cuts HSPs, `tiles` multiplies them out into scores, and `ranks` selects and
    counts pairs. `confidence` evaluates the learned ranker, and `hsp_text` parses and prints the
    original program's files.

Threads
    Each thread owns its workspace and its row of the output, so nothing is locked. A search call
    returns when an output row is nearly full or a fraction of a second's work is done, and leaves
    a cursor for each unit of work. The caller empties the rows and calls again. That bounds both
    the memory and the wait after Ctrl-C, whatever the input.
"""

import os

# OpenMP reads this as it loads. By default its idle threads spin, which on a busy machine takes
# the core from the very thread that they wait for.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
