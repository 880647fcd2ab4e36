"""Joins the stages into the verbs of the public API. It prints nothing.

A verb that writes (`build`, `maintain`) opens a `draft`, puts its `inputs` there, and hands it to
the `pipeline`, which refuses what cannot work, searches, and predicts. Stages leave their results
in files named after their content, and the draft commits in one transaction. So a killed command
changes nothing that can be seen, and the next one finds its finished blocks.

A verb that asks a question opens a snapshot (`database`), and loads only what the question needs.
"""
