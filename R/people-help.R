#' Synthetic people
#'
#' How a model makes whole people: covariates of their own, and sequences that belong together.
#' `vignette("cohort")` goes from a table of real people to a file that can be published.
#'
#' @section Synthetic covariates:
#' A [paired_net()] or a [paired_forest()] that has covariates and gets no `newdata` draws new ones, and then
#' the sequence given those. Each column is drawn from a classification tree, given the columns before it.
#' Dates come first. Survey weights count, and each column comes back in its own type.
#'
#' A leaf has 10 rows or more, and keeps only the shares of the values, so the trees hold no real row. A split
#' that chance could explain is not made. Some synthetic rows still equal a real person's by coincidence, as
#' other real people's do.
#'
#' * A level that fewer than `min_people` have is never drawn, and is left out of a factor's levels. That also
#'   holds for `NA`. The other levels take up its share.
#' * A number, date or duration is drawn evenly within one of about 50 ranges, and stays on any even grid that
#'   the source's are on, such as whole hours. A common value, such as 0, stays exact. A range can span a gap
#'   in the source, so make a factor of values such as the first days of months, and check any strict rule
#'   between two numbers.
#' * The outer ranges end near values that `min_people` reach. So the source's extremes are not given out, and
#'   the mean of a column with a long tail comes out somewhat low.
#' * A date that goes closely with the first one, as an end does with its start, is drawn as the time after
#'   that.
#' * A column whose values mostly belong to fewer than `min_people`, such as names or free text, gives an
#'   error. So do numbers that look like ids: those that just count the rows, and those under a name such as
#'   `person_id`.
#'
#' The names of rare levels are still in the model, which needs them for `newdata`.
#'
#' @section Linked sequences:
#' `paired_net(x, person = "who")` links the sequences of each person, in their order in `x`. The same
#' argument links the members of a household. `nsim` and `first` then count people, and the result has the
#' column `who` with new ids. Person number `i` depends only on the model, the seed and `i`, and
#' [simulate_to_files()] never splits a person.
#'
#' * Each person gets a number of sequences as real people have, drawn together with the covariates.
#' * A covariate that is constant within every real person stays constant. One that varies is drawn given its
#'   previous value, so weekdays follow each other. One that moves in small steps, such as a date, is drawn as
#'   a change.
#' * The net is told what the person's earlier sequences were like: the mean and the latest of their time in
#'   the 10 largest states, their episodes, and their first and last durations. It also knows the state in
#'   which the previous one ended.
#' * After the fit, trial runs tune the strength of those inputs, until the intraclass correlations, and the
#'   share of sequences that begin as the previous one ended, are near the source's.
#'
#' With `newdata`, the rows that have the same value in the column `who` are linked, in their order, and keep
#' that value. A sequence's id is its person's and its place among theirs, as in `"100001_3"`.
#'
#' Only those summaries are shared. A person does not repeat one commute to the minute, and the members of a
#' household do not travel in the same car. Check the result with `compare_sequences(person = )`.
#'
#' @examples
#' # The bundled synthetic days, taken as three days of each of 60 people
#' about <- data.frame(who = rep(1:60, each = 3), day = c("Fri", "Sat", "Sun"))
#' about$age <- rep(c(25, 40, 70), each = 60)
#' days <- as_sequences(travel_days[1:180], covariates = about)
#' model <- paired_net(days, c("day", "age"), person = "who", fidelity = 0.5)
#' simulate(model, 2, seed = 1)$covariates
#' @name synthetic_people
NULL
