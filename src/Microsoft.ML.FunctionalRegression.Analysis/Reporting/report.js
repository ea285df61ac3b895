for (const figure of document.querySelectorAll("figure")) {
  const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
  // The page's grid sets each chart's size.
  delete layout.width;
  delete layout.height;
  Plotly.newPlot(figure.querySelector("div"), data, layout, { responsive: true, displaylogo: false });
}
