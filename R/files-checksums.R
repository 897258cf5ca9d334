# The record that a shard was seen to be whole. The folder is hidden, so that a listing of a run has only
# its shards and its manifest.

checksum_folder <- function(dir) file.path(dir, ".checksums")

checksum_path <- function(shard) file.path(checksum_folder(dirname(shard)), basename(shard))

# It covers the `run_id` too, so a checksum that another run left behind proves nothing. NA without a file.
shard_checksum <- function(shard, run_id) {
  if (!file.exists(shard)) return(NA_character_)
  tryCatch(paste(run_id, rlang::hash_file(shard)), error = function(error) NA_character_)
}

# A checksum only saves a later call some work, so a folder that cannot take it is no failure.
record_checksum <- function(shard, checksum) {
  dir.create(checksum_folder(dirname(shard)), showWarnings = FALSE)
  tryCatch(
    write_atomically(checksum_path(shard), text_content(checksum)),
    pairedmc_error = function(error) NULL
  )
}

# Whether a shard has its recorded checksum, or the one that its worker `reported`.
is_known_whole <- function(shard, run_id, reported = NULL) {
  if (is.null(reported) && !file.exists(checksum_path(shard))) return(FALSE)
  checksum <- shard_checksum(shard, run_id)
  if (is.na(checksum)) return(FALSE)
  identical(checksum, reported) || has_content(checksum_path(shard), text_content(checksum))
}
