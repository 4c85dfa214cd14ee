"""Link ratios, averages, tails and ultimates."""
