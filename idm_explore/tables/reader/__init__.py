"""One reader for tables by age, in stages. `read` calls them in this order:

`files` turns bytes into a grid of cells, with `unpack` for workbooks and `statistical` for Stata and SAS. `layout`
finds the table in it, where `pointing` and the user's `addresses` do not say, and `columns` sorts its labels from its
values. `naming` ties keywords to headings. `series` says what each part measures, and `choosing` narrows them to one.
`extraction` reads its `age_meaning`, `age_groups`, `numerals`, `units`, `counts` or `denominators`, `values` and
`intervals`, and shows the `working`. The `result` must be in `agreement` with the file's other columns and with the
rest of a `life_table`, and be plausible. `repeats` undoes repeated values. `vocabulary` and `age_labels` read
single cells.

A file with one row per person is recognised by `records`, and counted by `people` with the three `person_` modules.
"""
