"""Real exports give the values that their producers list."""

import pytest

import idm_explore as idm
from helpers.paths import SHARED

FILES = SHARED / "data" / "files"
pytestmark = [
    pytest.mark.skipif(not FILES.is_dir(), reason="the folder ../shared/data is absent"),
    pytest.mark.filterwarnings("error"),
]


@pytest.mark.parametrize(
    ("name", "kind", "sex", "year", "age", "value"),
    [
        ("hmd_spain_Mx_1x1.txt", "mortality", "female", 1908, 65, "0.053846"),
        ("hmd_spain_Mx_1x1.txt", "mortality", "male", 1908, 65, "0.059993"),
        ("hmd_germany_Exposures_1x1.txt", "population", "female", 2002, 80, "345192.05"),
        ("hmd_germany_Exposures_1x1.txt", "population", "male", 2002, 80, "152474.70"),
        ("hmd_mltper_1x1_no_title.txt", "mortality", None, 1850, 65, "0.04960"),
        ("destatis_12621-0001_qx_all_periods.csv", "mortality", "male", 2002, 65, "0.018093"),
        ("destatis_12411-0006_population_latin1.csv", "population", "male", 2019, 65, "490640"),
        ("destatis_12411-0006_population_latin1.csv", "population", "female", 2019, 85, "1593270"),
        ("who_gho_life_table_nigeria_2019.csv", "mortality", "male", None, 70, "0.049246172"),
        ("who_gho_life_table_nigeria_2019.csv", "mortality", "female", None, 70, "0.043090941"),
        ("ons_uk_2017-2019_male.csv", "mortality", None, None, 65, "0.012097"),
        ("gbd2019_canada_dementia.csv", "prevalence", "female", None, 80, "0.136172777"),
        ("gbd2019_canada_dementia.csv", "incidence", "female", None, 80, "0.019376065"),
        ("prevalence_dementia_cfas2.xlsx", "prevalence", "male", None, 65, "0.012"),
        ("prevalence_dementia_cfas2.xlsx", "prevalence", "female", None, 90, "0.35"),
    ],
)
def test_values(name, kind, sex, year, age, value):
    table = idm.read_table(FILES / name, kind, sex=sex, year=year)
    assert f"{table.values[table.lower == age].item():.{len(value.partition('.')[2])}f}" == value


@pytest.mark.parametrize(
    ("name", "kind", "cause"),
    [
        ("gbd2019_canada_dementia.csv", "mortality", "deaths from one cause"),
        ("gbd2017_cambodia_diabetes.csv", "incidence", "shares of all causes"),
        ("eurostat_demo_mlexpec_DE.tsv", "mortality", "life expectancy in years"),
    ],
)
def test_refusals(name, kind, cause):
    with pytest.raises(idm.InputError, match=cause):
        idm.read_table(FILES / name, kind)


def test_a_life_table_as_a_rate_gives_its_own_life_expectancy():
    m0 = idm.read_table(FILES / "who_gho_life_table_nigeria_2019.csv", "mortality", sex="male")
    years = idm.life_expectancy(idm.Model(0, idm.Mortality(m0=m0, R=1)), 0).healthy
    assert years == pytest.approx(61.20, abs=0.05)
