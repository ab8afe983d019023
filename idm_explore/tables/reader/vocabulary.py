"""What headings and labels mean: English and German words, and the symbols and units of any language."""

from __future__ import annotations

import re
from functools import lru_cache
from unicodedata import normalize

from idm_explore.tables.reader.options import text

_LEVEL = r"\b9[059] ?%"  # of a confidence interval, not a unit

PERSON_TIME = r"person (years|months|weeks|days|time)|\bp ?y(ea)?rs\b|\bpy\b|personenjahre"
COUNTS = ("cases", "existing cases", "new cases", "deaths")
#: What a count is, once it is given per so many people.
AS_RATE = {"deaths": "mortality", "new cases": "incidence", "existing cases": "prevalence", "cases": None}
#: The number that a value in each unit is divided by.
RATE_UNITS = {
    "proportion": 1.0,
    "percent": 1e2,
    "per 1,000": 1e3,
    "per 10,000": 1e4,
    "per 100,000": 1e5,
    "per million": 1e6,
}
COUNT_UNITS = {"people": 1.0, "thousands": 1e-3, "millions": 1e-6}
UNCLEAR = "unclear"

#: The headings of an interval's two ends.
LOWER = r"\b(lower|low|lo|lb|ll|lc[il]|l ?95|ci ?l|unter(e|grenze)\w*)\b|^2[.,]5 ?%"
UPPER = r"\b(upper|high|hi|ub|ul|uc[il]|u ?95|ci ?u|ober(e|grenze)\w*)\b|^97[.,]5 ?%"
#: The first match wins.
_MEASURES = {
    "interval limits": rf"{LOWER}|{UPPER}|\b(se|sd|ci|ki|ui|confidence|konfidenz\w*|std|standard (err|dev)\w+)\b",
    "shares": r"(%|per ?cent\w*|share|proportion) of (total|all) (deaths|cases)",
    "ratios": r"\b(ratios?|odds|relative|excess|rr|hr|smr|mrr|irr)\b|verhältnis",
    "risks over several years": r"cumulative|kumul|\b([2-9]|\d\d)[ -](year|jahres) (in[cz]id|mortal|risk)",
    "deaths from one cause": r"\bdeaths (from|with|due to) (?!all|any)[a-z]",
    "life expectancy in years": r"\bex\b(?!\.? ?\d)|\be ?\(x\)|life expect|expectation of life|lebenserwartung|^yr$",
    "survivors": r"survivors|überlebende\b|numbers? surviving",
    "life-table deaths": r"^n?d ?\(?x\)?( |$)|\bd ?\(x\)|[(\[]n?dx[)\]]",
    "life-table counts": r"^n?[lta] ?\(?x\)?( |$)|\b[ltp] ?\(x\)|[(\[]n?[lt]x[)\]]|px\b",
    "qx": r"\bn?q ?\(?x\b|^q$"
    r"|(probability|risk) of d(y|eath)|(death|mortality) (probab|risk)|sterbewahrsch"
    r"|(probab|quotient)\w* (de|di) (mort|muert|d[ée]c)",
    "mortality": r"\bn?m ?\(?x\b|death rate|mortalit|sterbe(rate|ziffer)|sterblichkeit",
    "denominator": r"\bdenom(inator)?$",
    "numerator": r" num$|\bnumerator$",
    "existing cases": r"(prevalent|existing) cases|prävalente fälle",
    "prevalence": r"pr(e|ä|ae|a)valen|\bprev\b",
    "incidence": r"in[cz]iden(ce|z)|neuerkrankungsrate",
    "deaths": r"\bdeaths?\b|gestorbene|sterbef(ä|ae)lle|todesf(ä|ae)lle",
    "healthy people": r"\b(non|without|no|nicht|ohne) (cases|disease|erkrankte?)|\bhealthy\b|\bgesunde"
    r"|\b(controls|negatives?|(people|persons) without)\b",
    "new cases": r"(new|incident) cases|neuerkrankung|neue f(ä|ae)lle",
    "cases": r"\b(cases?|ill|diseased|affected|positives?|f(ä|ae)lle|fallzahl|erkrankte?|kranke)\b"
    r"|\b(people|persons|personen) (living )?(with|mit)\b",
    "people": r"\b(n|pop|people(?!['’])|persons|alive|sample|participants|examined|denominator|pyears|py)\b|population"
    r"|exposure|person (years|months|weeks|days|time)|at risk|residents|inhabitants|respondents"
    r"|bev(ö|oe)lkerung|einwohner|personen|teilnehm|stichprobe|untersuchte|versicherte",
    "burden of disease": r"\b(dalys?|ylds?|ylls?)\b",
}
#: As disbayes has them.
_NUMERATORS = {"inc num": "new cases", "prev num": "existing cases", "mort num": "deaths"}
_PER = r"(\b(per|je|pro|auf|pour|por|na|på):?|/) ?"
#: Survivors are lx; Lx is person-years. In a heading that is all capitals, it may be either.
_SURVIVORS = re.compile(r"(?<![A-Za-z])(l ?_?x|l ?\(x\)|LX|L\(X\)|S ?\(x\))(?![A-Za-z])")
_BARE_UNIT = r"per ?cent(?:age)?|prozent|%|thousands?|tausend|millions?|millionen|proportions?|fraction"
_UNITS = {
    "per million": rf"{_PER}(1 )?(million|mio|1[ ,.'’]?000[ ,.'’]?000(?!\d))",
    "per 100,000": rf"{_PER}(100[ ,.'’]?000(?!\d)|10\^5|105\b|1e5|hundred thousand|100 (thousand|tsd))"
    rf"|{_PER}(lakh|1,00,000)|\b100 ?k\b",
    "per 10,000": rf"{_PER}(10[ ,.'’]?000(?!\d)|ten thousand)",
    "per 1,000": rf"{_PER}(1[ ,.'’]?000(?!\d)|thousand|tausend|mille)|‰",
    "percent": rf"(?<!\d)(?<!\d )%|per ?cent|\b(pct|perc)\b|prozent|{_PER}100(?!\d)",
    UNCLEAR: r"\b(per|je|pro) (\d|month|monat|week|day)|(\bx|×) ?(100|10{1,2}[ ,.']?000)(?![ ,.']?\d)"
    r"|(\(|\bin |unit: ?)((ten|hundred) thousands?|hundreds?|lakhs?|crores?|10[ ,.']?000 (persons|people))\b",
    "proportion": r"proportion|fraction|per person year",
    "thousands": r"thousands?\b|\b(tausend|tsd|milliers)\b"
    r"|(\bin|\bx|×) ?1[ ,.']?000\b|\((1[ ,.']?|')000s?\)|\b000s|(?<!\d)['’]000",
    "millions": r"(?<!std )(?<!std\. )(?<!standard )\b(millions?|mio|millionen)\b",
}
#: The words for each sex, in the order in which a question offers them.
SEXES = {
    "both": r"both( sexes)?|all( persons)?|totale?|persons|t|b|(ins)?gesamt|zusammen|beide( geschlechter)?",
    "female": r"females?|wom[ae]n|girls|f|w|weiblich|frauen"
    r"|femmes|féminin|fem[ie]nino|mujeres|mulheres|femmine|vrouwen|kvinn[eo]r",
    "male": r"males?|m[ae]n|boys|m|m(ä|ae|a|.)nnlich|m(ä|ae|a|.)nner"
    r"|hommes|masculino?|hombres|homens|maschi|mannen|män|menn",
}
#: Headings of columns that hold labels.
_ROLES = {
    "id": r"(?!powercode).*\b(id|code)|index|age grp span",
    "age from": r"(age |alter )?(from|start|min|lower|von)|(start|min|lower) age",
    "age to": r"(age |alter )?(to|end|max|upper|bis)|(end|max|upper) age",
    "age": r"x|(?!.*\b(by|nach) ).*\b(age|ages|agecat|ageclass|agegroup|agegrp|ageband|\w*alter"
    r"|alters(?!spezif|standard)\w+)\b(?! (specific|standardi|adjusted)).*",
    "sex": r"(sex|gender|geschlecht)( name)?",
    "year": r"(mid |survey |calendar )?years?|period|time( period)?|date|(?!geburts|alters|lebens)\w*jahr"
    r"|zeit(raum)?|stichtag",
    "place": r"(ref )?(location|country|region|place|area|geo|state|land|bundesland|gebiet|ort|entity)"
    r"( name|(,| or) .*(country|area))?",
    "measure": r"(measure|indicator|indikator|merkmal|variable)( name)?",
    "metric": r"metric( name)?",
    "cause": r"cause( name)?",
    "wave": r"(survey )?(wave|round|cycle)|welle",
    "unit": r"((data )?value )?unit|einheit",
    "scale": r"unit mult(iplier)?|scalar factor|powercode|uom|unit (of )?measure",
}


@lru_cache(4096)
def plain(label: str | float) -> str:
    """Return a heading in lower case, with words that were joined (AgeBand, qx_male) set apart."""
    spaced = re.sub(
        r"(?<=[a-z]{2})(?=[A-Z\d])|(?<=\d)(?=[A-Z])|[_\s]+|(?<=[a-z])[-.](?=[a-z])",
        " ",
        normalize("NFKC", text(label)[:300]),
    )
    return spaced.casefold().strip(" :#.*")


def _first_within(patterns: dict[str, str], label: str) -> str | None:
    """Return the name of the first pattern that is found somewhere in ``label``."""
    return next((name for name, pattern in patterns.items() if re.search(pattern, label)), None)


def _first_whole(patterns: dict[str, str], label: str) -> str | None:
    """Return the name of the first pattern that fits all of ``label``."""
    return next((name for name, pattern in patterns.items() if re.fullmatch(pattern, label)), None)


def role(heading: str | float) -> str | None:
    """Return what a column of labels with this heading holds."""
    return _first_whole(_ROLES, plain(heading))


def measure(label: str | float) -> str | None:
    """Return what is counted or measured. An interval in brackets, or a rate's denominator, is not it."""
    words = re.sub(rf"[(\[,]\s*({_LEVEL}|ci\b|ki\b|se\b).*|(with|and|mit) {_LEVEL}.*", "", plain(label))
    words = re.sub(r"\bn ?= ?\d+", "", words)
    rate = re.search(rf"{_PER}(\d|thousand|tausend|million|lakh)(?<!/\d).*|/ ?10+\b.*", words)
    found = _first_within(_MEASURES, words[: rate.start()] if rate else words)
    found = {"denominator": "people", "numerator": "cases"}.get(found or "", found)
    found = _NUMERATORS.get(words, found)
    if found != "interval limits" and _SURVIVORS.search(text(label)[:300]):
        return "survivors"
    if rate or unit(label) == "percent":
        return None if found == "people" and (rate or is_rate(words)) else AS_RATE.get(found or "", found)
    return found


def is_rate(label: str) -> bool:
    """Say whether a heading calls its values rates. A unit does not: probabilities are per 1,000 too."""
    return bool(re.search(rf"rate|ziffer|hazard|\bn?m ?\(?x\b|{PERSON_TIME}", plain(label)))


def period(label: str) -> str | None:
    """Return the "months", "weeks" or "days" by which a heading counts time, if not by years."""
    for name, adverb in ("month", "monthly"), ("week", "weekly"), ("day", "daily"):
        per = (
            rf"(000( \w+)?( and)?|rates?|incidence|deaths|cases) per {name}\b"  # and not "cigarettes per day"
        )
        if re.search(
            rf"\b(person|patient|child) {name}s?\b|{per}|\b{adverb} (in[cz]id|mortal|death|rate|(new )?cases)",
            plain(label),
        ):
            return f"{name}s"
    return None


def is_not_one_year(title: str) -> bool:
    """Say whether a title speaks of counts over a shorter or longer time than a year."""
    month = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
    whole_year = re.search(r"jan\w*\b.{1,20}\bdec", plain(title))
    several = r"\b(two|three|four|five|ten|[2-9]|10)[ -]years? (total|sum|period|combined)"
    part = rf"\b{month} ?(to |[-–] ?)?{month} \d|\bquarter\b|half year"
    return bool(
        period(title)
        or re.search(several, plain(title))
        or (re.search(part, plain(title)) and not whole_year)
    )


def is_interval(heading: str | float) -> bool:
    """Say whether a heading is that of a whole interval, and says nothing else."""
    words = r"ci|ki|ui|(confidence|uncertainty) (interval|limits)|konfidenzintervall"
    return bool(re.fullmatch(rf"\(?(\d\d ?%[ -]?)?({words})( \(?\d\d ?%)?\)?", plain(heading)))


def is_sample(label: str) -> bool:
    """Say whether a heading of people calls them those examined. "n" may be cases, and "population" a census."""
    examined = (
        r"sample|particip|examined|\bdenom|respond|at risk|total(?! pop)"
        r"|teilnehm|stichprobe|untersucht|versichert|^((wo)?men |(fe)?male )?(people|persons|personen)$"
    )
    return bool(re.search(examined, plain(label)))


def is_population(label: str) -> bool:
    """Say whether a heading of people calls them all who live in a place."""
    everyone = r"population|\bpop\b|residents|inhabitants|bev(ö|oe)lkerung|einwohner"
    return bool(re.search(everyone, plain(label))) and not re.search("risk|study|sample|survey", plain(label))


def titled(title: str, wanted: str | None = None) -> str | None:
    """Return the measure that a title speaks of: ``wanted`` if it is among them.

    People count only at its start, since most titles say whom they are about.
    """
    words = re.sub(r"^(table|tabelle|tab)\b[ .:\d-]*", "", plain(title))
    found = [name for name, pattern in _MEASURES.items() if re.search(pattern, words)]
    found = [name for name in found if name not in ("interval limits", "people", "denominator", "numerator")]
    if not found:
        start = " ".join(words.split()[:2])
        return "people" if re.search(r"population|bev(ö|oe)lkerung|einwohner|exposure", start) else None
    return wanted if wanted in found and "qx" not in found else found[0]


def rates_named(title: str) -> int:
    """Count how many of prevalence, incidence and mortality a title speaks of."""
    return sum(
        bool(re.search(_MEASURES[name], plain(title))) for name in ("prevalence", "incidence", "mortality")
    )


def is_value(heading: str) -> bool:
    """Say whether a heading marks the one column of a long table that holds its figures."""
    return bool(re.fullmatch(r"(obs |data )?value|val|wert|valeur|valor", plain(heading)))


def is_credit(line: str) -> bool:
    """Say whether a line names a source or a date of issue."""
    return bool(re.search(r"source|quelle|et al|modified|updated|export|publish|\bstand\b|©", plain(line)))


def names_a_sex(line: str) -> bool:
    """Say whether a title or footer speaks of men, women or both sexes."""
    return bool(
        re.search(
            r"\b((fe)?males?|(wo)?men|frauen|m(ä|ae)nn(er|lich)|weiblich|both sexes|hommes|femmes)\b",
            plain(line),
        )
    )


def states_a_sex(line: str) -> bool:
    """Say whether a footer is of the kind "Men only" or "Sex: female", and not "Excludes pregnant women"."""
    return sex(re.sub(r"^(sex|gender|geschlecht) ?: ?|^(nur|only) | only$", "", plain(line))) is not None


def unit(label: str | float) -> str | None:
    """Return the unit that a label states. "2.3 percent interest" and "Thousand Oaks" state none."""

    def stated(word: re.Match[str]) -> str:
        before, after = word.string[: word.start()].rstrip(), word.string[word.end() :]
        if re.search(rf"{_PER}(1|100|hundred)?$", before):
            return word[0]
        amount = re.search(r"(?<!\d)\d{1,3}$", before)
        led = not re.search(r"[^\W\d]$", before) or re.search(r"\b(in|en|em|as|as a|x)$", before)
        runs_on = re.match(r" (?!of|people|persons|personen)[^\W\d]", after)
        return "" if amount or (runs_on and (not led or (not before and word[0] == "thousand"))) else word[0]

    return _first_within(_UNITS, re.sub(_BARE_UNIT, stated, re.sub(_LEVEL, "", plain(label))))


def size_of(unit: str | None) -> float:
    """Return what a value in this unit is divided by, be it a rate or a count."""
    return (RATE_UNITS | COUNT_UNITS).get(unit or "", 1)


def sex(label: str | float, within: bool = False) -> str | None:
    """Return "female", "male" or "both" for a label that is one, or ``within`` which just one of them stands."""
    if (whole := _first_whole(SEXES, plain(label))) or not within:
        return whole
    words = [word for word in re.findall(r"\w+", plain(label)) if len(word) > 1]
    found = {_first_whole(SEXES, word) for word in words} - {None}
    found = found - {"both"} or found
    return found.pop() if len(found) == 1 else None


_YEAR = r"(1[7-9]\d\d|2[01]\d\d)(?:\s*(?:[-–/]|(?:to|bis)(?=\s*\d{4}))\s*(\d{4}|\d\d))?"


def year(label: str | float, within: bool = False) -> str | None:
    """Return the year, period or date that a label is, or that stands alone ``within`` it."""
    words = text(label).strip()
    if re.fullmatch(rf"\d\d?[./]\d\d?[./]\d{{4}}|\d{{4}}-\d\d-\d\d|{_YEAR}[+-]?", words):
        return words
    if not within:
        return None
    found = [match[0] for match in re.finditer(rf"(?<![\d.,=])(?<!= ){_YEAR}(?!\d)", words[:300])]
    return found[0] if len(found) == 1 else None


def years(label: str) -> tuple[int, int] | None:
    """Return the first and last calendar year of a year, period ("2001/03") or date."""
    match = re.search(_YEAR, label[:4] if re.fullmatch(r"\d{4}-\d\d-\d\d", label) else label)
    if not match:
        return None
    first, end = int(match[1]), int(match[2] or match[1])
    return first, first + (end - first) % 100  # the end may lack its century


def middle_year(label: str) -> float | None:
    """Return the year that stands for a year, period or date: 2002 for "2001/03"."""
    span = years(label)
    return sum(span) / 2 if span else None
