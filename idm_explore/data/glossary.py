"""The terms and symbols of the pages and lessons, in plain words."""

#: Each term, its symbol, and what it means.
GLOSSARY = (
    ("Age, time, duration", "a, t, d", "Years since birth, the calendar, and years since the disease began."),
    (
        "Band (95%)",
        "",
        "The range that sampling chance allows, at one age. It says nothing about wrong assumptions.",
    ),
    ("Baseline", "", "The thin curves: the settings that you started from, or pinned."),
    ("Bias", "", "The part of an error that stays however many people are examined. The rest is chance."),
    ("Closed population", "", "One that nobody moves into or out of."),
    ("Cohort", "", "People born at the same time."),
    (
        "Deviance",
        "",
        "The total misfit of a curve. Chance gives about one for each group, less one for each fitted number.",
    ),
    ("Drift", "g", "How fast the odds of being ill at one age rise from year to year."),
    ("Excess mortality", "f", "m₁ − m₀: the deaths that the ill have on top of those of the healthy."),
    ("Fall in incidence", "h, h*", "The share by which incidence fell between two dates, and its estimate."),
    (
        "Forecast",
        "",
        "The cases to come if the rates and the population behave as assumed. It is a scenario.",
    ),
    ("General mortality", "m", "The death rate of everyone, ill or not, as a life table gives it."),
    ("Healthy", "", "Free of the one disease that is studied."),
    ("Incidence", "i", "New cases per person-year lived healthy."),
    ("Integral", "∫", "A sum over very many thin slices, such as all the ages of onset."),
    ("Kernel", "Y", "How much the incidence of d years ago still counts in today's odds of being ill."),
    ("Lexis plane", "", "Calendar time across and age upwards. A life is a diagonal."),
    ("Life table", "", "The death rates of a whole population, by age."),
    ("Lifetime risk", "", "The chance that someone who is healthy now falls ill before dying."),
    ("Likelihood", "ℓ", "How probable a guess makes the counts that were seen. ℓ is its logarithm."),
    (
        "Log axis",
        "",
        "An axis on which each step is a factor of ten, so that steady growth is a straight line.",
    ),
    (
        "Migration",
        "φ₊, φ₋, μ",
        "Arrivals and departures per resident and year, and their yearly effect on prevalence.",
    ),
    (
        "Mortality",
        "m₀, m₁",
        "The death rates of the healthy and of the ill. A star, m₁*, averages over durations.",
    ),
    ("Odds", "", "The ill divided by the healthy: p / (1 − p)."),
    (
        "ODE paper, PDE paper",
        "",
        "Short names for Brinks (2011) and Brinks and Landwehr (2015), after their ordinary and partial "
        "differential equations.",
    ),
    ("Onset", "", "The moment at which someone falls ill."),
    ("Person-year", "", "One person followed for one year, or two for half a year each."),
    ("Prevalence", "p", "The share of the living who are ill."),
    ("Profile", "γ", "The best likelihood at each value of one parameter γ, while the others adjust."),
    (
        "Rate",
        "",
        "Events per person-year. It is no share: people who recover within months have a rate above 1.",
    ),
    (
        "Relative mortality",
        "R",
        "m₁ / m₀: how many times as fast the ill die as the healthy. R(d) varies with duration.",
    ),
    ("Remission", "r", "Recoveries per person-year lived ill."),
    (
        "Residual",
        "",
        "What was seen less what the curve expects, in units of chance. Above 0, the curve is too low.",
    ),
    (
        "SD, standard error",
        "",
        "How far values typically lie from their mean; and how far an estimate does by chance.",
    ),
    ("Seed", "", "The number that fixes a random draw. The same seed gives the same people."),
    (
        "Slope",
        "dp/da, ∂",
        "The change in prevalence per year. ∂ marks a slope in age alone, or in time alone.",
    ),
    (
        "Typical yearly error",
        "",
        "The root mean square, over the ages, of the error in incidence: about its usual size.",
    ),
)
