name: Synthesis report
description: Compares synthetic sequences with their source, in tables and plots.
create_dir: false
