// Uses the report as a reader would, and replaces it with what was on show after each action.
{
  const all = selector => [...document.querySelectorAll(selector)];
  const texts = selector => all(selector).map(element => element.textContent.trim()).join(" | ");
  const seen = [];
  const look = action => seen.push(`${action}: ${texts("#name, #summary")}`, `list: ${texts("#items span:first-child")}`);
  const press = key => dispatchEvent(new KeyboardEvent("keydown", { key }));
  seen.push(`passes: ${texts("#steps td:first-child")}`);
  look("opened");
  all("#steps tr")[3].click();
  all("#items div")[0].click();
  look("clicked");
  seen.push(`removed: ${texts("td.removed:not(.number)")}`, `inserted: ${texts("ins")}`);
  press("ArrowDown");
  press("ArrowLeft");
  look("keys");
  all("#only-changed")[0].click();
  all("#filter")[0].value = "12";
  all("#filter")[0].dispatchEvent(new Event("input"));
  look("filtered");
  seen.push(`images: ${all("img").length}`);
  document.documentElement.textContent = seen.join("\n");
}
