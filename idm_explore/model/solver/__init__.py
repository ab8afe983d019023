"""The solver. docs/model.md works through one step of it. Read the files in this order:

    nodes           a curve within one step, as a few values
    steps           the steps in age that lead along each cohort to the points asked for
    problem         the equation dp/da = F(p), with its rates at those nodes
    collocation     the step: p from F
    attempt         two solves on the same steps, a rough and a fine one
    error_control   `solve`, which repeats attempts until the two agree

Where mortality depends on duration, F needs its mean over those ill:

    onsets          that mean, by an integral over their ages of onset
    bands           the onsets at which the integral is sampled
    duration_table  m1 or R for those onsets
    survivors       the mean between the ends of a step

Four helpers: `jumps` finds where rates jump, `rungs` lets steps end there, `refusals` checks that the inputs are
possible, and `batches` bounds the memory. Arrays have one column for each step of each cohort, and mostly one row for
each node.
"""
