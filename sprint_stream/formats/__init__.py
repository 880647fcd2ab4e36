"""Readers and writers of the files that users bring.

Reading goes through four steps, and each knows only the one before it:

    bytes     `streams` unpacks, `workbook` turns a spreadsheet into text
    lines     `text` decodes and numbers them
    records   `fasta` and `headers` for proteins; `cells` for tables, `layout` and `columns` for
              where their pairs stand, and `pair_list`, `biogrid`, `mitab`, `hippie` and `sif`
              for what their rows mean
    results   `proteins`, `pairs`, `aliases` and `matrix`, which the rest of the package calls

Pairs are read as *mentions*, the names that a row gives for one side, and only then matched to
proteins (`names`, `matching`). A pair whose protein is missing today can so take effect when the
protein arrives. Every read ends with an `Account`, in which each row is kept or has a reason.
"""
