namespace Microsoft.ML.FunctionalRegression.Analysis.Reading;

/// <summary>A uniform sample of bounded size from a stream of any length, the same on every run.</summary>
internal sealed class Reservoir<T>(int capacity)
{
    private readonly List<T> _items = [];
    private readonly Random _random = new(0);

    public IReadOnlyList<T> Items => _items;

    public long Seen { get; private set; }

    public void Add(T item)
    {
        Seen++;
        if (_items.Count < capacity)
            _items.Add(item);
        else if (_random.NextInt64(Seen) is long slot && slot < capacity)
            _items[(int)slot] = item;
    }
}
