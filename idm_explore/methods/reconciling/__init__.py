"""One set of curves that obeys the model, from any tables of prevalence, incidence and deaths that identify it."""
