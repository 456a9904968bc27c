"""What every search shares: variables, domains, the clock, random numbers, statistics, the incumbent."""
