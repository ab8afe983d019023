"""A user's table while it is being read: its content, the questions it raises, and the answers so far."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from idm_explore.model.errors import InputError
from idm_explore.tables.populations import Populations
from idm_explore.tables.reader.addresses import Unreadable
from idm_explore.tables.reader.files import Content, Grid, sheets
from idm_explore.tables.reader.options import Ambiguity, Options
from idm_explore.tables.reader.populations import read_all_quietly
from idm_explore.tables.reader.read import ReadTable, read_quietly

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


@dataclass(frozen=True, eq=False)
class Source:
    """``table`` is None while the last of the ``questions`` is open, or if the answers lead to a ``problem``.

    Of the kind `POPULATIONS`, it is the first of the ``populations``.
    """

    name: str
    kind: str
    content: Content = field(repr=False)
    answers: Mapping[str, object] = field(default_factory=dict)
    questions: tuple[Ambiguity, ...] = ()
    table: ReadTable | None = None
    problem: str = ""
    populations: Populations | None = None
    #: Shared by all readings of one content.
    _sheets: dict[str, Grid] = field(default_factory=dict, repr=False)

    @property
    def file_name(self) -> str:
        """Its name without the folders, which are nobody else's business."""
        return os.path.basename(self.name)

    @property
    def sheets(self) -> dict[str, Grid]:
        """The cells of each sheet. Raises if the content is no table at all."""
        if not self._sheets:
            self._sheets.update(sheets(self.content, Options({"encoding": self.answers.get("encoding")})))
        return {name: grid for name, grid in self._sheets.items() if grid.rows}

    @property
    def sheet(self) -> str:
        """The name of the sheet that is read, or else of the first."""
        name = self.table.sheet if self.table else self.answers.get("sheet")
        if isinstance(name, str) and name in self.sheets:
            return name
        return next(iter(self.sheets), "")

    def told(self, keyword: str, value: str) -> Source:
        """Read with a keyword that nobody asked for, or without it if ``value`` is empty. Questions start afresh."""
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

    def read(self, earlier: Mapping[str, object] | None = None) -> Source:
        """Read up to the first question that the user's ``earlier`` answers do not settle."""
        answers, questions, earlier = dict(self.answers), self.questions, dict(earlier or {})
        table, populations, problem = None, None, ""
        while table is None:
            try:
                table, populations = self._reading(answers)
            except Ambiguity as question:
                keyword = question.keyword
                questions = (*(q for q in questions if q.keyword != keyword), question.with_traceback(None))
                answers.pop(keyword, None)
                if earlier.get(keyword) not in question.choices:
                    break
                answers[keyword] = earlier.pop(keyword)
            except InputError as error:
                if not (questions or self.sheets):
                    raise
                if isinstance(error, Unreadable):
                    problem = f"{error.cause} You can mark the cells of the ages and values in the sheet."
                else:
                    problem = str(error)
                break
        return replace(
            self, answers=answers, questions=questions, table=table, populations=populations, problem=problem
        )

    def read_as_told(self) -> Source:
        """Read with the answers so far. Any question or problem is raised."""
        table, populations = self._reading(self.answers)
        return replace(self, table=table, populations=populations)

    def _reading(self, answers: Mapping[str, object]) -> tuple[ReadTable, Populations | None]:
        if self.kind != POPULATIONS:
            return read_quietly(self.content, self.kind, answers), None
        populations, first = read_all_quietly(self.content, answers)
        return first, populations

    def answered(self, keyword: str, choice: str) -> Source:
        """Read with this answer. Later questions are asked afresh, since they may depend on it."""
        position = [question.keyword for question in self.questions].index(keyword) + 1
        later = {question.keyword for question in self.questions[position:]}
        answers = {name: value for name, value in self.answers.items() if name not in later}
        start = replace(self, answers=answers | {keyword: choice}, questions=self.questions[:position])
        return start.read(self.answers)

    def another_year(self) -> Source:
        """Return the same file with the same answers, except for the year."""
        asked = {question.keyword for question in self.questions} | {"year"}
        answers = {name: value for name, value in self.answers.items() if name not in asked}
        earlier = {name: value for name, value in self.answers.items() if name != "year"}
        return replace(self, answers=answers, questions=()).read(earlier)

    def code(self) -> str:
        """Return Python that reads the table from a file of this name."""
        plain = {name: str(value) for name, value in self.answers.items() if value is not None}
        keywords = f", **{plain!r}" if plain else ""
        if self.kind == POPULATIONS:
            return f"idm.read_populations({self.name!r}{keywords})"
        return f"idm.read_table({self.name!r}, {self.kind!r}{keywords})"
