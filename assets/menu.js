// The parts of Save and Share that only the browser knows: its address, the typed name, and the chart as drawn.
(() => {
  const dash = window.dash_clientside;
  const { edit, local, prefix, stored } = dash.brote;
  const OPENING_MS = 800;
  const KEY_LINE_PX = 22;

  local["menu.sharing"] = () => edit("menu", "sharing", location.origin + prefix());
  const save = (how) => edit("menu", how, document.getElementById("menu-name").value);
  local["menu.save"] = () => save("save");
  local["menu.replace"] = () => save("replace");
  document.addEventListener("keydown", (event) => event.key === "Enter" && event.target.id === "menu-name" && save("save"));

  // The dialog opens, is filled and takes the focus over several frames. Typing should replace the offered name.
  function selectName() {
    const offering = new AbortController();
    for (const name of ["keydown", "input", "pointerdown"]) {
      document.addEventListener(name, () => offering.abort(), { capture: true, signal: offering.signal });
    }
    setTimeout(() => offering.abort(), OPENING_MS);
    (function select() {
      if (offering.signal.aborted) return;
      document.getElementById("menu-name")?.focus();
      document.getElementById("menu-name")?.select();
      requestAnimationFrame(select);
    })();
  }
  document.addEventListener("brote:answered", ({ detail }) => detail.edits.some(([field]) => field === "saving") && selectName());

  // The page that is open draws itself again when the menu has changed what it shows.
  const shared = () => [stored("library"), stored("opened")];
  let before = [];
  document.addEventListener("brote:sending", ({ detail }) => detail.form === "menu" && (before = shared()));
  document.addEventListener("brote:answered", ({ detail }) => {
    if (detail.form === "menu" && shared().some((value, index) => value !== before[index])) dash.brote.reopen("menu");
  });

  const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

  // The title, the key and the credit are outside the figure on the page, and inside it in a picture.
  function standalone(plot) {
    const entries = [...(plot.closest(".panel")?.querySelectorAll(".key .key-entry") ?? [])];
    const marks = { "key-dot": "●", "key-band": "▒", "key-none": "" };
    const lines = entries.map((entry) => {
      const colour = entry.style.getPropertyValue("--colour");
      return `<span style="color:${colour}">${marks[entry.classList[1]] ?? "━"}</span> ${asText(entry.textContent)}`;
    });
    const rows = [];
    for (let first = 0; first < lines.length; first += 3) rows.push(lines.slice(first, first + 3).join("     "));
    rows.push(asText(document.querySelector("main .credit")?.textContent ?? ""));
    const layout = structuredClone(plot.layout);
    const foot = KEY_LINE_PX * rows.length;
    const below = layout.margin?.b ?? 60;
    layout.margin = { ...layout.margin, t: 70, b: below + foot + 10 };
    layout.title = { text: asText(document.querySelector("main h1")?.textContent ?? ""), x: 0.02, y: 0.96 };
    const corner = { xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top", yshift: -below };
    layout.annotations = [...(layout.annotations ?? []), { ...corner, text: rows.join("<br>"), align: "left", showarrow: false }];
    return { data: plot.data, layout, config: { locale: plot._context.locale } };
  }

  async function asPng(svg) {
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    await image.decode();
    const canvas = new OffscreenCanvas(2 * image.width, 2 * image.height);
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas.convertToBlob();
  }

  async function saveChart(format) {
    const area = (plot) => (getComputedStyle(plot).visibility === "hidden" ? 0 : plot.offsetWidth * plot.offsetHeight);
    const [plot] = [...document.querySelectorAll("main .js-plotly-plot")].sort((a, b) => area(b) - area(a));
    if (!plot?.data?.length || !area(plot)) return edit("menu", "no_chart", null);
    const address = await window.Plotly.toImage(standalone(plot), { format: "svg", width: 1100, height: 620 });
    // The style sheet's round ends, which make the observed dots, do not travel with the picture.
    const svg = decodeURIComponent(address.slice(address.indexOf(",") + 1)).replace("<svg ", '<svg stroke-linecap="round" ');
    const link = document.createElement("a");
    link.href = URL.createObjectURL(format === "png" ? await asPng(svg) : new Blob([svg], { type: "image/svg+xml" }));
    link.download = `brote.${format}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }
  local["menu.png"] = () => saveChart("png");
  local["menu.svg"] = () => saveChart("svg");
})();
