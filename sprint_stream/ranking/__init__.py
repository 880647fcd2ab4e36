"""The learned ranker: a calibrated confidence for every pair, from the user's own known pairs.

    sequences ─▶ descriptors ─▶ bilinear ─┐
    S ─────────▶ homology ────────────────┼─▶ evidence ─▶ perceptron ─▶ calibration ─▶ confidence
    known pairs ──────────────────────────┘

`training` fits these on `examples` whose own edge is hidden, and gives a `model` of plain numbers.
Fitting is floating-point work on one thread with fixed seeds and block shapes. What it hands on is
rounded to integers, so a `ranker` gives a pair the same bits however and wherever it is asked.

Only `limits` can be imported without the extra [learn].
"""
