"""Print the evidence for `reconcile` in docs/validation.md: python benchmarks/reconcile_evidence.py [replicates]."""

import sys
from pathlib import Path

import numpy as np

import idm_explore as idm

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from helpers import reconciling as evidence  # noqa: E402

if __name__ == "__main__":
    np.set_printoptions(precision=3, suppress=True)
    for design in evidence.DESIGNS:
        error, *shares = evidence.simulated(design, int(sys.argv[1]) if sys.argv[1:] else 200)
        print(f"| {design} | {error:.1%} |", " | ".join(f"{share:.0%}" for share in shares), "|")
    if evidence.DATA.exists():
        for case in (
            ("all", "cf", 60, 90),
            ("prev+deaths", "cf", 60, 90),
            ("inc+deaths", "cf", 60, 90),
            ("all", "inc", 50, 90),
        ):
            errors = np.abs(evidence.against_disbayes(*case))
            print("disbayes", case, f"median {np.median(errors):.1%}, largest {errors.max():.1%}")
            print(
                f"  with prevalence read as of a year of age: {np.abs(evidence.against_disbayes(*case, 0)).max():.1%}"
            )
        for drift in 0, "fit":
            print(
                "London women, drift",
                drift,
                evidence.fitted(evidence.heart_disease("London", "Female"), drift=drift),
            )
        for sex in "male", "female":
            for surveys in (2004, 2008), (2006,):
                fit, true, ours, theirs = evidence.danish_register(sex, surveys)
                held = np.mean((fit.R.lower <= true) & (true <= fit.R.upper))
                forties = np.array([each[10:20].mean() for each in (fit.R.estimate, *fit.R_if_incidence)])
                print(
                    "Denmark",
                    sex,
                    surveys,
                    ours,
                    "register",
                    theirs,
                    f"covered {held:.0%}; at 40-49",
                    forties,
                )
            mortality = idm.general_mortality("Canada", sex)
            fit = evidence.fitted(evidence.gbd_dementia(sex), incidence_per="everyone", mortality=mortality)
            print("GBD", sex, fit, "f at 82.5:", fit.excess_mortality.estimate[fit.ages == 82.5])
