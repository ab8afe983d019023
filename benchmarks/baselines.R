# The survey and the register of library.py, in R. Prints the seconds taken, then the result.
incidence <- function(a) pmax(a - 30, 0) / 3000
m0 <- function(t, a) exp(-10.7 + 0.1 * a) * 0.998^t

if (commandArgs(TRUE) == "survey") {
  library(deSolve)
  slope <- function(a, p, birth) list((1 - p) * (max(a - 30, 0) / 3000 - p * m0(birth + a, a)))
  survey <- function() sapply(1:100, function(a) ode(0, c(0, a), slope, 100 - a, rtol = 1e-7, atol = 1e-9)[2, 2])
  cat(min(replicate(3, system.time(survey())[["elapsed"]])), format(survey(), digits = 12))
} else {
  library(Epi)
  people <- 2000
  states <- c("Healthy", "Ill", "Dead")
  births <- Lexis(
    entry = list(age = 0, per = runif(people, 0, 151)), duration = rep(1, people),
    entry.status = factor(rep("Healthy", people), states), exit.status = factor(rep("Healthy", people), states),
    notes = FALSE
  )
  rates <- list(
    Healthy = list(Ill = function(x) incidence(x$age), Dead = function(x) m0(x$per, x$age)),
    Ill = list(Dead = function(x) 2 * m0(x$per, x$age))
  )
  taken <- system.time(simLexis(rates, births, N = 1, t.range = 120, n.int = 121))
  cat(taken[["elapsed"]], people)
}
