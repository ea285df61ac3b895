global using Microsoft.ML.FunctionalRegression.Data;
global using Microsoft.ML.FunctionalRegression.LinearAlgebra;
