function draw(figure) {
  const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
  // The page's grid sets each chart's size.
  delete layout.width;
  delete layout.height;
  // Along the top, the toolbar would cover the title on screens that always show it.
  layout.modebar = { orientation: "v" };
  layout.margin = { ...layout.margin, r: 40 };
  Plotly.newPlot(figure.querySelector("div"), data, layout, { responsive: true, displaylogo: false });
}

// A report of many outputs has hundreds of charts, so all but the first are drawn as they come into view.
const drawnAtOnce = 40;
const later = new IntersectionObserver(entries => {
  for (const entry of entries.filter(entry => entry.isIntersecting)) {
    later.unobserve(entry.target);
    draw(entry.target);
  }
}, { rootMargin: "800px" });
document.querySelectorAll("figure").forEach((figure, index) => index < drawnAtOnce ? draw(figure) : later.observe(figure));
