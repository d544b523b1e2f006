// A browser's number field drops a comma, so that 1250,5 becomes 12505. Here a comma is a decimal
// mark, unless exactly three digits follow a whole number of one to three, as the pages write 1,250.
window.lrpComma ??= (() => {
  const typed = new WeakMap(); // each field's text with its commas, from the first comma on
  const grouped = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
  const continental = /^-?[1-9]\d{0,2}(\.\d{3})+,\d*$/;
  const plain = (text) =>
    grouped.test(text) ? text.replaceAll(",", "")
    : continental.test(text) ? text.replaceAll(".", "").replace(",", ".")
    : text.replace(/,(?=.*,)/g, "").replace(",", ".");
  let writing = false;
  const write = (field, text) => {
    writing = true;
    field.select();
    document.execCommand("insertText", false, plain(text));
    writing = false;
  };
  document.addEventListener("beforeinput", (event) => {
    const field = event.target;
    if (writing || field.type !== "number") return;
    const added = (event.data ?? "").replace(/\s/g, "");
    const replacing = String(getSelection()) !== "" || event.inputType === "insertFromPaste";
    if (replacing || !event.inputType.startsWith("insert")) typed.delete(field);
    if (!added || !(added.includes(",") || typed.has(field))) return;
    event.preventDefault();
    const text = (replacing ? "" : typed.get(field) ?? field.value) + added;
    typed.set(field, text);
    write(field, text);
  }, true);
  const forget = (event) => typed.delete(event.target);
  for (const name of ["focusout", "mousedown"]) document.addEventListener(name, forget, true);
  document.addEventListener("keydown", (event) => event.key?.length > 1 && event.key !== "Shift" && forget(event), true);
  return true;
})();
