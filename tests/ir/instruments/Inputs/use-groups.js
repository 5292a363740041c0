// Opens a round, a remark and the other tabs, and replaces the page with what they showed.
{
  const all = selector => [...document.querySelectorAll(selector)];
  const texts = selector => all(selector).map(element => element.textContent.trim()).join(" | ");
  const rows = () => texts("#steps tr:not([hidden]) td:first-child");
  const seen = [];
  all("#steps tr")[0].click();
  seen.push(`items: ${texts("#items span:first-child").split(" | ").filter(name => !name.match(/^@(?!own)/)).join(" | ")}`,
            `first: ${all("#items span:first-child")[0].textContent}`);
  for (const group of all("#steps .group[aria-expanded=true]")) group.click();
  seen.push(`closed: ${rows()}`);
  all("#steps .group")[0].click();
  all("#steps .group")[1].click();
  seen.push(`open: ${rows()}`);
  all("#steps tr:not([hidden])")[3].click();
  all("#items div")[0].click();
  seen.push(`remarks: ${texts("#remarks li")}`, `source: ${texts("#source summary, #source pre")}`, `after: ${texts("td.added:not(.number)")}`);
  all("#tabs button")[1].click();
  seen.push(`totals: ${all("#totals tr").map(row => `${row.cells[0].textContent}=${row.cells[1].textContent}`).sort().join(" ")}`);
  all("#tabs button")[2].click();
  seen.push(`flames: ${texts(".sheet:not([hidden]) #flames div")}`);
  document.documentElement.textContent = seen.join("\n");
}
