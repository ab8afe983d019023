"""A user's table while it is being read: its content, the questions it raises, and the answers so far."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from idm_explore.model.errors import InputError
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.populations import Populations
from idm_explore.tables.reader.addresses import Unreadable
from idm_explore.tables.reader.choosing import NoPeople
from idm_explore.tables.reader.files import Content, Grid, is_workbook, loaded, sheets
from idm_explore.tables.reader.options import NONE, Ambiguity, Options, typed
from idm_explore.tables.reader.people import count_quietly
from idm_explore.tables.reader.person_ages import USUAL_WIDTH
from idm_explore.tables.reader.person_rows import OWN_KEYWORDS
from idm_explore.tables.reader.populations import read_all_quietly
from idm_explore.tables.reader.read import read_quietly
from idm_explore.tables.reader.records import MAX_RECORD_BYTES, Records, RowsArePeople
from idm_explore.tables.reader.result import ReadTable

#: The tables of an analysis, by their names in `incidence_from_tables`, and what each holds.
KINDS = {"first": "prevalence", "second": "prevalence", "mortality": "mortality", "population": "population"}

POPULATIONS = "populations"  # the kind of a population with all its years and sexes

#: A layout for each kind. The numbers are made up.
TEMPLATES = {
    "prevalence": "Age,Cases,People\n50-59,20,1000\n60-69,50,1000\n70-79,100,1000\n80-89,160,1000\n",
    "mortality": "Age,Deaths,Person-years\n50-59,50,10000\n60-69,120,10000\n70-79,320,10000\n80-89,950,10000\n",
    "incidence": "Age,New cases,Person-years\n50-59,30,10000\n60-69,60,10000\n70-79,120,10000\n80-89,240,10000\n",
    "deaths": "Age,Deaths,Person-years\n50-59,4,10000\n60-69,15,10000\n70-79,65,10000\n80-89,260,10000\n",
    "ratio": "Age,Mortality ratio\n50-59,4\n60-69,3\n70-79,2.2\n80-89,1.6\n",
    "rate": "Age,Rate per 100 person-years\n50-59,2\n60-69,3\n70-79,5\n80-89,9\n",
    "population": "Age,Population\n50-59,120000\n60-69,100000\n70-79,70000\n80-89,30000\n",
    POPULATIONS: (
        "Year,Age,Women,Men\n"
        "2000,0-19,580000,610000\n2000,20-39,760000,780000\n2000,40-59,720000,730000\n"
        "2000,60-79,460000,390000\n2000,80+,140000,70000\n"
        "2050,0-19,650000,690000\n2050,20-39,790000,820000\n2050,40-59,780000,790000\n"
        "2050,60-79,670000,640000\n2050,80+,330000,260000\n"
    ),
}


_NO_PEOPLE = (
    "Give them in the step “Population”, from another file and in any age groups, or mark their cells."
)
_USUAL: dict[str, object] = {"width": str(USUAL_WIDTH)}  # an answer that stands until the user changes it
#: The answers that hold for one measure of a file, and not for its others.
_OF_ONE_MEASURE = ("column", "denominator", "counts", "unit", "quantity", "measure", "values", "people")


def names_people(kind: str, answers: Mapping[str, object]) -> bool:
    """Say whether the answers are those for a survey with one row per person."""
    return kind == "prevalence" and {"age", "ill"} <= answers.keys()


def read_any(
    content: Content, kind: str, answers: Mapping[str, object], of_people: bool = False
) -> ReadTable:
    """Read a table as the pages and commands do: a survey may also have one row per person."""
    if not (of_people or names_people(kind, answers)):
        with suppress(RowsArePeople):
            return read_quietly(content, kind, answers)
    return count_quietly(content, answers)


@dataclass(frozen=True, eq=False)
class Source:
    """``table`` is None while the last of the ``questions`` is open, or if the answers lead to a ``problem``.

    Of the kind `POPULATIONS`, it is the first of the ``populations``. Counts that come without their people are
    divided by the table of the ``population``.
    """

    name: str
    kind: str
    content: Content = field(repr=False)
    answers: Mapping[str, object] = field(default_factory=dict)
    questions: tuple[Ambiguity, ...] = ()
    table: ReadTable | None = None
    problem: str = ""
    populations: Populations | None = None
    population: Source | None = None
    lacks_people: bool = False  #: whether the reading has come as far as counts that have none of their own
    of_people: bool = False  #: whether it has one row per person
    asks: bool = True  #: whether it also puts the questions that a call may leave unanswered
    #: Shared by all readings of one content.
    _sheets: dict[str, Grid] = field(default_factory=dict, repr=False)

    @property
    def file_name(self) -> str:
        """Its name without the folders, which are nobody else's business."""
        return os.path.basename(self.name)

    @property
    def sheets(self) -> dict[str, Grid]:
        """The cells of each sheet, or the first rows of people. Raises if the content is no table at all."""
        if not self._sheets:
            options = Options({"encoding": self.answers.get("encoding")})
            only_the_head = self.of_people and not is_workbook(loaded(self.content, MAX_RECORD_BYTES))
            self._sheets.update(
                {"": Records(self.content, options).head} if only_the_head else sheets(self.content, options)
            )
        return {name: grid for name, grid in self._sheets.items() if grid.rows}

    @property
    def sheet(self) -> str:
        """The name of the sheet that is read, or else of the first."""
        name = self.table.sheet if self.table and not self.of_people else self.answers.get("sheet")
        if isinstance(name, str) and name in self.sheets:
            return name
        return next(iter(self.sheets), "")

    def told(self, keyword: str, value: str) -> Source:
        """Read with a keyword that nobody asked for, or without it if ``value`` is empty. Questions start afresh."""
        if self.of_people:
            return self._refined(keyword, value.strip())
        asked = {question.keyword for question in self.questions}
        answers = {name: each for name, each in self.answers.items() if name not in asked}
        if len(self.sheets) > 1:
            answers["sheet"] = self.sheet
        answers[keyword] = value.strip()
        answers = {name: each for name, each in answers.items() if each}
        earlier = {
            name: each
            for name, each in self.answers.items()
            if name not in (keyword, "column", "denominator")
        }
        return replace(self, answers=answers, questions=()).read(earlier)

    def _refined(self, keyword: str, value: str) -> Source:
        """Read people with labels for their "ages", or "only" those with a code under some heading."""
        if keyword == "only":
            heading, equals, codes = value.partition("=")
            if value and not (equals and heading.strip() and codes.strip()):
                raise InputError(
                    f"{value!r:.60} chooses no rows. Write a heading and its code, as in visit=1."
                )
            answers = {name: each for name, each in self.answers.items() if name in OWN_KEYWORDS}
            keyword, value = heading.strip().casefold(), codes.strip()
        else:
            answers = {name: each for name, each in self.answers.items() if name != keyword}
        questions = tuple(question for question in self.questions if question.keyword != keyword)
        return replace(
            self, answers=answers | ({keyword: value} if value else {}), questions=questions
        ).read()

    def the_other_way(self) -> Source:
        """Read rows of people as a table by age, or such a table as rows of people."""
        # Pointing at the rows keeps them from being taken for people again.
        answers = {"rows": "1-"} if self.of_people else {}
        return Source(self.name, self.kind, self.content, answers, of_people=not self.of_people).read()

    def read(self, earlier: Mapping[str, object] | None = None) -> Source:
        """Read up to the first question that the user's ``earlier`` answers do not settle."""
        answers, questions, earlier = dict(self.answers), self.questions, _USUAL | dict(earlier or {})
        problem, source = "", self
        while True:
            try:
                read = replace(source, answers=answers, questions=questions).read_as_told()
                if self.asks and read.table and read.table.offers:
                    raise read.table.offers[0]
                return read
            except Ambiguity as question:
                keyword = question.keyword
                if keyword == "age":
                    source = replace(source, of_people=True)  # only of these is it asked
                questions = (*(q for q in questions if q.keyword != keyword), question.with_traceback(None))
                answers.pop(keyword, None)
                if not question.is_settled_by(earlier.get(keyword)):
                    break
                answers[keyword] = earlier.pop(keyword)
            except InputError as error:
                if not (questions or source.sheets):
                    raise
                problem = str(error)
                if isinstance(error, Unreadable):
                    problem = f"{error.cause} You can mark the cells of the ages and values in the sheet."
                break
        return replace(
            source, answers=answers, questions=questions, table=None, populations=None, problem=problem
        )

    def read_as_told(self) -> Source:
        """Read with the answers so far. Any question or problem is raised, but counts may wait for their people."""
        of_people = self.of_people or names_people(self.kind, self.answers)
        fresh = replace(self, table=None, problem="", lacks_people=False, of_people=of_people)
        if self.kind == POPULATIONS:
            populations, first = read_all_quietly(self.content, self.answers)
            return replace(fresh, table=first, populations=populations)
        try:
            return replace(fresh, table=read_any(self.content, self.kind, self.answers, of_people))
        except NoPeople as error:
            fresh = replace(fresh, lacks_people=True, problem=f"{error.cause} {_NO_PEOPLE}")
        if not (self.population and self.population.table):
            return fresh
        try:
            table = read_any(self.content, self.kind, {**self.answers, "people": self.population.table})
        except Unreadable as error:
            return replace(fresh, problem=error.cause)
        return replace(fresh, table=table, problem="")

    def answered(self, keyword: str, choice: str) -> Source:
        """Read with this answer. Later questions are asked afresh, since they may depend on it."""
        position = [question.keyword for question in self.questions].index(keyword) + 1
        later = {question.keyword for question in self.questions[position:]}
        answers = {name: value for name, value in self.answers.items() if name not in later}
        start = replace(self, answers=answers | {keyword: choice}, questions=self.questions[:position])
        # Another column's codes may mean other things.
        stale = ("cases", "missing") if keyword == "ill" else ()
        return start.read({name: value for name, value in self.answers.items() if name not in stale})

    def ticked(self, keyword: str, choice: str) -> Source:
        """Add a choice to an answer that may be several, or take it away. "None" stands alone."""
        chosen = self.chosen(keyword)
        if choice in chosen:
            chosen.remove(choice)
        else:
            chosen = [choice] if choice == NONE else [each for each in (*chosen, choice) if each != NONE]
        return self.answered(keyword, typed(chosen))

    def chosen(self, keyword: str) -> list[str]:
        """Return the choices that make up such an answer."""
        return [each for each in typed(self.answers.get(keyword, "")).split("; ") if each]

    def another_year(self) -> Source:
        """Return the same file with the same answers, except for the year."""
        asked = {question.keyword for question in self.questions} | {"year"}
        answers = {name: value for name, value in self.answers.items() if name not in asked}
        earlier = {name: value for name, value in self.answers.items() if name != "year"}
        return replace(self, answers=answers, questions=()).read(earlier)

    def as_kind(self, kind: str, answers: Mapping[str, object]) -> Source:
        """Return another measure from the same file, for the same people, with some ``answers`` of its own."""
        earlier = {name: value for name, value in self.answers.items() if name not in _OF_ONE_MEASURE}
        return Source(self.name, kind, self.content, answers, _sheets=self._sheets).read(earlier)

    def code(self) -> str:
        """Return Python that reads the table from a file of this name."""
        given = {name: value for name, value in self.answers.items() if value is not None}
        people = ""
        if self.lacks_people and self.population:
            people = f", people={self.population.code()}"
        elif isinstance(table := given.get("people"), AgeTable):
            del given["people"]
            people = f", people={table_code(table)}"
        plain = {name: typed(value) for name, value in given.items()}
        keywords = f", **{plain!r}" if plain else ""
        if self.kind == POPULATIONS:
            return f"idm.read_populations({self.name!r}{keywords})"
        if self.of_people:
            return f"idm.read_people({self.name!r}{keywords})"
        return f"idm.read_table({self.name!r}, {self.kind!r}{people}{keywords})"


def doubts_of(sources: Mapping[str, Source], titles: Mapping[str, str]) -> list[str]:
    """Return what may change a conclusion about those of the ``sources`` that have a title, each under it."""
    sentences = []
    for role, source in sources.items():
        if source.table and role in titles:
            sentences += [f"{titles[role]}: {warning}" for warning in source.table.warnings]
            if source.lacks_people:
                sentences.append(f"{titles[role]}: Its counts are taken to be among all of your population.")
    return sentences


def table_code(table: AgeTable) -> str:
    """Return Python that makes the same table."""
    columns = ", ".join(str(each.tolist()) for each in (table.lower, table.upper, table.values))
    return f"idm.AgeTable({columns}, {table.kind!r})".replace("inf]", "float('inf')]")
