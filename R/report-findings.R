# For each check of fidelity that is flagged: where the fault is largest, and what to do.

explain_fidelity <- function(checks, comparison, sets) {
  for (i in which(checks$flagged)) {
    method <- checks$method[i]
    check <- names(fidelity_titles)[match(checks$check[i], fidelity_titles)]
    checks$finding[i] <- c(fidelity_finding(check, comparison, method), "It differs from the source.")[1]
    checks$remedy[i] <- fidelity_remedy(check, sets[[method]])
  }
  checks
}

# A sentence, or none if all that it could name is concealed.
fidelity_finding <- function(check, comparison, method) {
  worst <- function(table, gaps = table$distance) {
    own <- which(table$method == method)
    table[own[which.max(gaps[own])], , drop = FALSE]
  }
  covariates <- comparison[["covariates"]]
  switch(check,
    worst_ks = {
      rows <- judged_rows(comparison)
      distribution_finding(worst(rows, rows$statistic), time_unit(comparison))
    },
    time_of_day = shares_finding(comparison, method),
    runs_2 = ,
    runs_3 = {
      runs <- comparison$runs[paste0("runs_", comparison$runs$size) == check, ]
      row <- worst(runs, abs(runs$share - runs$real_share))
      shares <- lapply(row[c("share", "real_share")], function(share) sprintf("%.1f%%", 100 * share))
      sprintf("%s makes up %s of them, against %s in the source.", quoted(row$run), shares[[1]], shares[[2]])
    },
    margins = sprintf("The distribution of %s differs most.", quoted(worst(covariates$margins)$covariate)),
    pairs = {
      row <- worst(covariates$pairs)
      sprintf("%s and %s do not go together as in the source.", quoted(row$covariate), quoted(row$other))
    },
    times = {
      times <- covariates$times
      row <- worst(times, times$real_n * abs(times$mean - times$real_mean))
      sprintf(
        "Where %s is %s, the mean time in %s is %s %s, against %s in the source.", quoted(row$covariate),
        quoted(row$level), quoted(row$state), short_number(row$mean), time_unit(comparison),
        short_number(row$real_mean)
      )
    },
    icc = icc_finding(worst(icc_gaps(comparison))),
    together = {
      row <- worst(together_gaps(comparison))
      own <- ifelse(is.na(row$value), "the set links none", paste("here it is", percent(row$value)))
      sprintf("%s: %s in the source, and %s.", row$title, percent(row$real_value), own)
    },
    auc = {
      tells <- utils::head(comparison$tells$feature[comparison$tells$method == method], 3)
      clues <- if (length(tells) > 0) paste0(", mostly by: ", paste(tells, collapse = "; "))
      paste0("A classifier can tell its sequences from real ones", clues, ".")
    }
  )
}

distribution_finding <- function(row, unit) {
  if (nrow(row) == 0) return(NULL)
  if (is.na(row$mean)) return(sprintf("The set has no episode of %s.", quoted(row$state)))
  what <- tolower_first(metric_titles[[row$metric]])
  if (!is.na(row$state)) what <- paste(what, "in", quoted(row$state))
  sprintf(
    "The distribution of %s differs most. Its mean (SD) is %s%s, against %s in the source.", what,
    mean_sd(row$mean, row$sd), if (is.na(row$state)) "" else paste0(" ", unit),
    mean_sd(row$real_mean, row$real_sd)
  )
}

shares_finding <- function(comparison, method) {
  shares <- comparison$shares[c("real", method)]
  gap <- abs(shares[[2]] - shares[[1]])
  if (!any(gap > 0)) return(NULL)
  cell <- arrayInd(which.max(gap), dim(gap))
  x <- comparison$examples[[1]]
  step <- grid_steps(comparison$grid)[cell[1]]
  on_clock <- !is.null(x$day_start) && max(grid_steps(comparison$grid), 1) * (x$step %||% Inf) < day_seconds
  when <- paste("After", big(step * own_unit(x)$size), time_unit(comparison))
  if (on_clock) when <- paste("At", format_clock(x$day_start + step * x$step))
  sprintf(
    "%s, %s of its sequences are in %s, against %s in the source.", when, percent(shares[[2]][cell]),
    quoted(colnames(gap)[cell[2]]), percent(shares[[1]][cell])
  )
}

icc_finding <- function(row) {
  if (nrow(row) == 0) return(NULL)
  what <- if (is.na(row$state)) "the number of episodes" else paste("the time in", quoted(row$state))
  own <- if (is.na(row$value)) "The set does not link them." else sprintf("Here it is %.2f.", row$value)
  sprintf(
    "In the source, %s has a correlation of %.2f between one person's sequences. %s",
    what, row$real_value, own
  )
}

fidelity_remedy <- function(check, x) {
  balancing <- "Draw the set with `synthesize(balance = TRUE)`"
  if (check %in% c("icc", "together")) {
    return("Fit `paired_net()` with `person`, or tell users not to analyse whole people.")
  }
  if (check %in% c("margins", "pairs")) {
    return(paste0(
      "Rare levels are withheld on purpose, so merge them before fitting.",
      if (!is_balanced(x)) paste0(" ", balancing, ", and without `newdata`.")
    ))
  }
  if (check == "times") return(paste0(balancing, ", and name the covariate in `covariates`."))
  if (!made_with(x, "fidelity")) {
    return("Try `synthesize(method = \"net\", balance = TRUE)`, which usually comes closest to real data.")
  }
  paste0(
    "If you lowered `fidelity`, put it back to 1.",
    if (!is_balanced(x) && check %in% c("worst_ks", "time_of_day")) paste0(" ", balancing, "."),
    " If it stays, tell the users."
  )
}

# A set that is complete on purpose differs in every way from a source with gaps.
advise_on_gaps <- function(checks, sets) {
  of_part <- function(x) sum(as.double(x$duration[x$state == 0L])) / sum(as.double(x$duration))
  gap_share <- function(x) max(vapply(channel_parts(x), of_part, 0))
  complete <- names(sets)[vapply(sets, gap_share, 0) == 0 & gap_share(sets[[1]]) > fidelity_margin]
  rows <- checks$method %in% complete & checks$part != "Risk" & checks$flagged %in% TRUE
  checks$remedy[rows] <- paste(
    "The source has gaps and the set has none. If that is meant, judge its fidelity and analyses against",
    "`impute_sequences(source, m = 1)[[1]]`."
  )
  checks
}
