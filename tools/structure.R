# Checks of the package's structure, which lintr cannot make as it sees one file at a time.

# The prefixes of the files in R/, from the lowest layer up. Files with none of them are below all.
layers <- list(
  "sequences", "write", "read-value", "read-table", "read-convert", "read-layout", "read", "cluster",
  c("people", "rules"), "model", "impute", c("compare", "fits"), c("balance", "risk"), "plot", "report",
  "release"
)

# The calls that may run upward, as in `"caller -> callee" = "the reason"`.
allowed_upward <- character()

layer_of <- function(files) {
  heights <- stats::setNames(rep(seq_along(layers), lengths(layers)), unlist(layers))
  by_words <- function(pattern) unname(heights[sub(pattern, "\\1", basename(files))])
  found <- by_words("^([a-z]+-[a-z]+).*")
  found <- ifelse(is.na(found), by_words("^([a-z]+).*"), found)
  replace(found, is.na(found), 0)
}

# The functions that the strings in `code` call, as the messages of cli do.
called_in_strings <- function(code) {
  if (is.character(code)) {
    return(unlist(regmatches(code, gregexpr("(?<=[{(])[a-z]\\w*(?=[(}])", code, perl = TRUE))))
  }
  if (is.call(code)) unlist(lapply(as.list(code), called_in_strings))
}

# A row for each top-level definition: its `name`, its `file`, and the outside names that it `uses`.
read_definitions <- function(files) {
  of_file <- function(file) {
    assignments <- Filter(function(code) rlang::is_call(code, "<-"), as.list(parse(file)))
    uses <- function(code) {
      globals <- suppressWarnings(codetools::findGlobals(rlang::new_function(NULL, code[[3]])))
      c(globals, setdiff(called_in_strings(code), all.names(code)))
    }
    vctrs::data_frame(
      name = vapply(assignments, function(code) as.character(code[[2]])[1], ""), file = basename(file),
      uses = lapply(assignments, uses)
    )
  }
  vctrs::vec_rbind(!!!lapply(files, of_file))
}

upward_calls <- function(definitions) {
  heights <- layer_of(definitions$file)
  of_caller <- function(name, uses, height) {
    sprintf("%s -> %s", name, intersect(uses, definitions$name[heights > height]))
  }
  unlist(Map(of_caller, definitions$name, definitions$uses, heights), use.names = FALSE)
}

# A test file is named after the file that it tests, or after the start that a family of files shares.
misnamed_tests <- function(tests, tested) {
  names <- sub("^test-(.*)[.]R$", "\\1-", tests)
  tests[!vapply(names, function(name) any(startsWith(paste0(sub("[.]R$", "", tested), "-"), name)), NA)]
}

# A line for each fault in the package at `root`.
structure_faults <- function(root, allowed = allowed_upward) {
  files <- list.files(file.path(root, "R"), "[.]R$", full.names = TRUE)
  definitions <- read_definitions(files)
  upward <- upward_calls(definitions)
  tests <- list.files(file.path(root, "tests", "testthat"), "^test-")
  c(
    # R keeps the last of two definitions without a word.
    sprintf("Defined more than once in R/: %s", unique(definitions$name[duplicated(definitions$name)])),
    sprintf("Calls a higher layer: %s", setdiff(upward, names(allowed))),
    sprintf("No longer needs to be allowed: %s", setdiff(names(allowed), upward)),
    sprintf("Not named after what it tests: %s", misnamed_tests(tests, c(basename(files), "configure")))
  )
}
