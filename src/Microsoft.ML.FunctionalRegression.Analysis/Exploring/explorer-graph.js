// Runs the JSON of CurveGraph.ToJson: loadGraph(graph)(features) gives { mean, variance, lower, upper, novelty } for one row.
function loadGraph(graph) {
  function decode(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
    return new Float64Array(bytes.buffer);
  }

  const each = operation => values => values.map(operation);

  // A vector of one value is repeated.
  const paired = operation => (left, right) => {
    const result = new Float64Array(Math.max(left.length, right.length));
    for (let i = 0; i < result.length; i++) result[i] = operation(left[left.length > 1 ? i : 0], right[right.length > 1 ? i : 0]);
    return result;
  };

  // Nearly all the time goes here, so each sum has a loop of its own for the compiler to optimise.
  const byRow = sum => (vector, matrix) =>
    new Float64Array(matrix.length / vector.length).map((_, row) => sum(vector, matrix, row * vector.length));

  function dot(vector, matrix, start) {
    let sum = 0;
    for (let i = 0; i < vector.length; i++) sum += vector[i] * matrix[start + i];
    return sum;
  }

  function distance(vector, matrix, start, isSquared) {
    let sum = 0;
    for (let i = 0; i < vector.length; i++) {
      const difference = vector[i] - matrix[start + i];
      sum += isSquared ? difference * difference : Math.abs(difference);
    }
    return sum;
  }

  const operations = {
    Add: paired((a, b) => a + b),
    Sub: paired((a, b) => a - b),
    Mul: paired((a, b) => a * b),
    Div: paired((a, b) => a / b),
    Min: paired(Math.min),
    Max: paired(Math.max),
    Greater: paired((a, b) => (a > b ? 1 : 0)),
    Abs: each(Math.abs),
    Exp: each(Math.exp),
    Log: each(Math.log),
    Sqrt: each(Math.sqrt),
    Truncate: each(Math.trunc),
    Sum: values => Float64Array.of(values.reduce((a, b) => a + b)),
    Least: values => Float64Array.of(values.reduce((a, b) => Math.min(a, b))),
    Gather: (values, places) => places.map(place => values[place]),
    Concat: (...parts) => Float64Array.from(parts.flatMap(part => Array.from(part))),
    Dot: byRow(dot),
    SquaredDistances: byRow((vector, matrix, start) => distance(vector, matrix, start, true)),
    AbsoluteDistances: byRow((vector, matrix, start) => distance(vector, matrix, start, false)),
  };

  const constants = graph.nodes.map(node => (node.op === "Constant" ? decode(node.data) : null));
  return features => {
    const values = [];
    for (const [index, node] of graph.nodes.entries()) {
      if (node.op === "Input") values.push(Float64Array.from(features));
      else values.push(constants[index] ?? operations[node.op](...node.in.map(input => values[input])));
    }
    return Object.fromEntries(Object.entries(graph.outputs).map(([name, index]) => [name, values[index]]));
  };
}
