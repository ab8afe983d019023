"""The credit for the shipped populations and life tables, as figures and downloads carry it."""

UN_POPULATION = "Population: United Nations, World Population Prospects 2022, split by sex after those of 2019 (CC BY 3.0 IGO)."
UN_MORTALITY = (
    "General mortality: fitted to the United Nations' World Population Prospects 2019 (CC BY 3.0 IGO)."
)
GERMAN_MORTALITY = "General mortality: fitted to the Federal Statistical Office's life table of 2001/03."
