"""How well a predictor tells interacting pairs from others.

`trials` decides what is trained on and what is tested. `judge` scores the trials with each
predictor and the degree baseline, and measures each class of pairs with `metrics`, `intervals` and
`calibration`. `results` holds what comes out and `plots` draws it. Nothing here knows of files,
databases or the index: a predictor is a function of training pairs and test pairs.
"""
