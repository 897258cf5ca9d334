# Gives each vendored crate a licence text, or fails. tools/release.sh calls this.
# Usage: Rscript add-licences.R METADATA VENDOR LICENCES
#
# Some crates are published without the licence file of their repository. Such a crate gets that of another
# crate from the same repository, or else LICENCES/NAME.txt, where NAME is the name of the repository.

arguments <- commandArgs(trailingOnly = TRUE)
crates <- Filter(function(crate) !is.null(crate$source), jsonlite::read_json(arguments[1])$packages)

# cargo adds the version to a folder's name only where it vendors several.
folder_of <- function(crate) {
  folders <- file.path(arguments[2], c(paste(crate$name, crate$version, sep = "-"), crate$name))
  folders[dir.exists(folders)][1]
}

own_texts <- function(crate) {
  files <- list.files(folder_of(crate), "^(licen[cs]e|copying)", ignore.case = TRUE, full.names = TRUE)
  # Some have it in their list of authors.
  authors <- Filter(file.exists, file.path(folder_of(crate), "AUTHORS"))
  files <- c(files, Filter(function(file) "LICENSE:" %in% readLines(file, warn = FALSE), authors))
  files[utils::file_test("-f", files) & file.size(files) > 0]
}

repository_texts <- function(crate) {
  if (is.null(crate$repository)) return(character())
  terms <- c("repository", "license")
  relatives <- Filter(function(other) identical(other[terms], crate[terms]), crates)
  kept <- file.path(arguments[3], paste0(basename(crate$repository), ".txt"))
  Find(length, c(lapply(relatives, own_texts), list(kept[file.exists(kept)])))
}

for (crate in Filter(function(crate) length(own_texts(crate)) == 0, crates)) {
  texts <- repository_texts(crate)
  if (length(texts) == 0) {
    stop(
      "The crate ", crate$name, " has no licence text. Copy the one in its repository to tools/licences, ",
      "as NAME.txt, where NAME is the name of the repository.",
      call. = FALSE
    )
  }
  names <- if (length(texts) == 1) "LICENSE" else basename(texts)
  stopifnot(file.copy(texts, file.path(folder_of(crate), names), overwrite = TRUE))
}
