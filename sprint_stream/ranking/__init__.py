"""The learned ranker: a calibrated confidence for every pair, from the user's own known pairs.

    sequences ─▶ descriptors ─▶ embeddings ─┐
    S ─────────▶ homology ──────────────────┼─▶ evidence ─▶ perceptron ─▶ calibration ─▶ confidence
    known pairs ────────────────────────────┘

`training` fits these on `examples` whose own edge is hidden, and gives a `model` of plain numbers.
Fitting runs on one thread, with fixed seeds and block shapes. A `ranker` sums evidence in integers
and all else in one order, so it gives a pair the same bits however it is asked.

Only `limits` can be imported without the extra [learn].
"""
