// Switching language reloads the page. The work is in the browser's storage, so it stays.
document.addEventListener("click", (event) => {
  const language = event.target.closest?.("[data-language]")?.dataset.language;
  if (!language) return;
  document.cookie = `brote_language=${language}; path=/; max-age=31536000; samesite=lax`;
  location.reload();
});

// Plotly takes its words and its month names from here when it loads.
(() => {
  const names = (options, count, date) =>
    Array.from({ length: count }, (_, n) => new Intl.DateTimeFormat("es", { ...options, timeZone: "UTC" }).format(date(n)));
  const months = (month) => names({ month }, 12, (n) => Date.UTC(2020, n, 1));
  const days = (weekday) => names({ weekday }, 7, (n) => Date.UTC(2020, 2, 1 + n));
  const dayFirst = { dayMonth: "%-d %b", dayMonthYear: "%-d %b %Y" };
  window.PlotlyLocales = [
    { moduleType: "locale", name: "en-GB", format: dayFirst },
    {
      moduleType: "locale",
      name: "es",
      dictionary: { Zoom: "Ampliar", Pan: "Desplazar", "Reset axes": "Ver todo" },
      format: {
        ...dayFirst,
        months: months("long"),
        shortMonths: months("short"),
        days: days("long"),
        shortDays: days("short"),
        decimal: ",",
        thousands: ".",
      },
    },
  ];
})();
