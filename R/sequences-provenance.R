# How a synthetic set was made: a table with a row for each run that its sequences come from.

provenance_type <- vctrs::new_data_frame(list(
  engine = character(), seed = double(), scenario = character(), margins = character(),
  effective_size = double(), rules = character()
))

# A spreadsheet cuts a cell at 32,767 characters, and a file's description must survive that.
most_recorded <- 8000

# One run. Each of `...` is a number or some phrases, and what is not given is NA.
new_provenance <- function(...) {
  as_cell <- function(value) {
    if (!is.character(value)) return(as.double(value))
    left_out <- cumsum(nchar(value) + 2) > most_recorded
    paste(c(value[!left_out], if (any(left_out)) paste("and", sum(left_out), "more")), collapse = "; ")
  }
  given <- lapply(Filter(length, rlang::list2(...)), as_cell)
  vctrs::new_data_frame(replace(lapply(provenance_type, `[`, 1), names(given), given))
}

without_provenance <- function(x) set_fields(x, provenance = NULL)

is_provenance <- function(value) {
  is_whole_table(value) && identical(lapply(value, typeof), lapply(provenance_type, typeof))
}

check_provenance <- function(value, name) {
  check_that(is_provenance(value), value, "{.code NULL}, or the provenance of another set", name)
  value
}

# The distinct runs. Those that differ only in their seed stand together, as they do in a file.
combine_provenance <- function(parts) {
  runs <- vctrs::vec_unique(vctrs::vec_rbind(!!!unname(parts)))
  vctrs::vec_slice(runs, unlist(same_but_for_seed(runs)))
}

same_but_for_seed <- function(runs) vctrs::vec_group_loc(runs[names(runs) != "seed"])$loc

# A list for JSON, which would round a seed that is written as a number.
provenance_records <- function(runs) {
  record <- function(rows) {
    own <- Filter(Negate(is.na), as.list(vctrs::vec_slice(runs, rows[1])))
    replace(own, "seed", list(sprintf("%.0f", runs$seed[rows])))
  }
  lapply(same_but_for_seed(runs), record)
}

provenance_from_records <- function(records) {
  runs <- function(record) {
    seeds <- suppressWarnings(as.double(unlist(if (is.list(record)) record[["seed"]])))
    if (length(seeds) == 0) fail_damaged("the description of the file does not say how it was made")
    run <- new_provenance(!!!lapply(record[names(record) != "seed"], function(value) unlist(value)[1]))
    if (!is_provenance(run)) fail_damaged("the description of the file does not say how it was made")
    replace(vctrs::vec_rep(run, length(seeds)), "seed", list(seeds))
  }
  if (length(records) > 0) combine_provenance(lapply(records, runs))
}
