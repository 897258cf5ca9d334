template:
  bootstrap: 5

reference:
  - title: Publishing
    contents: [synthetic_release, write_release]
  - title: Sequences
    contents: [sequences, sequences-vector, as_sequences, sequences_from_episodes, sequences_from_long,
      discretize_counts, split_sequences]
  - title: Changing and exporting a set
    contents: [sequences-covariates, merge_states, coarsen_steps, split_days, combine_channels,
      as_episodes, as_trips, as_stslist]
  - title: Files
    contents: [read_sequences, read_layout, write_sequences, read_nhanes, read_nhts]
  - title: Clusters
    contents: [sequence_dist, cluster_sequences]
  - title: Models
    contents: [synthesize, paired_net, private_net, paired_forest, paired_mc, tvmc, simulate.pairedmc_model,
      simulate_balanced, simulate_to_files, rules, find_rules, logLik.pairedmc_net, synthetic_people,
      populations, scenario, impute_sequences, with.pairedmc_imputations]
  - title: Evaluation
    contents: [sequence_stats, compare_sequences, comparison_table, window_sensitivity, disclosure_risk,
      compare_fits, synthesis_verdict, synthesis_report]
  - title: Plots
    contents: [autoplot.pairedmc_sequences, autoplot.pairedmc_clusters, autoplot.pairedmc_comparison,
      autoplot.pairedmc_net]
  - title: Synthetic data
    contents: [travel_days, accel_days]

articles:
  - title: Using it
    navbar: ~
    contents: [pairedmc, own-data, sharing, private, careers, trips, simulation, imputation, choosing, method]
  - title: The paper
    navbar: The paper
    contents: [nhanes-study, activity-study]
