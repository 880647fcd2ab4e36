import shutil

import sprint_stream


def test_yeast_gives_the_figures_published_for_the_original(yeast_db, shared_data, tmp_path):
    # An evaluation is stored, and the fixture is shared.
    copy = shutil.copytree(yeast_db.parent, tmp_path / "yeast") / yeast_db.name
    test = shared_data / "yeast" / "published_scores.tsv"
    # The published run trained on three pairs that are also among its test's negatives.
    result = sprint_stream.evaluate(copy, test=test, keep_known=True).result()
    assert (round(result.auroc, 3), round(result.aupr, 3)) == (0.780, 0.803)
    assert result.positives + result.negatives == 6998
