"""One reader for tables by age, in stages. `read` calls them in this order:

`files` turns bytes into a grid of cells, with `unpack` for workbooks. `layout` finds the table in it, where the
user's `addresses` do not say, and `columns` sorts its labels from its values. `series` says what each measures, and
`choosing` narrows them to one. `extraction` reads its `age_groups`, `numerals`, `units` and `counts`. The result
must then be plausible, and agree with the rest of a `life_table`. `vocabulary` and `age_labels` read single cells.
"""
