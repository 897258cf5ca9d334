# The description of a release for programs: a Frictionless data package (https://datapackage.org).

media_types <- c(
  csv = "text/csv", html = "text/html", dta = "application/x-stata-dta", sav = "application/x-spss-sav",
  rds = "application/octet-stream"
)

# JSON for the files in `folder`. `tables` is from write_release_data().
data_package <- function(release, about, tables, folder) {
  resource <- function(file, title, columns = NULL) {
    path <- file.path(folder, file)
    format <- file_ending(file)
    c(
      list(
        name = tools::file_path_sans_ext(file), path = file, title = title, format = format,
        mediatype = media_types[[format]], bytes = file.size(path), hash = unname(tools::md5sum(path))
      ),
      if (format %in% c("csv", "html")) list(encoding = "utf-8"),
      if (format == "csv") list(schema = table_schema(path, columns))
    )
  }
  failures <- release_failures(release)
  pages <- c("codebook", "statement")
  package <- list(
    name = "synthetic-sequences", title = about$title, keywords = list("synthetic"),
    description = paste0(release_size(release), ". A model made them."),
    created = format(release$date, "%Y-%m-%dT00:00:00Z"),
    sources = if (!is.null(about$source)) list(list(title = about$source)),
    resources = unname(c(
      Map(resource, tables$file, paste("Synthetic data. Each row:", tables$row), tables$columns),
      Map(resource, paste0(pages, ".html"), paste("The", pages, "of the synthetic data"))
    )),
    pairedmc = list(
      version = release_format, synthetic = TRUE, passed = nrow(failures) == 0,
      failed = as.list(failures$what), settings = as.list(public_settings(release))
    )
  )
  as.character(jsonlite::toJSON(Filter(length, package), auto_unbox = TRUE, digits = NA, pretty = TRUE))
}

# The fields of a CSV file, as its header names them. Its states are text, where `columns` has their codes.
table_schema <- function(path, columns) {
  field <- function(name) {
    column <- columns[[sub("^'", "", name)]]
    label <- as_labels(variable_label(column))
    text <- is.null(column) || any(startsWith(label, own_labels[["state"]]))
    Filter(length, list(name = name, type = if (text) "string" else field_type(column), title = label))
  }
  header <- scan(
    path, "", sep = ",", nlines = 1, quote = "\"", na.strings = character(), quiet = TRUE, encoding = "UTF-8"
  )
  list(fields = lapply(header, field), missingValues = list("NA", ""))
}

field_type <- function(column) {
  column <- bare_codes(column)
  if (inherits(column, c("factor", "hms", "character"))) return("string")
  if (inherits(column, c("Date", "POSIXct"))) return(if (inherits(column, "Date")) "date" else "datetime")
  switch(typeof(column), logical = "boolean", integer = "integer", "number")
}
