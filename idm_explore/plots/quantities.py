"""One look for each quantity, throughout.

The colours are from Okabe and Ito, "Color Universal Design", darkened to 3:1 on white where needed.
Quantities that share a chart also differ in dash or marker, so that colour is never the only clue.
"""

from idm_explore.plots.marks import Quantity

INCIDENCE = Quantity("Incidence i", "#D55E00")
MORTALITY_HEALTHY = Quantity("Mortality: healthy m₀", "#7A8594", dash=(1, 1.2))
MORTALITY_ILL = Quantity("Mortality: ill m₁*", "#2B8FCB", dash=(3.5, 1.5))
REMISSION = Quantity("Remission r", "#009E73", dash=(4, 1.2, 1, 1.2))
RELATIVE_MORTALITY = Quantity("R(d)", "#C2639A")
PREVALENCE = Quantity("Prevalence p", "#0072B2")
ESTIMATE = Quantity("Estimate", "#5D6877")
NEGATIVE_ESTIMATE = Quantity("Negative estimate", "#B2182B", marker="X")
ERROR = Quantity("Error", "#B87A00")
ONSET = Quantity("New cases", "#009E73")
EPISODES = ONSET.named("All episodes")
FIRST_ONSETS = Quantity("First onsets", "#AA3377", dash=(5, 1.5))
MEAN_ONSET = Quantity("Mean", "#009E73", dash=(2, 1.5))

# The causes of an estimate's error, and what an analyst assumes.
CHANCE = Quantity("Chance", "#5D6877", dash=(1, 1.2))
BIAS = Quantity("Bias", "#B2182B", dash=(5, 1.5))
LINEARISATION = Quantity("Groups, gap", "#0072B2")
SMOOTHING = Quantity("Smoothing", "#009E73", dash=(1, 1.2))
TREND = Quantity("Trend", "#2B8FCB", dash=(6, 1.5))
ASSUMED_R = Quantity("Assumed R", "#C2639A", dash=(2.5, 1.5))

DURATIONS = Quantity("Durations", "#0072B2")
MEAN_DURATION = Quantity("Mean", "#0072B2", dash=(2, 1.5))
KERNEL = Quantity("Kernel Y", "#009E73", dash=(6, 1.5))

MIGRATION = Quantity("Migration μ", "#8C6D31", dash=(4, 1.2, 1, 1.2))
IMMIGRANTS = Quantity("Immigrants", "#009E73", dash=(5, 1.5))
EMIGRANTS = Quantity("Emigrants", "#C2639A", dash=(2.5, 1.5))
NO_MIGRATION = Quantity("Without migration", "#7A8594", dash=(1, 1.2))

# Age and time, and two populations side by side.
COHORT = Quantity("Birth cohort", "#AA3377", dash=(3.5, 1.5))
WHAT_IF = Quantity("What-if", "#D55E00", dash=(5, 1.5))
WHAT_IF_START = Quantity("Start of the what-if", "#D55E00", dash=(1, 1.2))
CONSTANT_PREVALENCE = Quantity("Constant prevalence", "#5D6877")
FROM_GROWTH = Quantity("From growth", "#009E73", dash=(1, 1.2))
FROM_AGEING = Quantity("From ageing", "#B87A00", dash=(4, 1.2, 1, 1.2))
FROM_PREVALENCE = Quantity("From prevalence", "#AA3377", dash=(2.5, 1.5))
WHOLE_POPULATION = Quantity("Both sexes", "#7A8594")
POPULATION_A = Quantity("A", "#009E73")
POPULATION_B = Quantity("B", "#AA3377", dash=(3.5, 1.5), marker="X")

# A simulated register, and a fit by maximum likelihood.
TRUTH = Quantity("Truth", "#5D6877", dash=(1, 1.2))
HEALTHY_LIFE = Quantity("Healthy", "#8892A0", dash=(1, 0.6))
DEATH = Quantity("Death", "#5D6877")
REGISTER_DATES = Quantity("The two dates", "#AA3377", dash=(5, 1.5))
FALL = Quantity("Fall in incidence h", "#D55E00")
EXACT_INPUTS = Quantity("Exact inputs", "#2B8FCB", dash=(5, 1.5))
LARGE_REGISTER = Quantity("Large register", "#7F3800", marker="X")
SLICE = Quantity("Slice: others held", "#C2639A")
FITTED = Quantity("Fitted", "#009E73", dash=(4, 1.5))
