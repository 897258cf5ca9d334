# Choosing among the tables of a file that has several.

# The number of the one table that has the columns that the user named, or that has a layout.
choose_table <- function(tables, given, cells) {
  if (length(tables) == 1) return(1)
  named <- as.character(unlist(Filter(
    is.character, given[intersect(c(column_roles, "steps"), names(given))]
  )))
  fitting <- which(
    vapply(tables, function(data) nrow(data) > 0 && !anyNA(match_names(named, names(data))), NA)
  )
  has_form <- function(data) {
    top <- with_distinct_names(utils::head(data, top_rows))
    attempt <- function() {
      layout <- new_layout(given, cells)
      layout$format <- layout$format %||% propose_form(top, layout)
      if (layout$format %in% c("wide", "strings")) {
        return(step_run_size(top) > 0 || layout$format == "strings")
      }
      layout <- propose_state(top, propose_time_columns(top, layout))
      !is.null(c(layout$time, layout$start, layout$end, layout$duration))
    }
    tryCatch(quiet(attempt()), pairedmc_error = function(error) FALSE)
  }
  found <- if (length(fitting) == 1) fitting else fitting[vapply(tables[fitting], has_form, NA)]
  if (length(found) != 1) found <- c(found, setdiff(seq_along(tables), found))
  outline <- function(data) paste0(count_of(nrow(data), "row"), " of ", toString(utils::head(names(data), 5)))
  found <- sole_reading(
    readings_of("table", stats::setNames(as.double(found), vapply(tables[found], outline, ""))),
    "The file has {length(tables)} tables, and it is not clear which has the sequences."
  )$table
  tell("Reading table {found} of the {length(tables)} in the file. Use {.arg table} for another.")
  found
}
