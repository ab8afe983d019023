"""The credit for what is shipped, as figures and downloads carry it."""

UN_POPULATION = (
    "Population: UN World Population Prospects 2022, split by sex after those of 2019 (CC BY 3.0 IGO)."
)
UN_MORTALITY = "General mortality: fitted to the UN World Population Prospects 2019 (CC BY 3.0 IGO)."
GERMAN_MORTALITY = "General mortality: fitted to the Federal Statistical Office's life table of 2001/03."
GERMAN_DEMENTIA = "Dementia in Germany in 2002: insurance claims studied by Ziegler and Doblhammer (2009)."
MIGRATION_PAPER = "Brinks, “On the age-, time- and migration dependent dynamics of diseases”"
MLE_PAPER = "Mohammadi Saem and Brinks, “Maximum likelihood estimation for aggregated current status data”"
