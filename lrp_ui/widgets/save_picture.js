// Saves a map as it is zoomed, on white whatever the page's theme, for slides and documents.
if (!window.lrpSavesPictures) {
  window.lrpSavesPictures = true;
  document.addEventListener("click", async ({ target }) => {
    const format = target.dataset?.picture;
    const plot = format && target.closest("[class*=st-key-picture_]").querySelector(".js-plotly-plot");
    if (!plot?.layout) return;
    const font = { color: "#24262b", family: "Arial, Helvetica, sans-serif" };
    const layout = {
      ...plot.layout,
      template: {},
      font,
      paper_bgcolor: "#fff",
      plot_bgcolor: "#fff",
      legend: { ...plot.layout.legend, font },
    };
    const data = plot.data.map((trace) => ({ ...trace, selectedpoints: null }));
    const size = { width: plot.clientWidth, height: plot.clientHeight, scale: format === "png" ? 3 : 1 };
    const link = document.createElement("a");
    link.href = await window.Plotly.toImage({ data, layout }, { format, ...size });
    link.download = `map.${format}`;
    link.click();
  });
}
