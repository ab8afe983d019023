"""One reader for tables by age, in stages.

`files` turns bytes into a grid of cells, with `unpack` for workbooks. `layout` finds the rows of the table in it,
and `columns` its labels and values.
`series` says what each measures, and `choosing` narrows them to one. `numerals` reads its numbers, `units`
their unit, `counts` the people behind them and `age_groups` its ages. `vocabulary` knows what headings mean.
"""
