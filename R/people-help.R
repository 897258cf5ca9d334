#' Synthetic people
#'
#' How a model synthesizes covariates, and how it makes several sequences for one person. `vignette("cohort")`
#' goes from a table of real people to a file that can be published.
#'
#' @section Synthetic covariates:
#' If a [paired_net()] or a [paired_forest()] has covariates and gets no `newdata`, it first draws new
#' covariates, and then a sequence given those. The covariates are synthesized one column at a time, each from
#' a classification tree on the columns before it. This is the sequential CART approach that Nowok and others
#' (2016) describe. Dates come first. Survey weights are used, and each column keeps its type.
#'
#' A leaf has at least 10 rows and stores only the proportions of the values, so the trees contain no real
#' row. A split is made only if it gains more than chance would. Some synthetic rows still equal a real
#' person's by coincidence, just as the rows of other real people do.
#'
#' * **Rare levels are suppressed.** A level that fewer than `min_people` have is never drawn, and is dropped
#'   from a factor's levels, together with any unused ones. The same holds for `NA`. The other levels become
#'   more frequent to make up for it.
#' * **Numbers are binned.** A number, date or duration is drawn uniformly within one of about 50 ranges. If
#'   the source's values are evenly spaced, such as whole hours, so are the synthetic ones. A common value,
#'   such as 0, stays exact. A range can include values that never occur in the source. So make a factor of
#'   values such as the first days of months.
#' * **Extremes are top- and bottom-coded.** The outer ranges end near values that `min_people` reach. So the
#'   source's extremes are not disclosed, but the mean of a column with a long upper tail is somewhat too low.
#' * **Identifiers give an error.** That applies to a column in which most values belong to fewer than
#'   `min_people`, such as names or free text. It also applies to numbers that look like ids: row numbers,
#'   also those of a part of a set, and numbers in a column with a name such as `person_id`.
#'
#' A forest itself still contains its rare levels. A net does not.
#'
#' @section Related covariates:
#' A net keeps what holds among the covariates of every source row, unless that could be an accident:
#' * **Derived columns are computed.** That covers sums, differences and products, also when rounded, an age
#'   from two dates, and a level that follows from another level, from a range of a number, or from a date.
#' * **Ordered columns stay in order**, such as admission and discharge. So do one person's rows, such as a
#'   discharge and the next admission. A column that closely follows another is drawn as their difference.
#' * **Dates stay on their weekdays**, if the source never has some.
#' * **Written dates are dates**, such as `20210608`, `202106`, `"2021-06-08"` or `"08/06/2021"`, and come
#'   back in that form. A column of up to 12 values is taken as it is.
#'
#' A forest does so only in a run that has [rules], and not for dates that are text. Without any, it keeps
#' only dates that closely follow the first date column. For any other relation, state a rule.
#'
#' @section Linked sequences:
#' `paired_net(x, person = "who")` links the sequences of each person, in the order that they have in `x`. The
#' same argument can link the members of a household. `nsim` and `first` then count people, and the result has
#' a column `who` with new ids. Person number `i` depends only on the model, the seed and `i`.
#' [simulate_to_files()] never splits a person between files.
#'
#' * The number of sequences of a person is drawn together with the covariates, and follows that of real
#'   people. It agrees with a covariate that counts them, or is a band of that count, or a bound on it.
#' * A covariate that is constant within every real person stays constant. One that varies is drawn given its
#'   previous value, so that weekdays follow each other. One that changes in small steps, such as a date, is
#'   drawn as a difference from its previous value.
#' * The net gets a summary of the person's earlier sequences as inputs: the time in the 10 largest states,
#'   the number of episodes, and the first and last durations. It gets both their means and their latest
#'   values. It also gets the state in which the previous sequence ended.
#' * After the fit, the strength of those inputs is calibrated on trial runs. The aim is to match the source
#'   in two things: the intraclass correlations, and the share of sequences that begin in the state in which
#'   the previous one ended.
#'
#' With `newdata`, rows with the same value of `who` are linked in their order, and keep that value. The id of
#' a sequence is the person's id and the sequence's position, as in `"100001_3"`.
#'
#' If linked sequences change together clearly more often than chance would have it, each is also drawn
#' *beside* the earlier ones. The members of a household then travel in the same car, and a person repeats
#' their commute. `vignette("together")` has the method. Check the result with `compare_sequences(person = )`.
#'
#' @references Nowok B, Raab GM and Dibben C (2016). synthpop: Bespoke creation of synthetic data in R.
#' *Journal of Statistical Software* 74(11). \doi{10.18637/jss.v074.i11}
#' @examples
#' # The bundled synthetic days, taken as three days of each of 60 people
#' about <- data.frame(who = rep(1:60, each = 3), day = c("Fri", "Sat", "Sun"))
#' about$age <- rep(c(25, 40, 70), each = 60)
#' days <- as_sequences(travel_days[1:180], covariates = about)
#' model <- paired_net(days, c("day", "age"), person = "who", fidelity = 0.5)
#' simulate(model, 2, seed = 1)$covariates
#' @name synthetic_people
NULL
