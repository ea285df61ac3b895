namespace Microsoft.ML.FunctionalRegression.Trainers.Scoring;

/// <summary>Draws the samples of one row of a block, which has these features in the data's units.</summary>
internal delegate void Sampler(ScoringBlock block, int row, ReadOnlySpan<double> features, int count, Span<double> samples);
