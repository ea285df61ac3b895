namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>What a model remembers of one output of its file.</summary>
internal sealed record ChannelMemory(string Name, bool IsScalar, FileAxis[] Points, string ValueTitle)
{
    /// <summary>The titles that a file to score lacks are those of the training file.</summary>
    public static ChannelMemory Of(FileChannel channel, ChannelMemory? trained)
    {
        FileAxis Titled(FileAxis axis, int d) =>
            axis with { Title = FileMemory.BestTitle(axis.Title, trained?.Points.ElementAtOrDefault(d)?.Title) };

        FileAxis[] axes = channel.Axes.Length > 0 ? [.. channel.Axes.Select(Titled)] : trained?.Points ?? [];
        return new(channel.Name, channel.IsScalar, axes, channel.ValueTitle ?? trained?.ValueTitle ?? channel.Name);
    }
}
