// These tests mostly wait for real processes, so two cores can carry three at once.
[assembly: Xunit.v3.Parallelization(MaxThreads = 3)]
