"""The solver. docs/model.md works through one step of it. Read the files in this order:

    problem         the equation dp/da = F(p), with its rates at the nodes of each step
    nodes, steps    what a node and a step are
    collocation     the step: p from F
    onsets          durations: the mean of m1 or R over those ill, from p
    duration_table  the values of m1 or R that this mean needs
    error_control   `solve`, which runs all of these until two answers agree
    refusals        inputs that no population could produce

Arrays have one column for each step of each cohort, and mostly one row for each node.
"""
