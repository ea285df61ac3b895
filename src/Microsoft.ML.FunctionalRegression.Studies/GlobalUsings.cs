global using Microsoft.ML.FunctionalRegression.Curves;
global using Microsoft.ML.FunctionalRegression.Data;
global using Microsoft.ML.FunctionalRegression.LinearAlgebra;
global using Microsoft.ML.FunctionalRegression.Studies.Features;
global using Microsoft.ML.FunctionalRegression.Studies.Tables;
