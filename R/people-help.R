#' Synthetic people
#'
#' How a model synthesizes covariates, and how it makes several sequences for one person.
#' `vignette("careers")` has examples, and `vignette("method")` the method.
#'
#' @section Synthetic covariates:
#' If a [paired_net()] or a [paired_forest()] has covariates and gets no `newdata`, it first draws new
#' covariates, and then a sequence given those. Each column keeps its type.
#' * A level that fewer than `min_people` have is never drawn, and extreme numbers are top- and bottom-coded.
#' * Numbers are drawn within ranges, so make a factor of values such as the first days of months.
#' * An identifier, or free text, gives an error.
#' * A net keeps derived columns, the order of dates and their weekdays. For any other relation, state a
#'   [rule][rules].
#'
#' @section Linked sequences:
#' `paired_net(x, person = "who")` links the sequences of each person or household, in the order that they
#' have in `x`. `nsim` and `first` then count people, and the result has a column `who` with new ids. With
#' `newdata`, rows with the same `who` are linked, and keep that value. Check the result with
#' `compare_sequences(person = )`.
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
