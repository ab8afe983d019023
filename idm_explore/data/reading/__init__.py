"""One reader for tables by age, in five stages.

`files` turns bytes into a grid of cells, and `layout` finds the ages, labels and values in it. `choosing` narrows
those to one series, `figures` reads its numbers, and `groups` its ages. `words` is the vocabulary of headings.
"""
