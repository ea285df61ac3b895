for (const figure of document.querySelectorAll("figure")) {
  const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
  // The page's grid sets each chart's size.
  delete layout.width;
  delete layout.height;
  // Along the top, the toolbar would cover the title on screens that always show it.
  layout.modebar = { orientation: "v" };
  layout.margin = { ...layout.margin, r: 40 };
  Plotly.newPlot(figure.querySelector("div"), data, layout, { responsive: true, displaylogo: false });
}
