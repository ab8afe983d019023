"""A population with all its years and sexes, in the layouts that offices publish."""

import io

import pandas as pd
import pytest

import idm_explore as idm

LONG = pd.DataFrame(
    [
        (year, sex, age, 1000 * (50 - 10 * k) + 100 * (sex == "Male") + year - 2020)
        for year in (2020, 2030)
        for sex in ("Female", "Male")
        for k, age in enumerate(["0-39", "40-79", "80+"])
    ],
    columns=["Year", "Sex", "Age", "Population"],
)


def spread(*columns):
    rows = [name for name in ("Year", "Sex", "Age") if name not in columns]
    return LONG.pivot(index=rows, columns=list(columns), values="Population").reset_index()


def a_sheet_for_each_sex():
    with pd.ExcelWriter(file := io.BytesIO()) as book:
        for sex, rows in spread("Year").groupby("Sex"):
            rows.drop(columns="Sex").to_excel(book, sheet_name=sex, index=False)
    return file.getvalue()


def text(frame):
    return frame.to_csv(index=False).encode()


@pytest.mark.parametrize(
    "source",
    [text(LONG), text(spread("Sex")), text(spread("Year")), a_sheet_for_each_sex(), LONG],
    ids=range(5),
)
def test_years_and_sexes_may_stand_in_rows_columns_or_sheets(source):
    people = idm.read_populations(source)
    assert people.years() == [2020, 2030]
    assert people(2030, "male").values.tolist() == [50_110, 40_110, 30_110]
    assert people(2024, "female").values == pytest.approx([50_004, 40_004, 30_004])
    assert people(2020).values.tolist() == [100_100, 80_100, 60_100]
    assert any("interpolated" in note and "2021" in note for note in people.notes)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (LONG.drop(index=0), "ages 40\\+ in 2020"),
        (LONG.drop(index=1), "40"),
        (LONG.query("Year == 2020").drop(columns="Year"), "names no year"),
        (LONG.query("Sex == 'Male'").drop(columns="Sex"), "which sex"),
    ],
)
def test_what_a_file_lacks_is_named(frame, message):
    with pytest.raises(idm.InputError, match=message):
        idm.read_populations(text(frame))(2020, "female").single_ages()


def test_the_width_of_an_age_group_is_no_second_age():
    rows = [
        f"Denmark,{year},{age},{age},1,{age + 1}.125,{age + 2}.125"
        for year in (2020, 2021)
        for age in range(4)
    ]
    file = "\n".join(["Location,Time,AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale", *rows])
    people = idm.read_populations(file.encode(), unit="thousands", decimal=".")
    assert people(2021, "female").values.tolist() == [2125, 3125, 4125, 5125]


def test_a_year_or_sex_beyond_the_file_is_refused():
    men = idm.read_populations(text(LONG.query("Sex == 'Male'")))
    with pytest.raises(idm.InputError, match="no year 2040: it runs from 2020 to 2030"):
        men(2040, "male")
    with pytest.raises(idm.InputError, match="only men"):
        men(2020)


def test_a_leap_between_two_years_is_doubted():
    leaping = LONG.assign(Population=LONG.Population * (1 + 999 * (LONG.Year == 2030)))
    with pytest.warns(idm.DataWarning, match="leaps"):
        idm.read_populations(text(leaping))
