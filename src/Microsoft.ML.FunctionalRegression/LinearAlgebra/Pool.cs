namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>Lends scratch objects to any number of threads. Once it has enough, lending allocates nothing.</summary>
internal sealed class Pool<T>(Func<T> create)
    where T : class
{
    private readonly Stack<T> _idle = new();

    public T Take()
    {
        T? item;
        lock (_idle)
            _idle.TryPop(out item);
        return item ?? create();
    }

    public void Return(T item)
    {
        lock (_idle)
            _idle.Push(item);
    }
}
