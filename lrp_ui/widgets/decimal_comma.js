// A browser's number field drops a comma, so that 1250,5 becomes 12505. Here a comma is a decimal
// mark, unless exactly three digits follow a whole number of one to three, as the pages write 1,250.
window.lrpComma ??= (() => {
  const typed = new WeakMap(); // each field's text with its commas, from the first comma on
  const grouped = /^-?[1-9]\d{0,2}(,\d{2})*(,\d{3})+(\.\d*)?$/;
  const continental = /^-?[1-9]\d{0,2}(\.\d{3})+,\d*$/;
  const plain = (text) =>
    grouped.test(text) ? text.replaceAll(",", "")
    : continental.test(text) ? text.replaceAll(".", "").replace(",", ".")
    : text.replace(/,(?=.*,)/g, "").replace(",", ".");
  let writing = false;
  const insert = (text) => {
    writing = true;
    document.execCommand("insertText", false, text);
    writing = false;
  };
  document.addEventListener("beforeinput", (event) => {
    const field = event.target;
    const added = (event.data ?? "").replace(/\s/g, "");
    if (writing || field.type !== "number") return;
    if (event.inputType !== "insertText") typed.delete(field);
    if (!added.includes(",") && !typed.has(field)) return;
    event.preventDefault();
    if (typed.has(field)) {
      typed.set(field, typed.get(field) + added);
      field.select();
      insert(plain(typed.get(field)));
      return;
    }
    const before = field.value;
    insert(plain(added));
    // A number field hides its caret, but a mark at the end leaves the number as it was.
    const atTheEnd = before && Number(field.value || before) === Number(before);
    if (added === "," && atTheEnd) typed.set(field, before + added);
  }, true);
  const forget = (event) => typed.delete(event.target);
  for (const name of ["focusout", "mousedown"]) document.addEventListener(name, forget, true);
  document.addEventListener("keydown", (event) => {
    const moves = event.key?.length > 1 && event.key !== "Shift";
    if (moves || event.ctrlKey || event.metaKey) forget(event);
  }, true);
  return true;
})();
