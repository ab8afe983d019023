"""Counts whose people are in another file, and a prevalence that has limits but no counts."""

from pathlib import Path

import numpy as np
import pytest

import idm_explore as idm

pytestmark = pytest.mark.filterwarnings("error")
LAYOUTS = Path(__file__).with_name("layouts")
P, POP = "prevalence", "population"


def read(lines, kind=P, **keywords):
    return idm.read_table(lines.replace("|", "\n").encode(), kind, **keywords)


@pytest.mark.parametrize("seed", range(30))
def test_any_two_groupings_keep_the_counts_and_the_people(seed):
    rng = np.random.default_rng(seed)
    by_age = (1e4 * np.exp(-((np.arange(105) / 85) ** 8))).round() + 1
    deaths = rng.poisson(by_age * 1e-3)

    def grouped(counts):
        starts = np.arange(0, rng.choice([81, 91]), rng.choice([1, 5, 10]))
        labels = [f"{a}-{b - 1}" for a, b in zip(starts, starts[1:], strict=False)] + [f"{starts[-1]}+"]
        return "|".join(
            f"{label},{n:.0f}" for label, n in zip(labels, np.add.reduceat(counts, starts), strict=True)
        )

    people = read("Age (years),population|" + grouped(by_age), POP)
    table = read("Age (years),deaths|" + grouped(deaths), "deaths", people=people)
    starts = table.lower.astype(int)
    assert table.values * table.people == pytest.approx(np.add.reduceat(deaths, starts))
    assert table.people.sum() == pytest.approx(by_age.sum()) and table.lower[-1] <= people.lower[-1]
    exact = set(table.lower) <= set(people.lower)
    assert exact != any("estimates" in note for note in table.notes)
    if exact:
        assert table.people == pytest.approx(np.add.reduceat(by_age, starts))


def test_counts_alone_say_how_to_give_their_people():
    path = LAYOUTS / "death_counts_only.csv"
    with pytest.raises(idm.InputError, match="no number of people.*people="):
        idm.read_table(path, "mortality", sex="male")
    men = idm.AgeTable(range(60, 65), range(61, 66), [40_000] * 5, POP)
    table = idm.read_table(path, "mortality", sex="male", people=men)
    assert table.values == pytest.approx(np.arange(300, 400, 20) / 40_000)
    assert "62: 340 deaths / 40,000 people = 850 per 100,000" in table.notes[0]


def test_ages_that_the_population_lacks_or_lumps_are_left_out():
    people = read("age,population|60-69,2000|70-79,1000|80+,500", POP)
    table = read("age,new cases|50-59,1|60-69,4|70-79,5|80-84,3", "incidence", people=people)
    assert (table.lower.tolist(), table.values.tolist(), table.per_head) == ([60, 70], [0.002, 0.005], True)
    assert "no people for the ages 50–59, 80–84" in " ".join(table.notes)


def test_the_population_must_be_of_the_same_people():
    counts = "year,age,deaths (men)|2020,60-69,4|2020,70+,9"
    many = (
        b"year,age,men,women\n2010,60-69,900,1000\n2010,70+,700,900\n2030,60-69,1100,1200\n2030,70+,1100,1300"
    )
    assert read(counts, "deaths", people=idm.read_populations(many)).people.tolist() == [1000, 900]
    with pytest.raises(idm.InputError, match="'male', but the population is for 'female'"):
        read(counts, "deaths", people=idm.read_table(many, POP, sex="female", year=2010))
    with pytest.warns(idm.DataWarning, match="of 2020, but the population is of 2010"):
        read(counts, "deaths", people=idm.read_table(many, POP, sex="male", year=2010))
    with pytest.raises(idm.InputError, match="no column is headed as counts"):
        read("age,prevalence|60-69,0.1|70+,0.2", people=idm.population("Japan", 2020))


@pytest.mark.parametrize(
    "lines",
    [
        "age,prevalence (%),lower,upper|60-64,3.1,2.5,3.8|65-69,6.0,5.1,7.0",
        "age,lb,%,ub|60-64,2.5,3.1,3.8|65-69,5.1,6.0,7.0",
        "age,Prevalence % (95% CI)|60-64,3.1 (2.5-3.8)|65-69,6.0 (5.1–7.0)",
        "age;Prevalence % 95% CI|60-64;3.1 (2.5, 3.8)|65-69;6.0 (5.1,7.0)",
        "age,prevalence|60-64,3.1% (2.5% to 3.8%)|65-69,6.0% (95% CI 5.1-7.0)",
        "Alter\tPrävalenz (%)|60-64\t3,1 [2,5; 3,8]|65-69\t6,0 [5,1; 7,0]",
        "age,prevalence (%),95% CI|60-64,3.1,2.5-3.8|65-69,6.0,(5.1 - 7.0)",
        "Prevalence (%)|age,men,95% CI,women,95% CI|60-64,3.0,2.0-4.0,3.1,2.5-3.8|65-69,6.1,5.0-7.2,6.0,5.1-7.0",
    ],
)
def test_limits_as_they_are_printed(lines):
    table = read(lines, sex="female" if "women" in lines else None)
    assert table.values == pytest.approx([0.031, 0.06])
    assert table.limits == pytest.approx(np.array([[0.025, 0.051], [0.038, 0.07]]))


@pytest.mark.parametrize("heading", ["Prevalence % (90% CI)", "Prevalence % (IQR)"])
def test_other_spreads_are_no_limits(heading):
    assert read(f"age,{heading}|60-64,3.1 (2.5-3.8)|65-69,6.0 (5.1-7.0)").limits is None


def test_limits_at_another_level_are_passed_over():
    rows = "|60-64,3.1,2.0,4.4,2.5,3.8|65-69,6.0,4.5,7.7,5.1,7.0"
    both = read(
        "age,%,Lower CI 99.8 limit,Upper CI 99.8 limit,Lower CI 95.0 limit,Upper CI 95.0 limit" + rows
    )
    assert both.limits[:, 0] == pytest.approx([0.025, 0.038])
    assert read("age,%,lower_90,upper_90,lower_80,upper_80" + rows).limits is None
    assert read("age,%|60-64,3.1 (2.5-3.8)|65-69,6.0 (5.1-7.0)|CI = 90% confidence interval").limits is None


def test_limits_give_the_band_of_the_counts_behind_them():
    n, cases = np.array([900, 1200, 700, 400]), np.array([20, 60, 70, 70])
    p, z = cases / n, 1.96
    half = z * np.sqrt(p * (1 - p) / n + z**2 / (4 * n**2))
    low, high = ((p + z**2 / (2 * n) + sign * half) / (1 + z**2 / n) for sign in (-1, 1))  # Wilson's
    ages = ["50-59", "60-69", "70-79", "80-89"]
    printed = read("age,prevalence|" + "|".join(map("{},{:.4f} ({:.4f}-{:.4f})".format, ages, p, low, high)))
    counted = read("age,cases,n|" + "|".join(map("{},{},{}".format, ages, cases, n)))
    ours, theirs = (idm.incidence_from_tables(each, mortality=0.02, R=2) for each in (printed, counted))
    assert ours.upper - ours.lower == pytest.approx(theirs.upper - theirs.lower, rel=0.05)
    assert "from the 95% limits" in " ".join(ours.notes)


def test_a_national_population_is_no_sample():
    path = LAYOUTS / "meta_analysis_with_projection.csv"
    with pytest.raises(idm.InputError, match="'est'"):
        idm.read_table(path, P)
    table = idm.read_table(path, P, column="cases", denominator="population")
    assert table.people is None and table.limits[:, 0] == pytest.approx([0.012, 0.032])
    register = "age,cases,population|60-64,40000,2000000|65-69,90000,1800000"
    assert read(register).people is None and "counts='sample size'" in " ".join(read(register).notes)
    assert read(register, counts="sample size").people.tolist() == [2e6, 1.8e6]
    assert read("age,cases,population|60-64,40,2000|65-69,90,1800").people.tolist() == [2000, 1800]


FIVES = [0.006, 0.013, 0.031, 0.068, 0.128, 0.231]


def test_five_year_values_repeated_for_single_ages_are_five_year_groups():
    single = read("age,prevalence|" + "|".join(f"{age},{FIVES[age // 5 - 12]}" for age in range(60, 90)))
    assert (single.lower.tolist(), single.values.tolist()) == (list(range(60, 90, 5)), FIVES)
    by_hand = idm.AgeTable(range(60, 90), range(61, 91), np.repeat(FIVES, 5), P)
    grouped = idm.AgeTable(range(60, 90, 5), range(65, 95, 5), FIVES, P)
    found = [
        idm.incidence_from_tables(each, mortality=0.03, R=2).incidence for each in (single, by_hand, grouped)
    ]
    assert found[0] == pytest.approx(found[2]) and found[1] == pytest.approx(found[2])


def test_repeated_people_count_once_and_rounded_single_ages_stay():
    rows = [f"{age},{FIVES[min(age // 5 - 12, 5)]},500" for age in range(62, 100)]
    table = read("|".join(["age,prevalence,examined", *rows]))
    assert (table.lower[0], table.upper[-1], table.people.tolist()) == (62, np.inf, [500] * 6)
    rounded = read("age,prevalence|" + "|".join(f"{age},{(age / 200) ** 3:.2f}" for age in range(40, 90)))
    assert rounded.lower.size == 50
