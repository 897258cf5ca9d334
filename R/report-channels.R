# The verdict on each channel of a set. That on the whole set judges their combinations.

# `verdict` with the checks, the fits and the comparison of each channel of the `sets`. `judge(sets)` gives
# those.
with_channel_verdicts <- function(verdict, sets, judge) {
  names <- names(sets[[1]]$channels)
  named <- function(name, titles) paste0(name, ": ", tolower_first(titles), recycle0 = TRUE)
  of_channel <- function(name) {
    own <- judge(channel_of_each(sets, name))
    own$checks <- own$checks[!own$checks$check %in% covariate_titles, ]
    own$checks$check <- named(name, own$checks$check)
    names(own$fits) <- named(name, names(own$fits))
    own
  }
  parts <- sapply(names, of_channel, simplify = FALSE)
  # Most combinations are rare, and their runs rarer still. Each channel has its own.
  whole <- verdict$checks[!verdict$checks$check %in% fidelity_titles[c("runs_2", "runs_3")], ]
  verdict$checks <- vctrs::vec_rbind(whole, !!!unname(lapply(parts, `[[`, "checks")))
  verdict$fits <- c(verdict$fits, do.call(c, unname(lapply(parts, `[[`, "fits"))))
  verdict$comparison <- with_channel_comparisons(verdict$comparison, lapply(parts, `[[`, "comparison"))
  verdict
}

# The checks that are the same for every channel.
covariate_titles <- c("Covariates, one by one", "Covariates in pairs", "Groups that the set lacks")

# Whether these checks have the `title`, for the whole set or for a channel.
is_check <- function(checks, title) checks == title | endsWith(checks, paste0(": ", tolower_first(title)))
