"""One look for each quantity, throughout.

The colours are from Okabe and Ito, "Color Universal Design". Quantities that share a chart also differ in
dash or marker, so that colour is never the only clue.
"""

from .marks import Quantity

INCIDENCE = Quantity("Incidence i", "#D55E00")
MORTALITY_HEALTHY = Quantity("Mortality: healthy m₀", "#7A8594", dash=(1, 1.2))
MORTALITY_ILL = Quantity("Mortality: ill m₁*", "#56B4E9", dash=(3.5, 1.5))
RELATIVE_MORTALITY = Quantity("R(d)", "#CC79A7")
PREVALENCE = Quantity("Prevalence p", "#0072B2")
ESTIMATE = Quantity("Estimate", "#5D6877")
NEGATIVE_ESTIMATE = Quantity("Negative estimate", "#B2182B", marker="X")
ERROR = Quantity("Error", "#E69F00")
ONSET = Quantity("New cases", "#009E73")
MEAN_ONSET = Quantity("Mean", "#009E73", dash=(2, 1.5))
