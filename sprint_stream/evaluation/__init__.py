"""How well a predictor tells interacting pairs from others.

`plans` turns a protocol into `trials`: what is trained on and what is tested. `judge` scores them
with each predictor and the degree baseline, and measures each class of pairs with `metrics`,
`intervals` and `calibration`. `results` holds what comes out; `tables` and `plots` show it. Nothing
here knows of the database or the index: a predictor is a function of training pairs and test pairs.
"""

FOLDS = 5
SAMPLINGS = ("random", "degree", "both")
